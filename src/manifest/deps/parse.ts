// Turns deps.bzl into module specs, or into one error that lists all that is wrong with it.
import type { Location } from "../../base/error.js";
import { cleanRelative, relativeTo } from "../../base/slash-path.js";
import { closestWord } from "../../base/suggest.js";
import { decodeText } from "../../base/text.js";
import { KeepMarks } from "../../starlark/keep.js";
import { parseStarlark } from "../../starlark/parse.js";
import type { Binding, CallNode, StringNode, ValueNode } from "../../starlark/syntax.js";
import { assertNoProblems } from "../file-problems.js";
import {
  type Check,
  checkGlob,
  checkInputNotOverwritten,
  checkInsidePath,
  checkLabel,
  ownedPlaces,
} from "../places.js";
import { SETTINGS_FILE, type Settings } from "../settings/settings.js";
import { CallReader, Findings, NOT_EVALUATED } from "./call-reader.js";
import { DEPS_FILE, type DirectorySpec, GO_KIND, type ModuleSpec, type PackageSpec } from "./spec.js";
import * as values from "./values.js";

/** The fields of each call. Edits add a field to a module at its place in this order. */
export const FIELDS = {
  module: [
    "name",
    "version",
    "replace",
    "sum",
    "link",
    "hold",
    "license",
    "go_version",
    "patches",
    "patch_args",
    "include",
    "exclude",
    "executables",
    "packages",
    "directories",
  ],
  package: [
    "name",
    "build_file",
    "deps",
    "embed",
    "embed_globs",
    "binary",
    "binary_deps",
    "no_tests",
    "test_size",
    "test_data",
    "test_data_globs",
    "test_deps",
    "test_env",
    "cdeps",
    "copts",
    "clinkopts",
  ],
  files: ["name", "exports_files"],
};

/** The original tool had one schema for deps.bzl and its manifest, and ignored these in deps.bzl. */
const IGNORED_FIELDS = ["digest", "patch_digest"];

const NONE: readonly string[] = [];

export function parseDeps(bytes: Buffer, settings: Settings): ModuleSpec[] {
  const findings = new Findings(parseStarlark(decodeText(bytes, DEPS_FILE, "manifest").text, DEPS_FILE));
  const kinds = [GO_KIND, ...settings.kinds.keys()];
  const keep = new KeepMarks(findings.file);
  const owned = ownedPlaces(settings);
  const checkInput: Check = (path) => checkInputNotOverwritten(path, owned);
  const modules = [...findings.distinct(findings.file.assignments).values()].flatMap((list) => {
    if (kinds.includes(list.name)) return new ListReader(list.name, findings, keep, checkInput).read(list);
    const { name, value } = list;
    if (value.type !== "list" || value.items.some((item) => item.type !== "call" || item.name !== "module")) {
      findings.add(list, `${name} is a variable, ${NOT_EVALUATED}`, "Write its value where it is used, and delete it.");
      return [];
    }
    const meant = closestWord(list.name, kinds);
    const hint = `Go modules go in the list "${GO_KIND}"; another needs [kinds.${list.name}] in ${SETTINGS_FILE}.`;
    findings.add(list, `unknown list ${list.name}`, meant ? `Did you mean ${meant}?` : hint);
    return [];
  });
  assertNoProblems("manifest", DEPS_FILE, findings.problems);
  return modules;
}

/** Reads the modules of one kind. */
class ListReader {
  /** Where each name was first listed, and by which module. */
  private readonly listed = new Map<string, { node: StringNode; module: string | undefined }>();

  constructor(
    private readonly kind: string,
    private readonly findings: Findings,
    private readonly keep: KeepMarks,
    private readonly checkInput: Check,
  ) {}

  read({ name, value }: Binding): ModuleSpec[] {
    if (value.type === "list") return value.items.flatMap((item) => this.module(item) ?? []);
    this.findings.wrongType(name, "a list", value, `Write ${name} = [module(...)].`);
    return [];
  }

  private open(node: ValueNode, name: keyof typeof FIELDS, list: string): [CallNode, CallReader] | undefined {
    if (node.type !== "call" || node.name !== name) {
      const fields = name === "module" ? 'name = "...", version = "..."' : 'name = "..."';
      this.findings.wrongType(`an entry of ${list}`, `${name}(...)`, node, `Write ${name}(${fields}).`);
      return undefined;
    }
    const items = name === "module" ? node.items.filter((field) => !IGNORED_FIELDS.includes(field.name)) : node.items;
    return [node, new CallReader(this.findings, { ...node, items }, FIELDS[name], misplacedFieldHint)];
  }

  private module(node: ValueNode): ModuleSpec | undefined {
    const [call, fields] = this.open(node, "module", this.kind) ?? [];
    if (call === undefined || fields === undefined) return undefined;
    const replaceText = fields.string("replace", (text) => values.checkReplacement(text) ?? this.checkFolder(text));
    const replace = replaceText === undefined ? undefined : values.parseReplacement(replaceText);
    const replaceField = fields.field("replace");
    const nameNode = fields.required("name", (text) => values.checkModuleName(text, replaceField !== undefined));
    const name = nameNode?.value;
    if (nameNode) this.claim("module", nameNode, name);
    const isLocal = replace?.type === "folder";
    const version = fields.required("version", (text) => values.checkVersion(text, isLocal ? undefined : name));
    const sum = fields.string("sum", values.checkSum);
    return {
      kind: this.kind,
      name: name ?? "",
      version: version?.value ?? "",
      at: this.findings.file.locate(call.start),
      keep: this.isKept(call),
      sum: isLocal ? undefined : sum,
      replace,
      link: this.link(fields, isLocal || (replaceField !== undefined && replace === undefined)),
      patches: this.patches(fields),
      patchArgs: fields.strings("patch_args"),
      packages: this.packages(fields, name),
      directories: fields.list("directories").flatMap((item) => this.directory(item, name) ?? []),
      include: fields.strings("include", checkGlob),
      exclude: fields.strings("exclude", checkGlob),
      executables: fields.strings("executables", checkGlob),
      goVersion: fields.string("go_version", values.checkGoVersion),
      license: fields.string("license"),
      hold: fields.boolean("hold"),
    };
  }

  private checkFolder(replace: string) {
    return values.parseReplacement(replace).type === "folder" ? this.checkInput(replace) : undefined;
  }

  private checkWorkspaceFile(path: string) {
    if (path.startsWith("//")) return { reason: "is a label", hint: "Give the file's path from the workspace root." };
    return checkInsidePath(path, "the workspace") ?? this.checkInput(path);
  }

  private link(fields: CallReader, mayBeLocal: boolean): boolean {
    const field = fields.field("link");
    if (field === undefined || !fields.boolean("link")) return false;
    if (!mayBeLocal) this.findings.add(field, "link needs a local folder", 'Add replace = "./folder", or delete link.');
    const patches = fields.field("patches")?.value;
    if (patches?.type === "list" && patches.items.length > 0) {
      this.findings.add(field, "a linked module cannot have patches", "Make the change in its folder, or delete link.");
    }
    return true;
  }

  private patches(fields: CallReader): string[] {
    const seen = new Set<string>();
    fields.strings("patches", (path) => {
      const fault = this.checkWorkspaceFile(path);
      const clean = cleanRelative(path) ?? path;
      if (fault === undefined && seen.has(clean)) return { reason: "is listed twice", hint: "Delete one of the two." };
      seen.add(clean);
      return fault;
    });
    return [...seen];
  }

  private packages(fields: CallReader, module: string | undefined): PackageSpec[] {
    const field = fields.field("packages");
    const items = fields.list("packages");
    if (field === undefined || items.length === 0) return [];
    if (this.kind !== GO_KIND) {
      this.findings.add(field, `a module of kind ${this.kind} has no packages`, "Choose its files with include.");
      return [];
    }
    const keepsAll = this.keep.marks(field) || this.keep.follows(field.value.start);
    return items.flatMap((item) => this.package(item, module, keepsAll) ?? []);
  }

  private package(node: ValueNode, module: string | undefined, keep: boolean): PackageSpec | undefined {
    const at = this.findings.file.locate(node.start);
    const checkName: Check = (text) => values.checkMemberName(text, module);
    if (node.type === "string" || node.type === "word") {
      const name = this.claim("package", this.findings.string("package", node, checkName), module);
      return plainPackage(name, at, keep || this.keep.marks(node));
    }
    const [call, fields] = this.open(node, "package", "packages") ?? [];
    if (call === undefined || fields === undefined) return undefined;
    const name = this.claim("package", fields.required("name", checkName), module);
    const checkFile: Check = (path) => values.checkModuleFile(path, relativeTo(name, module ?? ""));
    const buildFile = fields.string("build_file", (path) => this.checkWorkspaceFile(path));
    return {
      name,
      at,
      keep: keep || this.isKept(call),
      buildFile: buildFile && cleanRelative(buildFile),
      deps: fields.strings("deps", values.checkImport),
      embed: fields.strings("embed", checkFile),
      embedGlobs: fields.strings("embed_globs", checkGlob),
      binary: fields.boolean("binary"),
      binaryDeps: fields.strings("binary_deps", values.checkImport),
      noTests: fields.boolean("no_tests"),
      testSize: fields.string("test_size", values.checkTestSize),
      testData: fields.strings("test_data", checkFile),
      testDataGlobs: fields.strings("test_data_globs", checkGlob),
      testDeps: fields.strings("test_deps", values.checkImport),
      testEnv: fields.stringDict("test_env"),
      cdeps: fields.strings("cdeps", checkLabel),
      copts: fields.strings("copts"),
      clinkopts: fields.strings("clinkopts"),
    };
  }

  private directory(node: ValueNode, module: string | undefined): DirectorySpec | undefined {
    const [call, fields] = this.open(node, "files", "directories") ?? [];
    if (call === undefined || fields === undefined) return undefined;
    const nameNode = fields.required("name", (text) => values.checkMemberName(text, module, values.checkDirectoryName));
    const name = this.claim("directory", nameNode, module);
    const folder = relativeTo(name, module ?? "");
    const exportsFiles = fields.strings("exports_files", (path) => values.checkModuleFile(path, folder));
    return { name, at: this.findings.file.locate(call.start), exportsFiles };
  }

  /** Returns the name, having reported it if it was listed before. */
  private claim(what: string, node: StringNode | undefined, module: string | undefined): string {
    if (node === undefined) return "";
    const key = `${what} ${node.value}`;
    const first = this.listed.get(key);
    if (first === undefined) {
      this.listed.set(key, { node, module });
    } else if (first.module === module) {
      const byTidy = key.startsWith("module ") ? " `vendeps tidy` does that for you." : "";
      this.findings.add(
        node,
        `${key} is listed twice`,
        `Merge it with line ${this.findings.lineOf(first.node)}.${byTidy}`,
      );
    } else if (first.module !== undefined && module !== undefined) {
      const hint = `Keep it in one module only; the other entry is on line ${this.findings.lineOf(first.node)}.`;
      this.findings.add(node, `${key} is listed by both ${first.module} and ${module}`, hint);
    }
    return node.value;
  }

  private isKept(call: CallNode): boolean {
    const { keep } = this;
    const marksField = (field: Binding) => field.name !== "packages" && keep.marks(field);
    return keep.marks(call) || keep.follows(call.open) || call.items.some(marksField);
  }
}

function misplacedFieldHint(field: string): string | undefined {
  const owner = Object.entries(FIELDS).find(([, fields]) => fields.includes(field))?.[0];
  return owner && `It is a field of ${owner}().`;
}

/** Spelled out, because spreading defaults into each of thousands of packages is several times slower. */
function plainPackage(name: string, at: Location, keep: boolean): PackageSpec {
  return {
    name,
    at,
    keep,
    buildFile: undefined,
    deps: NONE,
    embed: NONE,
    embedGlobs: NONE,
    binary: false,
    binaryDeps: NONE,
    noTests: false,
    testSize: undefined,
    testData: NONE,
    testDataGlobs: NONE,
    testDeps: NONE,
    testEnv: {},
    cdeps: NONE,
    copts: NONE,
    clinkopts: NONE,
  };
}
