// Writes what the Go project needs into go.mod, go.sum and their workspace counterparts.

import { posix } from "node:path";
import { VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { joinPath } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import { isAtLeastGo } from "../../go/language-version.js";
import {
  setGoLine,
  setReplacement,
  setRequirements,
  type WantedRequirement,
  withoutIdleToolchain,
} from "../../go/mod-edit.js";
import { tidyLayout } from "../../go/mod-layout.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { type GoLine, newestGo } from "../../go/newest-go.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import {
  asFolderPath,
  type GoProject,
  type MainModule,
  readGoSums,
  readText,
  replacementIn,
} from "../../manifest/go-project.js";
import type { Edits } from "../../manifest/workspace.js";
import type { ResolveContext } from "../context.js";
import type { Target } from "../versions/choose-versions.js";
import { warnOfRaisedGo } from "./go-line.js";
import { editedSumFile, sumLinesFor } from "./sum-edits.js";

export type RequireLines = ReadonlyMap<string, WantedRequirement>;

export interface Requirements {
  readonly requirements: ReadonlyMap<MainModule, RequireLines>;
  /** The modules whose go.mod go.sum must vouch for, with their `go` lines where those count. */
  readonly goMods: readonly (ModuleVersion & { readonly go?: string })[];
  /** Those whose zip it must vouch for. */
  readonly zips: readonly ModuleVersion[];
  /** The highest demand for Go among the dependencies. */
  readonly newestGo: GoLine | undefined;
  /** The modules whose lines in go.sum stay though they are not needed. Undefined when every line stays. */
  readonly spared: readonly ModuleVersion[] | undefined;
  /** Whether go.mod also gets the order of lines that `go mod tidy` gives it. */
  readonly isTidy?: boolean;
  /** Vendored modules that these requirements put higher than was chosen. */
  readonly raised: readonly Target[];
}

/** Whether the files already say all that is needed. */
export function isInStep(context: ResolveContext, project: GoProject, needs: Requirements): boolean {
  const known = readGoSums(context.workspace);
  const lines = sumLinesFor(context, needs.goMods, needs.zips);
  const hasSums = lines.every(({ path, version }) => known(path, version).length > 0);
  return hasSums && editedModFiles(context, project, needs).size === 0;
}

export async function goFileEdits(context: ResolveContext, project: GoProject, needs: Requirements): Promise<Edits> {
  const { workspace } = context;
  const texts = editedModFiles(context, project, needs);
  const members = project.mainModules.filter(({ file }) => texts.has(file) || !project.isWorkspace);
  for (const main of members.length > 0 ? members : [undefined]) {
    const file = main ? joinPath(main.folder, "go.sum") : `${project.file}.sum`;
    const text = await editedSumFile(context, needs, file, main && needs.requirements.get(main));
    if (text !== undefined) texts.set(file, text);
  }
  const outside = [...texts.keys()].find((file) => file.startsWith("../"));
  if (outside !== undefined) {
    throw new VendepsError("workspace", `${outside} would have to change, but it lies outside the workspace`, {
      hint: "Make that change there with `go get`, then run `vendeps tidy`.",
    });
  }
  for (const { file, from, cause } of raisedGoLines(project, needs)) warnOfRaisedGo(context.host, file, from, cause);
  for (const { file, path } of replaceLines(context, project, needs).filter(({ line }) => line === undefined)) {
    const message = `the replacement of ${path} was copied from ${DEPS_FILE} to ${file}`;
    warn(context.host, { message, hint: "To end it, delete it in both files." });
  }
  const encoded = (file: string, text: string) =>
    decodeText(workspace.read(file) ?? Buffer.alloc(0), file, "go-mod").encode(text);
  return new Map([...texts].map(([file, text]) => [file, encoded(file, text)]));
}

/** The new text of each go.mod and go.work that changes. */
function editedModFiles(context: ResolveContext, project: GoProject, needs: Requirements): Map<string, string> {
  const texts = new Map<string, string>();
  const edit = (file: string, change: (text: string) => string) => {
    const before = texts.get(file) ?? readText(context.workspace, file) ?? "";
    const after = change(before);
    if (after.trimEnd() !== before.trimEnd()) texts.set(file, after);
  };
  // Replacements go first, while their line numbers still hold.
  for (const { file, line, path, target } of replaceLines(context, project, needs)) {
    edit(file, (text) => setReplacement(text, line, path, target));
  }
  for (const { file, cause } of raisedGoLines(project, needs)) edit(file, (text) => setGoLine(text, cause.go));
  for (const [main, wanted] of needs.requirements) {
    const isChanged = !requiresExactly(main, wanted);
    if (isChanged || needs.isTidy) edit(main.file, (text) => setRequirements(text, wanted));
    if (!project.isWorkspace) edit(main.file, (text) => withoutIdleToolchain(text, isChanged));
    if (needs.isTidy) edit(main.file, tidyLayout);
  }
  return texts;
}

function requiresExactly({ goMod: { requires } }: MainModule, wanted: RequireLines): boolean {
  return (
    wanted.size === new Set(requires.map(({ path }) => path)).size &&
    requires.every(({ path, version, indirect }) => {
      const requirement = wanted.get(path);
      return requirement?.version === version && requirement.indirect === indirect;
    })
  );
}

/** The `replace` lines that deps.bzl or the command asks for, with the line that each takes the place of. */
function replaceLines({ ownReplacements, listed, workspace }: ResolveContext, project: GoProject, needs: Requirements) {
  return [...ownReplacements].flatMap(([path, replace]) => {
    const version = [...needs.requirements.values()].flatMap((own) => own.get(path)?.version ?? []).at(0);
    const present = replacementIn(project, path, version ?? listed.get(path)?.version);
    if (version === undefined && present === undefined) return [];
    const file = present?.file ?? project.file;
    if (replace.type === "folder" && workspace.read(posix.join(replace.folder, "go.mod")) === undefined) {
      throw new VendepsError("go-mod", `${replace.folder} has no go.mod, so ${file} cannot replace ${path} with it`, {
        at: listed.get(path)?.at,
        hint: `Give that folder a go.mod that says \`module ${path}\`.`,
      });
    }
    const target =
      replace.type === "fork"
        ? [replace.path, replace.version]
        : [
            file.includes("/")
              ? asFolderPath(posix.relative(`/${posix.dirname(file)}`, `/${replace.folder}`))
              : replace.folder,
          ];
    return { file, line: present?.line, path, target };
  });
}

/** The files whose `go` line is too low. A member of a go.work answers only for its own requirements, if they change. */
function raisedGoLines(project: GoProject, { requirements, goMods, newestGo: newest }: Requirements) {
  const members = project.mainModules.map(({ path, goMod }) => ({ path, version: "", go: goMod.go }));
  const changedMembers = project.isWorkspace ? [...requirements].filter((member) => !requiresExactly(...member)) : [];
  const files = [
    { file: project.file, from: project.goVersion, cause: newestGo([newest, ...members]) },
    ...changedMembers.map(([{ file, goMod }, wanted]) => {
      const own = goMods.filter(({ path, version }) => wanted.get(path)?.version === version);
      return { file, from: goMod.go, cause: newestGo(own) };
    }),
  ];
  return files.flatMap(({ file, from, cause }) => (cause && !isAtLeastGo(from, cause.go) ? { file, from, cause } : []));
}
