import { expect } from "vitest";
import { mergePatches } from "../../src/patch/merge/merge-patches.js";
import { PatchStack } from "../../src/patch/merge/patch-stack.js";
import { writePatch } from "../../src/patch/write-patch.js";
import { scratchFolder } from "./folders.js";
import { testHost } from "./host.js";
import { editsBetween, patched, treeOf } from "./patches.js";

/** "line 1" to "line 20", with other text for the lines in `changes`. */
export function numbered(changes = {}, length = 20) {
  return Array.from({ length }, (_, index) => `${changes[index + 1] ?? `line ${index + 1}`}\n`).join("");
}

export function diffOf(before, after) {
  return writePatch(editsBetween(before, after), 1).toString("latin1");
}

export function stackOf(patches, args = []) {
  const named = patches.map((text, index) => ({ name: `p${index + 1}.patch`, content: Buffer.from(text, "latin1") }));
  return new PatchStack(testHost(), named, args, scratchFolder);
}

/** Merges `patches` from the files `old` into `upstream`, and holds the new patches to giving the merged files. */
export async function merge(old, upstream, patches, args = []) {
  const stack = stackOf(patches, args);
  const result = await mergePatches(stack, { oldTree: treeOf(old), newTree: treeOf(upstream), version: "v2" });
  if (result === undefined) return undefined;
  const texts = stack.patches
    .map((patch) => result.patches.find(({ name }) => name === patch.name) ?? patch)
    .flatMap(({ content, isEmpty }) => (isEmpty ? [] : content.toString("latin1")));
  const host = testHost();
  const files = await patched(host, upstream, texts, args);
  expect(files).toEqual(
    Object.fromEntries(result.tree.paths.map((path) => [path, result.tree.read(path).toString("latin1")])),
  );
  expect(host.events.filter(({ type }) => type === "warning")).toEqual([]);
  return { merged: result.patches, patches: texts, files };
}
