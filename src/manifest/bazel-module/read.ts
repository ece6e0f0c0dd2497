// What MODULE.bazel and the files that it includes say about Bazel modules, extensions and repositories.
import { cached } from "../../base/cached.js";
import {
  type Argument,
  argumentNamed,
  type FoundCall,
  type ScannedFile,
  scanStarlark,
  starlarkText,
  stringArgument,
  stringOf,
} from "../../starlark/find-calls.js";
import { fileOfLabel, parseLabel } from "../../starlark/label.js";
import type { Workspace } from "../workspace.js";

export const MODULE_FILE = "MODULE.bazel";
export const WORKSPACE_FILES = ["WORKSPACE.bzlmod", "WORKSPACE.bazel", "WORKSPACE"];
export const REPOS_FILE = "repos.bzl";

/** Gazelle's extension, and the one in vendor/repos.bzl. */
export type ExtensionName = "go_deps" | "vendored";

/** One `variable = use_extension(…)`, with what its file does with the variable. */
export interface ExtensionUse {
  /** Undefined for any other extension, and for an isolated use, whose repositories are its own. */
  readonly extension: ExtensionName | undefined;
  readonly source: ScannedFile;
  readonly variable: string;
  readonly call: FoundCall;
  readonly tags: readonly FoundCall[];
  readonly useRepos: readonly FoundCall[];
  readonly overrideRepos: readonly FoundCall[];
}

/** One argument of `use_repo` or `override_repo`: `"name"`, or `key = "value"`. */
export interface RepositoryArgument {
  readonly key: string;
  readonly value: string;
  readonly argument: Argument;
}

export interface ImportedRepository extends RepositoryArgument {
  readonly use: ExtensionUse;
}

export interface BazelDep {
  /** The name under which the workspace sees it. */
  readonly name: string;
  readonly file: string;
}

export interface BazelModule {
  /** Empty without a MODULE.bazel. */
  readonly sources: readonly ScannedFile[];
  /** By module name. */
  readonly dependencies: ReadonlyMap<string, BazelDep>;
  readonly uses: readonly ExtensionUse[];
  /** What `use_repo` makes visible, by the name that labels use. */
  readonly imported: ReadonlyMap<string, ImportedRepository>;
}

type Read = Workspace["read"];

const modules = new WeakMap<Read, BazelModule>();

export function readBazelModule(read: Read): BazelModule {
  return cached(modules, read, () => parseBazelModule((file) => readStarlark(read, file)));
}

export function readStarlark(read: Read, file: string): string | undefined {
  return starlarkText(read(file));
}

export function parseBazelModule(textOf: (file: string) => string | undefined): BazelModule {
  const sources: ScannedFile[] = [];
  const dependencies = new Map<string, BazelDep>();
  const files = new Set([MODULE_FILE]);
  for (const file of files) {
    const text = textOf(file);
    if (text === undefined) continue;
    const source = scanStarlark(text, file);
    sources.push(source);
    for (const call of source.calls) {
      const label = call.name === "include" ? parseLabel(stringArgument(call, "label", 0) ?? "") : undefined;
      const included = label?.repository === "" ? fileOfLabel(label) : undefined;
      if (included) files.add(included);
      const module = call.name === "bazel_dep" ? stringArgument(call, "name") : undefined;
      const alias = stringArgument(call, "repo_name") ?? "";
      if (module !== undefined)
        dependencies.set(module, { name: /^[A-Za-z][\w.-]*$/.test(alias) ? alias : module, file });
    }
  }
  const uses = sources.flatMap(extensionUses);
  const imported = uses.flatMap((use) => use.useRepos.flatMap(repositoriesIn).map((entry) => ({ ...entry, use })));
  return { sources, dependencies, uses, imported: new Map(imported.map((entry) => [entry.key, entry])) };
}

function extensionUses(source: ScannedFile): ExtensionUse[] {
  const definitions = source.calls.filter(({ name, variable }) => name === "use_extension" && variable);
  return definitions.map((call, index) => {
    const variable = call.variable?.text ?? "";
    const end = definitions.slice(index + 1).find((later) => later.variable?.text === variable)?.start ?? Infinity;
    const inScope = source.calls.filter(({ start }) => start > call.start && start < end);
    const passing = (name: string) =>
      inScope.filter((other) => other.name === name && other.arguments[0]?.tokens[0]?.text === variable);
    return {
      extension: extensionOf(call),
      source,
      variable,
      call,
      tags: inScope.filter(({ receiver }) => receiver === variable),
      useRepos: passing("use_repo"),
      overrideRepos: passing("override_repo"),
    };
  });
}

function extensionOf(call: FoundCall): ExtensionName | undefined {
  const label = parseLabel(stringArgument(call, "extension_bzl_file", 0) ?? "");
  const name = stringArgument(call, "extension_name", 1);
  if (argumentNamed(call, "isolate")?.tokens[0]?.text === "True") return undefined;
  if (name === "go_deps" && label?.target === "extensions.bzl") return name;
  return name === "vendored" && label?.target === REPOS_FILE ? name : undefined;
}

/** The arguments after the first that are plain strings. */
export function repositoriesIn(call: FoundCall): RepositoryArgument[] {
  return call.arguments.slice(1).flatMap((argument) => {
    const value = stringOf(argument);
    return value === undefined ? [] : [{ key: argument.name ?? value, value, argument }];
  });
}

export function usesOf({ uses }: BazelModule, extension: ExtensionName): ExtensionUse[] {
  return uses.filter((use) => use.extension === extension);
}

export interface Tag {
  readonly source: ScannedFile;
  readonly call: FoundCall;
}

/** The extension's tags of that name, or all of them. */
export function tagsOf(module: BazelModule, extension: ExtensionName, name?: string): Tag[] {
  return usesOf(module, extension).flatMap(({ source, tags }) =>
    tags.filter((call) => call.name === (name ?? call.name)).map((call) => ({ source, call })),
  );
}

/** The arguments of `override_repo(go_deps, …)`. Each value is a repository that takes the place of the key. */
export function overridesIn(module: BazelModule): ImportedRepository[] {
  return usesOf(module, "go_deps").flatMap((use) =>
    use.overrideRepos.flatMap(repositoriesIn).map((entry) => ({ ...entry, use })),
  );
}

export function isVendoredRepository({ imported }: BazelModule, name: string): boolean {
  return imported.get(name)?.use.extension === "vendored";
}

/** The repositories of go_deps that give way to one of `vendored`. */
export function overriddenRepositories(module: BazelModule): Set<string> {
  return new Set(overridesIn(module).flatMap(({ key, value }) => (isVendoredRepository(module, value) ? key : [])));
}
