// Says what becomes of a patch's changes to files that are not vendored.
import { type Problem, VendepsError } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, joinPath, parentOf } from "../../base/slash-path.js";
import { isAlwaysDropped } from "../../bazel/analyze/dropped-files.js";
import { GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import { type BuildChanges, readBuildChanges } from "../../patch/build-hunks.js";
import type { PatchPart } from "../../patch/patch-parts.js";
import { quote } from "../../starlark/print.js";
import type { TreeSource } from "./tree-source.js";

/** The field of `package()` that stands for an attribute of rules_go. */
const FIELDS = new Map<string, "cdeps" | "copts" | "clinkopts">([
  ["cdeps", "cdeps"],
  ["copts", "copts"],
  ["cppopts", "copts"],
  ["cxxopts", "copts"],
  ["clinkopts", "clinkopts"],
]);

/** The attributes that follow from the patched source. */
const DERIVED = new Set([
  "name",
  "srcs",
  "deps",
  "cgo",
  "embed",
  "embedsrcs",
  "importpath",
  "importpath_aliases",
  "importmap",
]);

const MOST_NAMED = 3;
const TAKE_OUT = "take these hunks out of the patch.";

/** `tree` is the patched module, and `kept` are its files that are vendored. */
export function idlePatchWarnings(
  { effects = [] }: TreeSource,
  tree: FileTree,
  kept: readonly string[],
  module: ModuleSpec,
): Problem[] {
  return effects.flatMap(({ patch, written, bazelParts }) => {
    // An embedded BUILD file is vendored like any other file.
    const needed = bazelParts.find(({ to, isSkipped }) => isSkipped && kept.includes(to));
    if (needed) {
      throw new VendepsError("patch", `the patch does not apply to ${needed.to}, which the module embeds`, {
        at: { file: patch, line: needed.line },
        hint: "Bring the patch up to date with this version of the module.",
      });
    }
    const parts = bazelParts.filter(({ to }) => !kept.includes(to));
    const isTold = (path: string) => parts.some(({ from, to }) => path === from || path === to);
    const dropped = sortedUnique(written.filter((path) => tree.has(path) && !kept.includes(path) && !isTold(path)));
    return [...parts.map((part) => skippedHunks(patch, part, module)), ...droppedFiles(patch, dropped, module)];
  });
}

function droppedFiles(patch: string, paths: readonly string[], module: ModuleSpec): Problem[] {
  const warning = (files: readonly string[], effect: string, hint: string): Problem[] => {
    if (files.length === 0) return [];
    const more = files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : "";
    const named = `${files.slice(0, MOST_NAMED).join(", ")}${more} of ${module.name}`;
    const message = `the patch changes ${named}, which ${files.length > 1 ? "are" : "is"} not vendored, so ${effect}`;
    return [{ message, at: { file: patch }, hint }];
  };
  const isGoMod = (path: string) => path === "go.mod" && module.kind === GO_KIND;
  const others = paths.filter((path) => !isGoMod(path));
  const howToKeep = "To vendor a file, list its package or name it in the module's `include`. Else take";
  return [
    ...warning(
      paths.filter(isGoMod),
      "only its `go` line counts",
      "Versions come from the published go.mod. Take that change out of the patch. To require another version, run `vendeps update MODULE@VERSION`.",
    ),
    ...warning(
      others,
      "that change has no effect",
      `${others.every(isAlwaysDropped) ? "Such files are never vendored. Take" : howToKeep} that change out of the patch.`,
    ),
  ];
}

function skippedHunks(patch: string, part: PatchPart, module: ModuleSpec): Problem {
  const at = { file: patch, line: part.line };
  const path = part.to;
  const skipped = `skipped the hunks for ${path} of ${module.name}`;
  if (!baseName(path).startsWith("BUILD")) {
    return { message: `${skipped}, which is never vendored`, at, hint: `To end this warning, ${TAKE_OUT}` };
  }
  const changes = readBuildChanges(part);
  const held = [
    ...[...changes.attributes].map(([name, { added }]) => name || added.slice(0, MOST_NAMED).map(quote).join(", ")),
    ...changes.rules.map((rule) => `a ${rule} rule`),
  ].filter(Boolean);
  const what = held.length > 0 && part.action !== "delete" ? `; they held ${held.join(", ")}` : "";
  const message = `${skipped}, since vendeps writes the BUILD files${what}`;
  const hint =
    part.action === "delete" ? `To end this warning, ${TAKE_OUT}` : adviceOn(changes, module, parentOf(path));
  return { message, at, hint };
}

function adviceOn({ attributes, rules }: BuildChanges, module: ModuleSpec, folder: string): string {
  if (module.kind !== GO_KIND) return `Put the change in the kind's \`build_template\`, and ${TAKE_OUT}`;
  const name = joinPath(module.name, folder);
  const spec = module.packages.find((listed) => listed.name === name);
  if (spec?.buildFile !== undefined) return `Make the change in ${spec.buildFile}, and ${TAKE_OUT}`;

  const wanted = new Map<string, string[]>();
  const rest = rules.map((rule) => `the ${rule} rule`);
  for (const [attribute, { added, isComplex }] of attributes) {
    const field = FIELDS.get(attribute);
    // A label without a repository names a target of the module, which only a hand-written BUILD file has.
    const isPlain = !isComplex && (field !== "cdeps" || added.every((label) => label.startsWith("@")));
    if (field && isPlain) {
      const present = wanted.get(field) ?? [...(spec?.[field] ?? [])];
      if (!added.every((value) => present.includes(value))) wanted.set(field, [...present, ...added]);
    } else if (!DERIVED.has(attribute)) {
      rest.push(attribute || "the other lines");
    }
  }
  const fields = [...wanted].map(([field, values]) => `, ${field} = [${values.map(quote).join(", ")}]`).join("");
  const steps = [
    ...(spec === undefined ? [`${name} is not a vendored package.`] : []),
    ...(fields ? [`In deps.bzl, write: package(name = ${quote(name)}${fields}).`] : []),
    ...(rest.length > 0 ? [`If you need ${rest.join(", ")}, give the package a \`build_file\`.`] : []),
  ];
  return steps.length > 0
    ? `${steps.join(" ")} Then ${TAKE_OUT}`
    : `The generated rule has all that already, so ${TAKE_OUT}`;
}
