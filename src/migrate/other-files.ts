// Scripts, CI files and Go code name the old repositories too, and no Bazel file shows that.
import { joinPath } from "../base/slash-path.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { listFolder } from "../inspect/first-party/own-disk.js";
import { walkOwnFolders } from "../inspect/first-party/own-folders.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import { readForImports } from "../manifest/file-limits.js";
import { readGoProject } from "../manifest/go-project.js";
import { labelsInText } from "../manifest/own-code/starlark-summary.js";
import { UNAVAILABLE, unlessFails } from "../resolve/attempt.js";
import type { Carrier } from "./carrier.js";
import type { Note } from "./report.js";

const SCRIPT =
  /\.(?:sh|bash|zsh|bat|cmd|ps1|py|mk|ya?ml|go|jsonnet|libsonnet|bazelrc)$|^(?:(?:GNU)?[Mm]akefile|[Jj]ustfile|Dockerfile|Jenkinsfile|\.envrc|bazel)$/;
const CI_FOLDERS = [".github/workflows", ".buildkite", ".circleci", ".bazelci", ".gitlab"];

/** Keeps each package that such a file names by label. `modules` are by the name that labels use. */
export async function carryScriptLabels(carrier: Carrier, modules: ReadonlyMap<string, string>): Promise<Note[]> {
  const { workspace, context } = carrier;
  const { root, settings } = workspace;
  const folders = [
    ...[...walkOwnFolders(workspace, readGoProject(workspace))].filter(({ isSeenByBazel }) => isSeenByBazel),
    ...CI_FOLDERS.map((path) => ({ path, files: listFolder(workspace, path).files })),
  ];
  const files = folders.flatMap(({ path, files: names }) =>
    names.filter((name) => SCRIPT.test(name)).map((name) => joinPath(path, name)),
  );
  const named = new Set(
    scanFirstParty(workspace)
      .uses.filter(({ via }) => via === "label")
      .map(({ path }) => path),
  );
  const notes: Note[] = [];
  for (const file of modules.size > 0 ? files : []) {
    const text = readForImports(root, file).toString("latin1").replaceAll("`", " ");
    const at = (offset: number) => ({ file, line: text.slice(0, offset).split("\n").length });
    for (const label of text.includes("@") ? labelsInText(text) : []) {
      const path = modules.get(label.repository) ?? "";
      const [name, version] = [joinPath(path, label.bazelPackage), carrier.versions.get(path)];
      if (version === undefined || named.has(name) || context.listedPackages.get(name)?.keep) continue;
      const found = await unlessFails(UNAVAILABLE, () => context.published.read({ path, version }, name));
      // A library that Go code mentions is a comment or test data. A program is run by `go:generate`.
      if (!found?.isPackage || (file.endsWith(".go") && !found.isCommand)) continue;
      named.add(name);
      carrier.entryOf(path)?.keepPackage(path, name, found.isCommand, `${file} names it.`);
      notes.push({
        outcome: "carried",
        message: `${label.text}: marked \`# keep\` in ${DEPS_FILE}`,
        at: at(label.index),
      });
    }
    for (const { 1: repository = "", 2: rest = "", index } of text.matchAll(
      /(?:["']|external\/)([a-z]+_[a-z0-9_]+)\/([\w./-]+)/g,
    )) {
      const path = modules.get(repository);
      if (path === undefined) continue;
      const moved = `_main/${joinPath(settings.vendorDir, path)}/${rest}`;
      const message = `the path ${repository}/${rest} leads into a repository that now holds only aliases`;
      notes.push({ outcome: "left", message, at: at(index), hint: `If it is a runfiles path, write ${moved}.` });
    }
  }
  return notes;
}
