import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { hasOpenTransaction } from "./journal.js";
import { acquireLock, waitForHolder } from "./lock.js";

export type Access = "read" | "write";

/** Set for hooks and kinds' commands, to the root of the workspace whose lock their parent holds. */
export const PARENT_ROOT_VARIABLE = "VENDEPS_ROOT";

export function isInHookOf(host: Host, root: string): boolean {
  return host.env[PARENT_ROOT_VARIABLE] === root;
}

/**
 * Runs `work` on a whole workspace: after other runs have finished, and after a killed one is rolled back. Only
 * "write" keeps others out meanwhile; "read" writes nothing unless there is a crash to recover from.
 */
export async function withAccess<T>(host: Host, root: string, access: Access, work: () => Promise<T>): Promise<T> {
  if (isInHookOf(host, root)) {
    if (access === "read") return work();
    throw new VendepsError("usage", "a hook cannot run a vendeps command that changes its own workspace", {
      hint: "Commands that only read, such as `check` and `licenses`, work in a hook.",
    });
  }
  if (access === "write") return withLock(host, root, work);
  await waitForHolder(host, root);
  if (hasOpenTransaction(root)) await withLock(host, root, async () => {});
  return work();
}

async function withLock<T>(host: Host, root: string, work: () => Promise<T>): Promise<T> {
  const release = await acquireLock(host, root);
  try {
    const unfinished = hasOpenTransaction(root) ? (await import("./transaction.js")).rollBack(host, root) : undefined;
    if (unfinished)
      host.report({ type: "notice", message: `Rolled back an unfinished \`vendeps ${unfinished.command}\`.` });
    return await work();
  } finally {
    release();
  }
}
