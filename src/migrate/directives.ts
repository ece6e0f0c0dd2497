// What Gazelle's directives and flags for a module come to. Most only steer rules that vendeps does not write.
import { selfAndParents } from "../base/slash-path.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import { checkGlob, checkLabel } from "../manifest/places.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import { repositoryName } from "../repos/names.js";
import { formatLabel, parseLabel } from "../starlark/label.js";
import { quote } from "../starlark/print.js";
import type { Carrier } from "./carrier.js";
import type { Declaration } from "./declarations.js";
import type { Notes } from "./report.js";

const NO_PROTO_RULES = "the shipped .pb.go files are compiled";
const OWN_RULES = "vendeps writes every BUILD file";
const BOTH_NAMES = "both of Gazelle's target names are served";

/** Why a directive, flag or attribute of that name is needless. */
const NEEDLESS: readonly (readonly [RegExp, string])[] = [
  [/^(?:build_file_)?proto(?:_|$)|^go_(?:proto|grpc)_compilers?$|^go_generate_proto$/, NO_PROTO_RULES],
  [/^(?:go|build)_naming_convention(?:_external)?$/, BOTH_NAMES],
  [/^(?:build_file_generation|build_file_name|build_external|external|build_config|ignore|follow|lang)$/, OWN_RULES],
  [/^(?:prefix|go_prefix|go_test|go_search|generation_mode|importmap_prefix|known_import|debug_mode)$/, OWN_RULES],
];

/** `modules` are those for which the declaration holds. */
export function carryGeneration(carrier: Carrier, declaration: Declaration, modules: readonly string[]): void {
  const { notes } = declaration;
  const directives = [...declaration.strings("directives"), ...declaration.strings("build_directives")];
  const steps = directives.map((text) => ({
    text,
    words: text
      .trim()
      .replace(/^#?\s*gazelle:/, "")
      .split(/\s+/),
  }));
  for (const flag of declaration
    .strings("build_extra_args")
    .join(" ")
    .split(/(?:^|\s+)(?=-)/)
    .filter(Boolean)) {
    const [, name = "", value = ""] = /^-*([^=\s]*)[=\s]?(.*)$/s.exec(flag) ?? [];
    steps.push({ text: flag, words: [name, value] });
  }
  const tags = declaration.strings("build_tags").join(",");
  if (tags !== "") steps.push({ text: "build_tags", words: ["build_tags", tags] });

  for (const { text, words } of steps) {
    const [name = "", ...rest] = words;
    const why = NEEDLESS.find(([pattern]) => pattern.test(name))?.[1];
    if (why !== undefined) notes.needless(text, why);
    else if (name === "build_tags") carryTags(carrier, notes, rest.join(","));
    else if (name === "exclude") carryExclude(carrier, notes, modules, rest.join(" "));
    else if (/^resolve(?:_regexp)?$/.test(name) && rest[0] === "proto") notes.needless(text, NO_PROTO_RULES);
    else if (name === "resolve") carryResolve(carrier, notes, text, rest.slice(-2));
    else
      notes.left(
        `${text} has no counterpart`,
        `If it still matters, give the package a \`build_file\` in ${DEPS_FILE}.`,
      );
  }
  for (const name of declaration.untaken()) {
    const why = NEEDLESS.find(([pattern]) => pattern.test(name))?.[1];
    if (why !== undefined && declaration.take(name) !== undefined) notes.needless(name, why);
  }
}

function carryTags({ settings }: Carrier, notes: Notes, list: string): void {
  const tags = list.split(",").filter(Boolean);
  if (tags.every((tag) => /^[\p{L}\d_.]+$/u.test(tag))) {
    settings.add(["tags"], tags);
    notes.carried(`build_tags ${tags.join(", ")}, as \`tags\` in ${SETTINGS_FILE}, which holds for every module`);
  } else
    notes.left(`build_tags ${list} is no list of tags`, `Write those that are set as tags = […] in ${SETTINGS_FILE}.`);
}

function carryExclude(carrier: Carrier, notes: Notes, modules: readonly string[], written: string): void {
  const pattern = written.replace(/^\.\/|\/$/g, "");
  // Gazelle hides a generated file so that a proto rule can take its place. The go command needs the file.
  if (/\.(?:proto|pb(?:\.\w+)?\.go)$/.test(pattern)) {
    notes.needless(`exclude ${written}`, NO_PROTO_RULES);
  } else if (pattern === "" || pattern === "." || checkGlob(pattern)) {
    notes.left(`exclude ${written} is no glob within the module`, `Write it as exclude = […] in ${DEPS_FILE}.`);
  } else {
    const globs = /(?:\.go|\*\*)$/.test(pattern) ? [pattern] : [pattern, `${pattern}/**`];
    for (const module of modules) carrier.entryOf(module)?.add(module, "exclude", globs);
    notes.carried(`exclude ${written}, as \`exclude\` in ${DEPS_FILE}`);
  }
}

/** The label is written for the module's own repository, so `//…` is within the module and `@//…` is the workspace. */
function carryResolve(
  { settings, module }: Carrier,
  notes: Notes,
  text: string,
  [importPath = "", written = ""]: string[],
) {
  const label = parseLabel(written);
  const isOwnPlace = [...selfAndParents(importPath)].some((path) => path && repositoryName(path) === label?.repository);
  const isSupplier = [...module.dependencies.values()].some(({ name }) => name === label?.repository);
  if (label && !isSupplier && (isOwnPlace || !written.startsWith("@"))) {
    notes.needless(text, "imports lead to the vendored package");
    return;
  }
  const isVisible = label && (label.repository === "" || isSupplier || module.imported.has(label.repository));
  const wanted = label && formatLabel(label);
  if (isVisible && wanted && !checkLabel(wanted) && (settings.get(["resolve", importPath]) ?? wanted) === wanted) {
    settings.set(["resolve", importPath], wanted);
    notes.carried(`${text}, under [resolve] in ${SETTINGS_FILE}, which holds for every module`);
  } else {
    const hint = `If it still matters, write ${quote(importPath)} = "LABEL" under [resolve] in ${SETTINGS_FILE}.`;
    notes.left(`${text} names a repository that the workspace does not see, or differs from [resolve]`, hint);
  }
}
