// The edits to MODULE.bazel that bring the repositories of vendor/repos.bzl in, in place of go_deps's.
import type { NewItem } from "../../starlark/edit.js";
import type { FoundCall, ScannedFile } from "../../starlark/find-calls.js";
import { quote } from "../../starlark/print.js";
import type { Span } from "../../starlark/syntax.js";
import { type ModuleEditor, printRepositoryCall } from "./edit.js";
import {
  type ExtensionName,
  type ExtensionUse,
  REPOS_FILE,
  type RepositoryArgument,
  repositoriesIn,
  usesOf,
} from "./read.js";

/** The Gazelle that rules_go 0.47 to 0.59 ask for. Bazel selects the highest version that any module names. */
const GAZELLE_VERSION = "0.36.0";

export function repositoryArgument(key: string, value: string): NewItem {
  return { source: key === value ? quote(value) : `${key} = ${quote(value)}` };
}

function freeVariable({ calls, tokens }: ScannedFile, wanted: string): string {
  const isAssigned = (name: string) =>
    tokens.some(({ text }, index) => text === name && tokens[index + 1]?.text === "=");
  let name = wanted;
  while (isAssigned(name) || calls.some(({ receiver }) => receiver === name)) name += "_";
  return name;
}

function vendoredLine(variable: string, vendorDir: string): string {
  return `${variable} = use_extension(${quote(`//${vendorDir}:${REPOS_FILE}`)}, "vendored")`;
}

/** The statement that ends last among those of the use. */
export function lastStatement({ call, tags, useRepos, overrideRepos }: ExtensionUse): Span {
  const statements = [...tags, ...useRepos, ...overrideRepos].filter(({ isStatement }) => isStatement);
  return statements.reduce((last, other) => (other.end > last.end ? other : last), call);
}

/** The first use of the extension in vendor/repos.bzl. A new one follows go_deps, or else ends MODULE.bazel. */
export function useVendored(editor: ModuleEditor, vendorDir: string): ExtensionUse {
  const [present] = usesOf(editor.apply(), "vendored");
  if (present) return present;
  const [goDeps] = usesOf(editor.module, "go_deps");
  const source = goDeps?.source ?? editor.module.sources[0];
  if (source === undefined) throw new Error("there is no MODULE.bazel to edit");
  editor.insertAfter(
    source,
    goDeps && lastStatement(goDeps),
    `\n${vendoredLine(freeVariable(source, "vendored"), vendorDir)}`,
  );
  return useVendored(editor, vendorDir);
}

/** Moves each name for which `repositoryOf` gives a repository from go_deps's `use_repo` to the extension's. */
export function moveFromGoDeps(
  editor: ModuleEditor,
  vendorDir: string,
  repositoryOf: (entry: RepositoryArgument) => string | undefined,
): void {
  const variables = new Map<ScannedFile, string>();
  for (const { source, useRepos } of usesOf(editor.apply(), "go_deps")) {
    for (const call of useRepos.filter(({ isStatement }) => isStatement)) {
      const moving = repositoriesIn(call).filter((entry) => repositoryOf(entry) !== undefined);
      if (moving.length === 0) continue;
      const present = usesOf(editor.module, "vendored").find((use) => use.source === source);
      // A variable can be used only below its definition.
      const later = present && present.call.start > call.start ? lastStatement(present) : undefined;
      const known = present?.variable ?? variables.get(source);
      const variable = known ?? freeVariable(source, "vendored");
      variables.set(source, variable);
      const definition = known ? "" : `\n${vendoredLine(variable, vendorDir)}\n`;
      const isAsItStands = moving.every((entry) => repositoryOf(entry) === entry.value);
      if (!later && isAsItStands && moving.length === call.arguments.length - 1 && call.arguments[0]) {
        editor.replace(
          source,
          { start: call.start, end: call.start },
          definition.slice(source.text.endsWith("\n\n", call.start) ? 1 : 0),
        );
        editor.replace(source, call.arguments[0], variable);
        continue;
      }
      const items = moving.map((entry) => ({
        ...editor.lift(source, call, entry.argument),
        ...repositoryArgument(entry.key, repositoryOf(entry) ?? ""),
      }));
      editor.setArguments(source, call, (argument) => moving.every((entry) => entry.argument !== argument), []);
      editor.insertAfter(source, later ?? call, definition + printRepositoryCall("use_repo", variable, items));
    }
  }
}

/** Keeps the arguments that pass in each of the extension's calls, each name once, and adds to the first call. */
export function rewriteCalls(
  editor: ModuleEditor,
  extension: ExtensionName,
  callsOf: (use: ExtensionUse) => readonly FoundCall[],
  keep: (entry: RepositoryArgument) => boolean,
  added: readonly NewItem[],
): { isAdded: boolean } {
  const seen = new Set<string>();
  let isAdded = added.length === 0;
  for (const use of usesOf(editor.apply(), extension)) {
    for (const call of callsOf(use).filter(({ isStatement }) => isStatement)) {
      const dropped = repositoriesIn(call).filter(
        (entry) => !keep(entry) || seen.has(entry.key) || !seen.add(entry.key),
      );
      editor.setArguments(
        use.source,
        call,
        (one) => dropped.every(({ argument }) => argument !== one),
        isAdded ? [] : added,
      );
      isAdded = true;
    }
  }
  return { isAdded };
}

/** Writes a first `override_repo`, with the lines that it needs. */
export function addOverrideCall(editor: ModuleEditor, vendored: ExtensionUse, items: readonly NewItem[]): void {
  const { source } = vendored;
  const goDeps = usesOf(editor.module, "go_deps").find((use) => use.source === source);
  const variable = goDeps?.variable ?? freeVariable(source, "go_deps");
  const gazelle = editor.module.dependencies.get("gazelle")?.name;
  const lines = [
    ...(gazelle ? [] : ["", `bazel_dep(name = "gazelle", version = "${GAZELLE_VERSION}")`]),
    "",
    ...(goDeps ? [] : [`${variable} = use_extension("@${gazelle ?? "gazelle"}//:extensions.bzl", "go_deps")`]),
    printRepositoryCall("override_repo", variable, items),
  ];
  const last = lastStatement(vendored);
  editor.insertAfter(source, goDeps && goDeps.call.end > last.end ? lastStatement(goDeps) : last, lines.join("\n"));
}

/** Takes out each `use_extension` of go_deps whose variable nothing names any more. */
export function dropIdleGoDeps(editor: ModuleEditor): void {
  for (const { source, call, variable } of usesOf(editor.apply(), "go_deps")) {
    const isNamed = source.tokens.some(({ text, start }) => text === variable && start > call.end);
    if (!isNamed) editor.remove(source, call);
  }
}
