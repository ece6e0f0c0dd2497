// Writes what the Go project needs into go.mod, go.sum and their workspace counterparts.
import { posix } from "node:path";
import { VendepsError } from "../base/error.js";
import { warn } from "../base/host.js";
import { sortedBy } from "../base/order.js";
import { mapSettled } from "../base/parallel.js";
import { joinPath } from "../base/slash-path.js";
import { decodeText } from "../base/text.js";
import { compareLanguageVersions, isAtLeastGo } from "../go/language-version.js";
import { setGoLine, setReplacement, setRequirements, type WantedRequirement } from "../go/mod-edit.js";
import { formatModule, type ModuleId, type Selection } from "../go/selection.js";
import { GO_MOD_SUFFIX, parseGoSum, printGoSum, type SumLine } from "../go/sum-file.js";
import {
  GO_WORK_FILE,
  GO_WORK_SUM_FILE,
  type GoProject,
  type MainModule,
  readGoSums,
  readText,
  replacementIn,
} from "../manifest/go-project.js";
import type { Edits } from "../manifest/workspace.js";
import type { Target } from "./choose-versions.js";
import type { Scope } from "./scope.js";

export interface GoNeeds {
  readonly requirements: ReadonlyMap<MainModule, ReadonlyMap<string, WantedRequirement>>;
  /** The module that sets the lowest `go` line that the project may have. */
  readonly newestGo: (ModuleId & { readonly go: string }) | undefined;
  /** The modules whose go.mod, and those whose zip, go.sum must vouch for. */
  readonly goMods: readonly ModuleId[];
  readonly zips: readonly ModuleId[];
  /** The modules whose lines in go.sum stay though they are not needed. Undefined when every line stays. */
  readonly spared: readonly ModuleId[] | undefined;
  /** Vendored modules that these requirements put higher than was chosen. */
  readonly raised: readonly Target[];
}

export const NEWER_GO_HINT = "Make sure that Bazel's Go SDK is at least that new.";

/** From 1.21 on, a dependency's `go` line is a requirement. */
export function newestGo(selection: Selection): GoNeeds["newestGo"] {
  let newest: GoNeeds["newestGo"];
  for (const [, { path, version, go }] of sortedBy(selection.loaded, ([id]) => id)) {
    if (go === undefined || !isAtLeastGo(go, "1.21")) continue;
    if (compareLanguageVersions(go, newest?.go ?? "") > 0) newest = { path, version, go };
  }
  return newest;
}

/** Whether the files already say all that is needed. */
export function isInStep(scope: Scope, project: GoProject, needs: GoNeeds): boolean {
  const known = readGoSums(scope.workspace);
  const hasSums = sumLinesFor(scope, needs.goMods, needs.zips).every(
    ({ path, version }) => known(path, version).length > 0,
  );
  return hasSums && editedModFiles(scope, project, needs).size === 0;
}

export async function writeGoFiles(scope: Scope, project: GoProject, needs: GoNeeds): Promise<Edits> {
  const { workspace, context } = scope;
  const texts = editedModFiles(scope, project, needs);
  const editedMembers = project.mainModules.filter(({ file }) => texts.has(file) || !project.isWorkspace);
  const sumFiles = editedMembers.map(({ folder }) => joinPath(folder, "go.sum"));
  for (const file of sumFiles.length > 0 ? sumFiles : [GO_WORK_SUM_FILE]) {
    const text = await editedSumFile(scope, needs, file);
    if (text !== undefined) texts.set(file, text);
  }
  const outside = [...texts.keys()].find((file) => file.startsWith("../"));
  if (outside !== undefined) {
    throw new VendepsError("workspace", `${outside} would have to change, but it lies outside the workspace`, {
      hint: "Make that change there with `go get`, then run `vendeps tidy`.",
    });
  }
  const { newestGo: newest } = needs;
  if (newest && !isAtLeastGo(project.goVersion, newest.go)) {
    const message = `${formatModule(newest)} needs Go ${newest.go}, so the go line goes up from ${project.goVersion ?? "none"}`;
    warn(context.host, { message, hint: NEWER_GO_HINT });
  }
  const encoded = (file: string, text: string) => {
    const bytes = workspace.read(file);
    return bytes ? decodeText(bytes, file, "go-mod").encode(text) : Buffer.from(text);
  };
  return new Map([...texts].map(([file, text]) => [file, encoded(file, text)]));
}

/** The new text of each go.mod and go.work that changes. */
function editedModFiles(scope: Scope, project: GoProject, needs: GoNeeds): Map<string, string> {
  const texts = new Map<string, string>();
  const edit = (file: string, change: (text: string) => string) => {
    const before = texts.get(file) ?? readText(scope.workspace, file) ?? "";
    const after = change(before);
    if (after.trimEnd() !== before.trimEnd()) texts.set(file, after);
  };
  // Replacements go first, while their line numbers still hold.
  for (const [path, replace] of scope.ownReplacements) {
    const version = [...needs.requirements.values()].flatMap((own) => own.get(path)?.version ?? []).at(0);
    const line = replacementIn(project, path, version ?? scope.listed.get(path)?.version);
    if (version === undefined && line === undefined) continue;
    const file = line?.file ?? (project.isWorkspace ? GO_WORK_FILE : "go.mod");
    if (replace.type === "folder" && scope.workspace.read(posix.join(replace.folder, "go.mod")) === undefined) {
      throw new VendepsError("go-mod", `${replace.folder} has no go.mod, so ${file} cannot replace ${path} with it`, {
        at: scope.listed.get(path)?.at,
        hint: `Give that folder a go.mod that says \`module ${path}\`.`,
      });
    }
    const target = replace.type === "fork" ? [replace.path, replace.version] : [replace.folder];
    edit(file, (text) => setReplacement(text, line?.line, path, target));
  }
  const go = needs.newestGo?.go;
  for (const [{ file, goMod }, wanted] of needs.requirements) {
    const isSame =
      wanted.size === goMod.requires.length &&
      goMod.requires.every(
        ({ path, version, indirect }) =>
          wanted.get(path)?.version === version && wanted.get(path)?.indirect === indirect,
      );
    const mayNeedGo = !project.isWorkspace || (!isSame && wanted.has(needs.newestGo?.path ?? ""));
    if (go && mayNeedGo && !isAtLeastGo(goMod.go, go)) edit(file, (text) => setGoLine(text, go));
    if (!isSame) edit(file, (text) => setRequirements(text, wanted));
  }
  if (go && project.isWorkspace && !isAtLeastGo(project.goVersion, go))
    edit(GO_WORK_FILE, (text) => setGoLine(text, go));
  return texts;
}

interface NeededLine extends ModuleId {
  fetch(): Promise<string | undefined>;
}

function sumLinesFor({ reader }: Scope, goMods: readonly ModuleId[], zips: readonly ModuleId[]): NeededLine[] {
  const lines = new Map<string, NeededLine>();
  const add = (module: ModuleId, suffix: string, fetch: (source: ModuleId) => Promise<string | undefined>) => {
    const source = reader.downloadOf(module);
    const line = source && { path: source.path, version: source.version + suffix, fetch: () => fetch(source) };
    if (line) lines.set(formatModule(line), line);
  };
  for (const module of goMods) add(module, GO_MOD_SUFFIX, async (source) => (await reader.publishedGoMod(source)).sum);
  for (const module of zips) add(module, "", () => reader.sumOf(module));
  return [...lines.values()];
}

/** Undefined when no line comes or goes. */
async function editedSumFile(scope: Scope, needs: GoNeeds, file: string): Promise<string | undefined> {
  const present = parseGoSum(readText(scope.workspace, file) ?? "", file);
  const known = readGoSums(scope.workspace);
  const needed = sumLinesFor(scope, needs.goMods, needs.zips);
  const added = await mapSettled(needed, async ({ path, version, fetch }): Promise<SumLine[]> => {
    // A workspace takes a hash from any member's go.sum.
    if (known(path, version).length > 0) return [];
    const sum = await fetch();
    return sum === undefined ? [] : [{ path, version, sum }];
  });
  const stays =
    needs.spared && new Set([...needed, ...sumLinesFor(scope, needs.spared, needs.spared)].map(formatModule));
  const kept = present.filter((line) => stays?.has(formatModule(line)) ?? true);
  return added.flat().length > 0 || kept.length < present.length ? printGoSum([...kept, ...added.flat()]) : undefined;
}
