// vendor/modules.txt, by which the go command accepts vendor/. It compares the file with go.mod on every build.

import { compareText, sortedUnique } from "../base/order.js";
import { isAtLeastGo } from "../go/language-version.js";
import type { ModuleVersion } from "../go/module-version.js";
import { compareVersions } from "../go/version.js";
import { GO_KIND } from "./deps/spec.js";
import { type GoProject, listsEveryProvider, replacementIn } from "./go-project.js";
import type { ModuleRecord } from "./record/record.js";
import type { Workspace } from "./workspace.js";

interface Listing {
  readonly path: string;
  readonly version: string;
  readonly isExplicit: boolean;
  readonly record?: ModuleRecord;
}

/** The `go` lines of modules, by the line that heads each in modules.txt. */
export type GoLines = ReadonlyMap<string, string>;

/** The lines that the file has now. They spare `check` a download, and the first release wrote none for idle modules. */
export function writtenGoLines({ read, settings }: Workspace): GoLines {
  const text = read(`${settings.vendorDir}/modules.txt`)?.toString() ?? "";
  const entries = text.matchAll(/^(# .*)\r?\n## explicit; go (\d[\w.]*)\r?$/gm);
  return new Map(Array.from(entries, ([, heading = "", version = ""]) => [heading, version]));
}

/** The listed modules whose `go` line no record has. Go takes the line from the version that it selects. */
export function idleModules(
  project: GoProject,
  records: readonly ModuleRecord[],
): { heading: string; selected: ModuleVersion }[] {
  if (!isAtLeastGo(project.goVersion, "1.17")) return [];
  return listings(project, records, true)
    .filter(({ record }) => record === undefined)
    .map(({ path, version }) => ({
      heading: moduleLine(project, path, version),
      selected: { path, version: project.requirements.get(path)?.version ?? version },
    }));
}

export function renderModulesTxt(project: GoProject, records: readonly ModuleRecord[], idle: GoLines): string {
  const hasMarks = project.goVersion !== undefined && isAtLeastGo(project.goVersion, "1.14");
  const hasGoVersions = isAtLeastGo(project.goVersion, "1.17");
  const lines = project.isWorkspace ? ["## workspace"] : [];
  for (const { path, version, isExplicit, record } of listings(project, records, hasMarks)) {
    const heading = moduleLine(project, path, version);
    lines.push(heading);
    const goVersion = record ? record.goVersion : idle.get(heading);
    const marks = isExplicit ? ["explicit"] : [];
    if (hasGoVersions && goVersion !== undefined) marks.push(`go ${goVersion}`);
    if (marks.length > 0) lines.push(`## ${marks.join("; ")}`);
    for (const name of sortedUnique(record?.packages.keys() ?? [])) lines.push(name);
  }
  const written = new Set(lines);
  for (const { path, version } of hasMarks ? replaceLinesInOrder(project) : []) {
    const line = moduleLine(project, path, version);
    if (line.includes(" => ") && !written.has(line)) lines.push(line);
    written.add(line);
  }
  return lines.map((line) => `${line}\n`).join("");
}

function listings(project: GoProject, records: readonly ModuleRecord[], hasMarks: boolean): Listing[] {
  const byId = new Map<string, Listing>();
  for (const { path, version } of hasMarks ? project.mainModules.flatMap(({ goMod }) => goMod.requires) : []) {
    byId.set(`${path}@${version}`, { path, version, isExplicit: true });
  }
  // Go refuses a listed module that go.mod should require and does not, so those that only Bazel uses are left out.
  const needsRequirement = !project.isWorkspace && listsEveryProvider(project);
  for (const record of records) {
    const { name: path, version } = record;
    if (record.kind !== GO_KIND || (needsRequirement && !project.requirements.has(path))) continue;
    const id = `${path}@${version}`;
    if (byId.has(id) || record.packages.size > 0) byId.set(id, { path, version, isExplicit: byId.has(id), record });
  }
  return [...byId.values()].sort((a, b) => compareText(a.path, b.path) || compareVersions(a.version, b.version));
}

function replaceLinesInOrder(project: GoProject) {
  const files = project.mainModules.map(({ file }) => file);
  return [...project.replacements.values()]
    .flat()
    .sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line);
}

function moduleLine(project: GoProject, path: string, version: string | undefined): string {
  const head = version === undefined ? `# ${path}` : `# ${path} ${version}`;
  const isMain = version === undefined && project.mainModules.some((main) => main.path === path);
  const line = isMain ? undefined : replacementIn(project, path, version);
  if (line === undefined) return head;
  if (line.replace.type === "fork") return `${head} => ${line.target} ${line.targetVersion}`;
  // Go compares the spelling: as written, except that a workspace member's relative folder is taken from the root.
  const isRebased = project.isWorkspace && line.file.endsWith("go.mod") && line.target.startsWith(".");
  return `${head} => ${isRebased ? line.replace.folder : line.target}`;
}
