// From the names in a patch to paths in the module.
import { baseName, cleanRelative } from "../base/slash-path.js";
import type { FileDiff } from "./parse-patch.js";
import { patchError } from "./patch-file.js";

function isMove({ action }: FileDiff): boolean {
  return action === "rename" || action === "copy";
}

/** The `-p` of a patch for which none is given. */
export function defaultStrip(diffs: readonly FileDiff[]): number {
  return diffs.every((diff) => diff.isPrefixed || isMove(diff)) ? 1 : 0;
}

/** The old and the new path. One name may be of no use, as in `diff -u /tmp/copy.go file.go`: the other stands in. */
export function diffPaths(patch: string, diff: FileDiff, strip: number): [from: string, to: string] {
  const count = isMove(diff) ? Math.max(0, strip - 1) : strip;
  const stripped = [diff.oldName, diff.newName].map((name) => name.split(/\/+/).slice(count).join("/"));
  const [from, to] = stripped.map(cleanRelative);
  if (from && to) return [from, to];
  const usable = from || to;
  if (usable && !isMove(diff)) return [usable, usable];
  const name = from ? diff.newName : diff.oldName;
  if ((from ? to : from) === undefined) {
    const hint = "Name files from the module's root, with forward slashes, or set -pN in patch_args.";
    throw patchError(patch, diff.line, `the patch names ${name}, which is not a path inside the module`, hint);
  }
  throw patchError(patch, diff.line, `-p${strip} leaves nothing of the name ${name}`, "Set a lower -pN in patch_args.");
}

/** Of the two names in a header such as `file.go.orig` and `file.go`, GNU patch takes the plainest that exists. */
export function plainestPath(paths: readonly string[]): string | undefined {
  const depth = (path: string) => path.split("/").length;
  return paths.toSorted(
    (a, b) => depth(a) - depth(b) || baseName(a).length - baseName(b).length || a.length - b.length,
  )[0];
}

/** The `-p` under which `diff` would find its file. */
export function workingStrip(diff: FileDiff, exists: (path: string) => boolean): number | undefined {
  const elements = diff.oldName.split(/\/+/);
  const count = elements.findIndex((_, index) => exists(elements.slice(index).join("/")));
  return count < 0 ? undefined : count + (isMove(diff) ? 1 : 0);
}
