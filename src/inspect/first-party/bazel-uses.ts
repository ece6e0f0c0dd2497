// What BUILD and .bzl files use and declare. They are full Starlark, so this reads tokens and evaluates nothing.
import { baseName, isWithin, joinPath, relativeTo } from "../../base/slash-path.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import {
  argumentNamed,
  bodyOf,
  type FoundCall,
  isString,
  type ScannedFile,
  stringArgument,
  type Token,
} from "../../starlark/find-calls.js";
import { type Label, parseLabel } from "../../starlark/label.js";
import type { Use } from "./uses.js";

export interface LabelScope {
  /** Each kind's folder, from the workspace root. */
  readonly folders: ReadonlyMap<string, string>;
  /** The names under which the workspace can speak of itself, as in "@name//vendor/…". */
  readonly ownNames: readonly string[];
  /** By the name of its repository, each Go module whose labels count as uses. */
  readonly modules: ReadonlyMap<string, string>;
}

/** An absolute label in one of the workspace's files. Its repository is empty if that is the workspace itself. */
export interface FoundLabel extends Label {
  readonly source: ScannedFile;
  /** The offset of its string. */
  readonly start: number;
  /** The outermost call that holds it. */
  readonly call: FoundCall | undefined;
  readonly attribute: string | undefined;
  readonly testOnly: boolean;
  /** Whether Bazel reads it as it stands. A part of a longer text may be no label at all. */
  readonly isWhole: boolean;
}

/** Also within a longer string, such as "$(location //vendor/a/b)". A `%s` or `{}` spoils the match. */
const LABEL = /(?<![\w:/.~+@-])(?:@@?([\w.~+-]*))?\/\/([\w.~+/-]*)(?::([^\s"')\\]*))?(?![^\s"'),;\\])/g;
const PATTERN_TARGETS = ["__pkg__", "__subpackages__", "all", "*", "all-targets"];

/** The labels in a text, without patterns such as `//a/...`. */
export function labelsInText(text: string, ownNames: readonly string[]): (Label & { index: number; text: string })[] {
  const short = /^@[A-Za-z][\w.-]*$/.test(text) ? parseLabel(text) : undefined;
  if (short) return [{ ...short, index: 0, text }];
  return [...text.matchAll(LABEL)].flatMap(({ 0: found, 1: name = "", 2: bazelPackage = "", 3: named, index }) => {
    const target = named || baseName(bazelPackage);
    if (/(?:^|\/)\.\.\.$|\/$/.test(bazelPackage) || target === "" || PATTERN_TARGETS.includes(named ?? "")) return [];
    return { repository: ownNames.includes(name) ? "" : name, bazelPackage, target, index, text: found };
  });
}

/** The labels outside comments and docstrings. */
export function labelsIn(source: ScannedFile, ownNames: readonly string[]): FoundLabel[] {
  const { tokens } = source;
  const calls = source.calls.filter(({ isOutermost }) => isOutermost);
  let next = 0;
  return tokens.flatMap((token, index) => {
    if (!isString(token) || !/\/\/|^.@/.test(token.text)) return [];
    while ((calls[next]?.end ?? Infinity) < token.end) next++;
    const call = (calls[next]?.open ?? Infinity) < token.start ? calls[next] : undefined;
    if (isDocstring(tokens, index, call)) return [];
    const attribute = call?.arguments.find(({ end }) => end >= token.end)?.name;
    const body = bodyOf(token);
    const isComputed = /^[+%.]$/.test(tokens[index + 1]?.text ?? "");
    const place = { source, start: token.start, call, attribute, testOnly: call !== undefined && isTestOnly(call) };
    return labelsInText(body, ownNames).map(({ index: at, text, ...label }) => {
      const isExpanded = /\$\((?:r?location|execpath|rootpath)\w* +$/.test(body.slice(Math.max(0, at - 20), at));
      return { ...label, ...place, isWhole: !isComputed && (text === body || isExpanded) && !/[%{]|:$/.test(text) };
    });
  });
}

function isTestOnly(call: FoundCall): boolean {
  const mark = argumentNamed(call, "testonly")?.tokens[0]?.text;
  return /_test$|^test_suite$/.test(call.name) || mark === "True" || mark === "1";
}

/** A long string that nothing takes as a value, or a rule's `doc`. */
function isDocstring(tokens: readonly Token[], index: number, call: FoundCall | undefined): boolean {
  const textAt = (place: number) => tokens[place]?.text ?? "";
  const before = textAt(index - 1) === "r" ? index - 2 : index - 1;
  if (textAt(before) === "=") return textAt(before - 1) === "doc";
  return /^(?:"""|''')/.test(textAt(index)) && call === undefined && !/^[+[,%]$/.test(textAt(before));
}

/** The list of deps.bzl and the path in it that a label names, if it points into a kind's folder or a module's repository. */
export function placeOf(
  { repository, bazelPackage }: Label,
  scope: LabelScope,
): Pick<Use, "kind" | "path"> | undefined {
  if (repository !== "") {
    const module = scope.modules.get(repository);
    return module === undefined ? undefined : { kind: GO_KIND, path: joinPath(module, bazelPackage) };
  }
  for (const [kind, folder] of scope.folders) {
    if (isWithin(bazelPackage, folder) && bazelPackage !== folder)
      return { kind, path: relativeTo(bazelPackage, folder) };
  }
  return undefined;
}

export function labelUses(labels: readonly FoundLabel[], scope: LabelScope): Use[] {
  return labels.flatMap((label): Use[] => {
    const place = placeOf(label, scope);
    const { source, testOnly, target, attribute } = label;
    return place
      ? [{ ...place, via: "label", file: source.file, testOnly, everyPlatform: true, target, attribute }]
      : [];
  });
}

export interface Declarations {
  /** Of `go_library`, `go_proto_library` and their like. */
  readonly importPaths: readonly string[];
  /** From `# gazelle:prefix`: the import path of the file's folder. */
  readonly prefix: string | undefined;
}

export function declarationsIn(buildFile: ScannedFile): Declarations {
  // A test's `importpath` provides nothing, and that of `go_repository` is a whole module's.
  const libraries = buildFile.calls.filter(({ name }) => !/_test$|_repository$/.test(name));
  return {
    importPaths: libraries.flatMap((call) => stringArgument(call, "importpath") ?? []),
    prefix: directivesIn(buildFile, "prefix")[0]?.words[0],
  };
}

/** The file's `# gazelle:NAME …` comments. */
export function directivesIn({ comments }: ScannedFile, name: string): { start: number; words: string[] }[] {
  return comments.flatMap(({ text, start }) => {
    const [key, ...words] = text.slice(1).trim().split(/\s+/);
    return key === `gazelle:${name}` ? { start, words } : [];
  });
}

/** The names that a MODULE.bazel or WORKSPACE gives its own repository. */
export function repositoryNamesIn({ calls }: ScannedFile): string[] {
  const own = calls.filter(({ name, receiver }) => !receiver && (name === "module" || name === "workspace"));
  return own.flatMap((call) => stringArgument(call, "repo_name") ?? stringArgument(call, "name") ?? []);
}
