import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { remove } from "../../base/disk.js";
import { statIfPresent } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { sortedBy } from "../../base/order.js";
import { Staging } from "../../execute/stage/staging.js";
import { type FileState, sameState } from "../../plan/state/file-state.js";
import type { VendorState } from "../../plan/state/vendor-state.js";

/** How one file differs from what a sync would write. */
export interface Difference {
  /** From the workspace root. */
  readonly path: string;
  readonly change: "changed" | "missing" | "extra" | "mode" | "line-ends";
}

const LARGEST_TEXT_FILE = 64 << 20;

/** Lends `work` a staging area outside the workspace. */
export async function withScratchStaging<T>(work: (staging: Staging) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "vendeps-"));
  try {
    return await work(new Staging(folder));
  } finally {
    remove(folder);
  }
}

export function differences(
  root: string,
  state: VendorState,
  wanted: ReadonlyMap<string, FileState>,
  extra: readonly string[],
): Difference[] {
  const unlike = [...wanted].flatMap(([path, file]): Difference[] => {
    const present = state.files.get(path);
    if (sameState(present, file, state.platform)) return [];
    if (present === undefined) return [{ path, change: "missing" }];
    if (present.hash === file.hash) return [{ path, change: "mode" }];
    return [{ path, change: hashWithoutCarriageReturns(root, path) === file.hash ? "line-ends" : "changed" }];
  });
  return sortedBy([...unlike, ...extra.map((path): Difference => ({ path, change: "extra" }))], ({ path }) => path);
}

/** The hash that a text file had before git turned its LF into CRLF. Undefined for what git would leave alone. */
export function hashWithoutCarriageReturns(root: string, path: string): string | undefined {
  const stats = statIfPresent(join(root, path));
  if (!stats?.isFile() || stats.size > LARGEST_TEXT_FILE) return undefined;
  const content = readFileSync(join(root, path));
  if (content.includes(0)) return undefined;
  return sha256(Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1"));
}
