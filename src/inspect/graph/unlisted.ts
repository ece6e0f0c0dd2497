import { joinPath, parentOf, selfAndParents } from "../../base/slash-path.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import { mayBeNewerStandard } from "../../go/standard-library.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { selectionDigest } from "../../plan/input-digests.js";
import { providedPackages } from "../../plan/inputs.js";
import type { Finding } from "../finding.js";
import { scanFirstParty } from "../first-party/first-party.js";
import { listFolder } from "../first-party/own-disk.js";
import type { Use } from "../first-party/uses.js";

/** Warnings for what the workspace's own Go code imports and deps.bzl lacks. */
export function unlistedFindings(workspace: Workspace, records: readonly ModuleRecord[]): Finding[] {
  const isOfThisRelease = workspace.modules.some((module) => {
    const record = records.find((one) => moduleKey(one) === moduleKey(module));
    return record && record.selection === selectionDigest(module, workspace.settings, record);
  });
  const provided = providedPackages(workspace);
  const modules = new Set([
    ...workspace.modules.filter(({ kind }) => kind === GO_KIND).map(({ name }) => name),
    ...(readGoProject(workspace)?.requirements.keys() ?? []),
  ]);
  const { uses, isOwn } = scanFirstParty(workspace);
  const findings = new Map<string, Finding>();
  for (const use of uses) {
    const { path, via, file } = use;
    if ((via !== "import" && via !== "tool") || provided.has(path) || findings.has(path) || isOwn(path)) continue;
    const module = [...selfAndParents(path)].find((prefix) => modules.has(prefix));
    // A build may never come to an import under a tag, and an upgrade must fail no check of a tree that builds.
    if (module === undefined && !((use.everyPlatform || isOfThisRelease) && breaksBuild(workspace, use))) continue;
    const lack = module ? `${DEPS_FILE} does not list it` : "no module provides it";
    const message = `${path} is used here, but ${lack}`;
    findings.set(path, {
      type: "unlisted",
      severity: "warning",
      module,
      message,
      at: { file },
      hint: "Run `vendeps tidy`.",
    });
  }
  return [...findings.values()];
}

/** An import of an unknown module is no fault where Bazel may get the package in a way that vendeps cannot follow. */
function breaksBuild(workspace: Workspace, { path, file }: Use): boolean {
  if (mayBeNewerStandard(path)) return false;
  const build = [BUILD_FILE, "BUILD"].map((name) => workspace.read(joinPath(parentOf(file), name))).find(Boolean);
  const labels = [...(build?.toString("latin1") ?? "").matchAll(/["']@@?([\w.+~-]+)(?:\/\/([^"':]*))?/g)];
  if (labels.some(([, repository = "", folder = ""]) => mayProvide(repository, folder, path))) return false;
  // Without a go.mod, nothing need say under which path the workspace's own folders are imported.
  const ends = path.split("/").map((_, index, parts) => parts.slice(index).join("/"));
  const holdsGo = (folder: string) => listFolder(workspace, folder).files.some((name) => /\.(go|proto)$/.test(name));
  return readGoProject(workspace) !== undefined || !ends.some(holdsGo);
}

/** A label names a package by its folder in the repository, and the root package by the repository's name alone. */
function mayProvide(repository: string, folder: string, importPath: string): boolean {
  if (folder !== "") return importPath.endsWith(`/${folder}`);
  const words = importPath
    .replace(/[./]v\d+$/, "")
    .toLowerCase()
    .split(/[^a-z\d]+/);
  return repository.toLowerCase().includes(words.at(-1) ?? "");
}
