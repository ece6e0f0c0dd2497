// What a BUILD or .bzl file uses and declares, as plain data. It is full Starlark, so this reads tokens and evaluates
// nothing. Keeping the tokens of thousands of files would cost more than reading the few again that need a closer look.
import { baseName } from "../../base/slash-path.js";
import { customTagsIn } from "../../go/source/match-constraint.js";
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

/** An absolute label in one of the workspace's files. */
export interface FoundLabel extends Label {
  readonly file: string;
  readonly line: number;
  /** The name of the outermost call that holds it. */
  readonly rule: string | undefined;
  /** The offset of that call. */
  readonly ruleStart: number | undefined;
  readonly attribute: string | undefined;
  readonly testOnly: boolean;
  /** Whether Bazel reads it as it stands. A part of a longer text may be no label at all. */
  readonly isWhole: boolean;
}

/** A `# gazelle:NAME …` comment. */
export interface Directive {
  readonly name: string;
  readonly words: readonly string[];
  readonly line: number;
}

export interface StarlarkSummary {
  readonly file: string;
  /** Those outside comments and docstrings. */
  readonly labels: readonly FoundLabel[];
  /** The names of the functions that it calls. */
  readonly callees: readonly string[];
  /** Of `go_library`, `go_proto_library` and their like. */
  readonly importPaths: readonly string[];
  readonly directives: readonly Directive[];
  /** The custom build tags in `gotags` and in `gazelle:build_tags`. */
  readonly tags: readonly string[];
  /** Whether it uses rules_go's list of the analyzers in golang.org/x/tools. */
  readonly namesToolsNogo: boolean;
}

/** Also within a longer string, such as "$(location //vendor/a/b)". A `%s` or `{}` spoils the match. */
const LABEL = /(?<![\w:/.~+@-])(?:@@?([\w.~+-]*))?\/\/([\w.~+/-]*)(?::([^\s"')\\]*))?(?![^\s"'),;\\])/g;
const PATTERN_TARGETS = ["__pkg__", "__subpackages__", "all", "*", "all-targets"];
const RULE_TAGS = /\bgotags\s*=\s*\[([^\]]*)\]/g;
const GAZELLE_TAGS = /#\s*gazelle:build_tags[ \t]+(.*)/g;

export function summarizeStarlark(source: ScannedFile): StarlarkSummary {
  const callees = new Set<string>();
  const importPaths: string[] = [];
  for (const call of source.calls) {
    callees.add(call.name);
    // A test's `importpath` provides nothing, and that of `go_repository` is a whole module's.
    const importPath = /_test$|_repository$/.test(call.name) ? undefined : stringArgument(call, "importpath");
    if (importPath !== undefined) importPaths.push(importPath);
  }
  const [labels, directives, tags] = [labelsIn(source), directivesIn(source), tagsIn(source.text)];
  const namesToolsNogo = source.tokens.some(({ text }) => text === "TOOLS_NOGO");
  return { file: source.file, labels, callees: [...callees], importPaths, directives, tags, namesToolsNogo };
}

/** The labels in a text, without patterns such as `//a/...`. */
export function labelsInText(text: string): (Label & { index: number; text: string })[] {
  const short = /^@[A-Za-z][\w.-]*$/.test(text) ? parseLabel(text) : undefined;
  if (short) return [{ ...short, index: 0, text }];
  const labels = [];
  for (let match = LABEL.exec(text); match; match = LABEL.exec(text)) {
    const { 0: found, 1: repository = "", 2: bazelPackage = "", 3: named, index } = match;
    const target = named || baseName(bazelPackage);
    if (/(?:^|\/)\.\.\.$|\/$/.test(bazelPackage) || target === "" || PATTERN_TARGETS.includes(named ?? "")) continue;
    labels.push({ repository, bazelPackage, target, index, text: found });
  }
  return labels;
}

function labelsIn(source: ScannedFile): FoundLabel[] {
  const { file, tokens } = source;
  const calls = source.calls.filter(({ isOutermost }) => isOutermost);
  const lineAt = lineCounter(source.text);
  const labels: FoundLabel[] = [];
  let next = 0;
  tokens.forEach((token, index) => {
    if (!isString(token) || !(token.text[1] === "@" || token.text.includes("//"))) return;
    while ((calls[next]?.end ?? Infinity) < token.end) next++;
    const call = (calls[next]?.open ?? Infinity) < token.start ? calls[next] : undefined;
    if (isDocstring(tokens, index, call)) return;
    const body = bodyOf(token);
    const isComputed = /^[+%.]$/.test(tokens[index + 1]?.text ?? "");
    for (const { repository, bazelPackage, target, index: at, text } of labelsInText(body)) {
      const isExpanded = () => /\$\((?:r?location|execpath|rootpath)\w* +$/.test(body.slice(Math.max(0, at - 20), at));
      labels.push({
        repository,
        bazelPackage,
        target,
        file,
        line: lineAt(token.start),
        rule: call?.name,
        ruleStart: call?.start,
        attribute: call?.arguments.find(({ end }) => end >= token.end)?.name,
        testOnly: call !== undefined && isTestOnly(call),
        isWhole: !isComputed && (text === body || isExpanded()) && !/[%{]|:$/.test(text),
      });
    }
  });
  return labels;
}

/** Gives the line of each offset. The offsets must not go down. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let end = text.indexOf("\n");
  return (offset) => {
    for (; end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) line++;
    return line;
  };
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
  return call === undefined && /^(?:"""|''')/.test(textAt(index)) && !/^[+[,%]$/.test(textAt(before));
}

function directivesIn({ text, comments }: ScannedFile): Directive[] {
  const lineAt = lineCounter(text);
  return comments.flatMap((comment) => {
    if (!comment.text.includes("gazelle:")) return [];
    const [key = "", ...words] = comment.text.slice(1).trim().split(/\s+/);
    return key.startsWith("gazelle:") ? { name: key.slice("gazelle:".length), words, line: lineAt(comment.start) } : [];
  });
}

function tagsIn(text: string): string[] {
  if (!text.includes("gotags") && !text.includes("build_tags")) return [];
  const lists = [...text.replace(/#.*/g, "").matchAll(RULE_TAGS)].flatMap(([, list = ""]) =>
    list.match(/"[^"]*"|'[^']*'/g),
  );
  const directives = Array.from(text.matchAll(GAZELLE_TAGS), ([, list]) => list);
  return customTagsIn([...lists, ...directives].join());
}
