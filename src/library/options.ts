import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { explainSystemError, VendepsError } from "../base/error.js";
import type { Host, HostEvent } from "../base/host.js";
import { processHost } from "../cli/process-host.js";
import { type Context, withContext } from "../execute/context.js";
import { type Access, withAccess } from "../execute/transaction/access.js";
import { loadWorkspace } from "../manifest/load-workspace.js";
import type { Workspace } from "../manifest/workspace.js";

export interface Options {
  /** Where GOPROXY, VENDEPS_CACHE and the other variables are read. Default: `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly offline?: boolean;
  readonly jobs?: number;
  /** Stops the call, which then rejects with the code "interrupted" and has changed nothing. */
  readonly signal?: AbortSignal;
  /** Gets warnings and progress. The library prints nothing. */
  readonly onEvent?: (event: HostEvent) => void;
}

/** Runs `work` on this machine, and words the operating system's errors as ours. */
export async function withHost<T>(options: Options, work: (host: Host) => Promise<T>): Promise<T> {
  const { env, signal = new AbortController().signal, onEvent = () => {} } = options;
  const { jobs = 1 } = options;
  if (!Number.isInteger(jobs) || jobs < 1)
    throw new VendepsError("usage", `jobs takes a whole number from 1 up, not ${jobs}`);
  try {
    return await work(processHost({ env, signal, report: onEvent }));
  } catch (error) {
    throw explainSystemError(error);
  }
}

export function withWorkspace<T>(
  folder: string,
  access: Access,
  options: Options,
  work: (context: Context, workspace: Workspace) => Promise<T>,
): Promise<T> {
  const workerScript = fileURLToPath(new URL("worker.cjs", import.meta.url));
  const runOptions = { offline: options.offline ?? false, jobs: options.jobs, workerScript };
  return withHost(options, (host) => {
    const root = realpathSync(folder);
    return withAccess(host, root, access, () => {
      const workspace = loadWorkspace(root);
      return withContext(host, runOptions, workspace, (context) => work(context, workspace));
    });
  });
}
