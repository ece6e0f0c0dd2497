import { chmodSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { overlayTree } from "../../src/base/file-tree.js";
import { applyPatches } from "../../src/patch/apply-patches.js";
import { scratchFolder, writeFiles } from "./folders.js";

/** A tree of `{ path: content }`. Strings have one character per byte, as in `snapshot`. */
export function treeOf(files) {
  return overlayTree(new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text, "latin1")])));
}

/** `files` after `patches`, in the form that `snapshot` gives. The patches are named p1.patch, p2.patch and so on. */
export async function patched(host, files, patches, args = []) {
  const tree = treeOf(files);
  const named = [patches].flat().map((text, index) => ({
    name: `p${index + 1}.patch`,
    content: Buffer.from(text, "latin1"),
  }));
  const { changes, executable } = await applyPatches(host, tree, named, args, scratchFolder);
  const result = overlayTree(changes, tree);
  const show = (path) => (executable.get(path) ? "(executable) " : "") + result.read(path).toString("latin1");
  return Object.fromEntries(result.paths.map((path) => [path, show(path)]));
}

/** The arguments as lines of a file. */
export function text(...lines) {
  return lines.map((line) => `${line}\n`).join("");
}

const EXECUTABLE = "(executable) ";

/** Text that is hard on a patch: repeated lines, lines like a patch's own, mixed line ends, other encodings. */
export const awkwardText = fc
  .tuple(
    fc.array(
      fc.constantFrom(
        ...["a", "a", "b", "c", "", " ", "\tx", "a\r", "\r", "caf\xe9", "\xc3\xa9", "\xef\xbb\xbfmark"],
        ...["-- a/x", "++ b/x", "- ", "@@ -1 +1 @@", "\\ No newline at end of file", "diff --git a/x b/x"],
      ),
      { maxLength: 24, size: "max" },
    ),
    fc.constantFrom("\n", "\n", "\r\n"),
    fc.boolean(),
  )
  .map(([lines, end, isEnded]) => lines.join(end) + (isEnded ? end : ""));

/** Files in the form that `snapshot` gives. */
export const moduleFiles = fc.dictionary(
  fc.constantFrom("x.txt", "a/x.txt", "b/y", "my notes.txt", "d b/e b/f", "é/ü.txt", "é x", "-dash", "$x(1)"),
  fc
    .tuple(fc.constantFrom("", "", EXECUTABLE), fc.oneof({ arbitrary: awkwardText, weight: 5 }, fc.constant("")))
    .map((parts) => parts.join("")),
  { maxKeys: 6, noNullPrototype: true },
);

export function withoutModes(files) {
  return Object.fromEntries(Object.entries(files).map(([path, shown]) => [path, shown.replace(EXECUTABLE, "")]));
}

/** `{ content, executable }` of a file as `snapshot` shows it. */
export function fileVersion(shown) {
  if (shown === undefined) return undefined;
  return { content: Buffer.from(shown.replace(EXECUTABLE, ""), "latin1"), executable: shown.startsWith(EXECUTABLE) };
}

export function editsBetween(before, after) {
  return Object.keys({ ...before, ...after })
    .filter((path) => before[path] !== after[path])
    .map((path) => ({ path, before: fileVersion(before[path]), after: fileVersion(after[path]) }));
}

/** Writes files in the form that `snapshot` gives. */
export function writeSnapshot(root, files) {
  for (const [path, shown] of Object.entries(files)) {
    const { content, executable } = fileVersion(shown);
    writeFiles(root, { [path]: content });
    chmodSync(join(root, path), executable ? 0o755 : 0o644);
  }
}
