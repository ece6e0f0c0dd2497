import { overlayTree } from "../../src/base/file-tree.js";
import { applyPatches } from "../../src/patch/apply-patches.js";
import { scratchFolder } from "./folders.js";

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
