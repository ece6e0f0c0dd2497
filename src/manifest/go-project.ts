// The Go project at the workspace root: a go.mod, or a go.work with the modules that it uses.

import { isAbsolute, posix, relative, sep } from "node:path";
import { cached } from "../base/cached.js";
import { VendepsError } from "../base/error.js";
import { baseName, isWithin, joinPath, parentOf } from "../base/slash-path.js";
import { decodeText } from "../base/text.js";
import { isAtLeastGo } from "../go/language-version.js";
import { type GoMod, parseGoMod, type ReplaceDirective, type Requirement } from "../go/mod-file.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import { parseGoSum } from "../go/sum-file.js";
import { compareVersions } from "../go/version.js";
import { formatReplacement, type Replacement } from "./deps/spec.js";
import { SETTINGS_FILE } from "./settings/settings.js";
import type { Workspace } from "./workspace.js";

export const GO_WORK_FILE = "go.work";

export interface MainModule {
  readonly path: string;
  /** From the workspace root, which is "". A go.work can name folders outside it ("../lib"). */
  readonly folder: string;
  /** Its go.mod, from the workspace root. */
  readonly file: string;
  readonly goMod: GoMod;
}

export interface ProjectRequirement extends Requirement {
  readonly file: string;
}

export interface ProjectReplacement extends ReplaceDirective {
  readonly file: string;
  /** The target as deps.bzl would give it. */
  readonly replace: Replacement;
}

export interface GoProject {
  /** Its go.work, or else its go.mod, from the workspace root. */
  readonly file: string;
  /** Whether a go.work defines it. */
  readonly isWorkspace: boolean;
  /** The `go` line of go.work, or else of go.mod. */
  readonly goVersion: string | undefined;
  readonly mainModules: readonly MainModule[];
  /** By module path, the highest version that a main module requires. Main modules are left out. */
  readonly requirements: ReadonlyMap<string, ProjectRequirement>;
  /** By module path. go.work's come first. */
  readonly replacements: ReadonlyMap<string, readonly ProjectReplacement[]>;
  /** The packages that `tool` lines name, each with its go.mod. */
  readonly tools: readonly { readonly path: string; readonly file: string }[];
}

type Files = Pick<Workspace, "root" | "read" | "settings">;

const projects = new WeakMap<Files, GoProject | undefined>();

export function readGoProject(workspace: Files): GoProject | undefined {
  return cached(projects, workspace, () => parseProject(workspace));
}

export function readText(workspace: Pick<Files, "read">, file: string): string | undefined {
  const bytes = workspace.read(file);
  return bytes && decodeText(bytes, file, "go-mod").text;
}

export function goProjectFile({ settings, read }: Pick<Files, "read" | "settings">): string {
  return settings.goMod ?? (read(GO_WORK_FILE) ? GO_WORK_FILE : "go.mod");
}

function parseProject(workspace: Files): GoProject | undefined {
  const file = goProjectFile(workspace);
  const base = parentOf(file);
  if (workspace.settings.goMod !== undefined && workspace.read(file) === undefined) {
    const hint = "Correct go_mod, or delete it.";
    throw new VendepsError("settings", `go_mod names ${file}, which does not exist`, {
      at: { file: SETTINGS_FILE },
      hint,
    });
  }
  const workText = baseName(file) === GO_WORK_FILE ? readText(workspace, file) : undefined;
  const work = workText === undefined ? undefined : parseGoMod(workText, file, "work");
  const folders = new Set(work?.uses.map((use) => folderFromRoot(workspace.root, base, use)) ?? [base]);
  const mainModules = [...folders].flatMap((folder) => readMainModule(workspace, folder, work !== undefined) ?? []);
  const [first] = mainModules;
  if (first === undefined) {
    if (work === undefined) return undefined;
    throw new VendepsError("go-mod", `${file} uses no module`, {
      at: { file },
      hint: "Add a line such as `use .`, or delete the file.",
    });
  }
  for (const main of mainModules) {
    const twin = mainModules.find((other) => other.path === main.path);
    if (twin === main) continue;
    throw new VendepsError("go-mod", `${twin?.file} and ${main.file} both declare the module ${main.path}`, {
      at: { file: main.file },
      hint: `Rename one of the modules, or delete its \`use\` line in ${file}.`,
    });
  }
  const sources = work ? [{ folder: base, file, goMod: work }, ...mainModules] : mainModules;
  return {
    file,
    isWorkspace: work !== undefined,
    goVersion: work ? (work.go ?? "1.18") : first.goMod.go,
    mainModules,
    requirements: highestRequirements(mainModules, work !== undefined),
    replacements: replacementsByPath(workspace.root, sources),
    tools: mainModules.flatMap(({ goMod, file }) => goMod.tools.map((path) => ({ path, file }))),
  };
}

function readMainModule(workspace: Files, folder: string, isUsed: boolean): MainModule | undefined {
  const file = joinPath(folder, "go.mod");
  const text = readText(workspace, file);
  if (text === undefined) {
    if (!isUsed) return undefined;
    throw new VendepsError("go-mod", `go.work uses a module whose ${file} does not exist`, {
      at: { file: goProjectFile(workspace) },
      hint: "Correct or delete that `use` line.",
    });
  }
  const goMod = parseGoMod(text, file, "main");
  if (goMod.module !== undefined) return { path: goMod.module, folder, file, goMod };
  throw new VendepsError("go-mod", `${file} has no "module" line`, {
    at: { file },
    hint: "Start it with the import path of your code, as in `module example.com/app`.",
  });
}

/** `written`, a folder in a file that lies in `base`, as a "/"-separated path from the root. */
function folderFromRoot(root: string, base: string, written: string): string {
  const path = isAbsolute(written)
    ? relative(root, written).replaceAll(sep, "/")
    : posix.join(base, written.replaceAll("\\", "/"));
  return posix.normalize(path).replace(/\/$/, "").replace(/^\.$/, "");
}

/** A path from the root in the form that marks it as a folder: "./dir" or "../dir". */
export function asFolderPath(path: string): string {
  const clean = posix.normalize(path).replace(/\/$/, "");
  return /^\.\.?(\/|$)/.test(clean) ? clean : `./${clean}`;
}

/** In a go.work the go command skips a line that any member excludes. A single go.mod with one has to change. */
function highestRequirements(
  mainModules: readonly MainModule[],
  isWorkspace: boolean,
): Map<string, ProjectRequirement> {
  const skipped = new Set(isWorkspace ? mainModules.flatMap(({ goMod }) => goMod.excludes.map(formatModule)) : []);
  const highest = new Map<string, ProjectRequirement>();
  for (const { goMod, file } of mainModules) {
    for (const requirement of goMod.requires.filter((line) => !skipped.has(formatModule(line)))) {
      const known = highest.get(requirement.path)?.version ?? "";
      if (compareVersions(requirement.version, known) > 0) highest.set(requirement.path, { ...requirement, file });
    }
  }
  for (const { path } of mainModules) highest.delete(path);
  return highest;
}

function replacementsByPath(root: string, sources: readonly Omit<MainModule, "path">[]) {
  const byPath = new Map<string, ProjectReplacement[]>();
  for (const { folder, file, goMod } of sources) {
    for (const directive of goMod.replaces) {
      const { path, target, targetVersion } = directive;
      const replace: Replacement =
        targetVersion === undefined
          ? { type: "folder", folder: asFolderPath(folderFromRoot(root, folder, target)) }
          : { type: "fork", path: target, version: targetVersion };
      byPath.set(path, [...(byPath.get(path) ?? []), { ...directive, file, replace }]);
    }
  }
  return byPath;
}

/**
 * The `replace` line in force for a module version: go.work's before a go.mod's, and one for that version before one
 * for all. With no version, only the latter kind counts.
 */
export function replacementIn(
  project: GoProject,
  path: string,
  version: string | undefined,
): ProjectReplacement | undefined {
  const all = project.replacements.get(path) ?? [];
  const [winner, ...others] = [...new Set(all.map(({ file }) => file))].flatMap((file) => {
    const own = all.filter((line) => line.file === file);
    return own.findLast((line) => line.version === version) ?? own.findLast((line) => !line.version) ?? [];
  });
  if (winner === undefined || winner.file === project.file) return winner;
  const rival = others.find((line) => !isSameReplacement(line.replace, winner.replace));
  if (rival === undefined) return winner;
  throw new VendepsError("go-mod", `${winner.file} and ${rival.file} replace ${path} differently`, {
    at: { file: rival.file, line: rival.line },
    hint: "Choose one with a `replace` line in go.work.",
  });
}

export function isSameReplacement(a: Replacement | undefined, b: Replacement | undefined): boolean {
  if (a?.type === "folder" && b?.type === "folder") return asFolderPath(a.folder) === asFolderPath(b.folder);
  return (a && formatReplacement(a)) === (b && formatReplacement(b));
}

/** The innermost main module whose path holds that import path. */
export function mainModuleOf({ mainModules }: GoProject, name: string): MainModule | undefined {
  return mainModules.filter(({ path }) => isWithin(name, path)).sort((a, b) => b.path.length - a.path.length)[0];
}

/** Whether go.mod must name every module that provides a package, as it must from Go 1.17 on. */
export function listsEveryProvider(project: GoProject): boolean {
  return project.mainModules.every(({ goMod }) => isAtLeastGo(goMod.go, "1.17"));
}

/**
 * Whether the module graph of a go.work may select that version, though every member requires less or nothing. The
 * graph cannot be read offline, so the evidence is a hash. It does not count once a member has given the version up.
 */
export function isImpliedByWorkspace(workspace: Workspace, { path, version }: ModuleVersion): boolean {
  const project = readGoProject(workspace);
  if (!project?.isWorkspace || compareVersions(version, project.requirements.get(path)?.version ?? "") <= 0)
    return false;
  const synced = readText(workspace, joinPath(workspace.settings.vendorDir, "modules.txt"))?.split("\n") ?? [];
  const line = synced.findIndex((text) => `${text} `.startsWith(`# ${path} ${version} `));
  if (line >= 0 && synced[line + 1]?.startsWith("## explicit")) return false;
  return replacementIn(project, path, version) !== undefined || readGoSums(workspace)(path, version).length > 0;
}

export interface RecordedSum {
  readonly sum: string;
  /** File and line. */
  readonly origin: string;
}

const sumIndexes = new WeakMap<Files, Map<string, RecordedSum[]>>();

/** Looks up hashes in the project's go.sum files, which are read on the first call. `version` may end in "/go.mod". */
export function readGoSums(workspace: Files): (path: string, version: string) => RecordedSum[] {
  return (path, version) => {
    const sums = cached(sumIndexes, workspace, () => indexSums(workspace));
    return sums.get(`${path} ${version}`) ?? [];
  };
}

function indexSums(workspace: Files): Map<string, RecordedSum[]> {
  const project = readGoProject(workspace);
  const files = project?.mainModules.map(({ folder }) => joinPath(folder, "go.sum")) ?? ["go.sum"];
  const sums = new Map<string, RecordedSum[]>();
  for (const file of project?.isWorkspace ? [...files, `${project.file}.sum`] : files) {
    for (const { path, version, sum, line } of parseGoSum(readText(workspace, file) ?? "", file)) {
      const key = `${path} ${version}`;
      if (sum.startsWith("h1:")) sums.set(key, [...(sums.get(key) ?? []), { sum, origin: `${file}:${line}` }]);
    }
  }
  return sums;
}
