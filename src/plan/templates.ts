import Mustache from "mustache";
import { errorMessage, VendepsError } from "../base/error.js";
import { sortedBy, sortedUnique } from "../base/order.js";
import { closestWord } from "../base/suggest.js";
import { decodeText } from "../base/text.js";
import { moduleLicense, printModuleLicense } from "../license/module-license.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import type { Settings } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { quote } from "../starlark/print.js";
import { moduleKey } from "./actions.js";
import type { NamedFile } from "./inputs.js";
import { managedFolders } from "./layout.js";

/** The names that may stand in a place, each with those that its section adds. */
interface Names {
  readonly [name: string]: Names;
}

const plain = (...names: string[]): Names => Object.fromEntries(names.map((name) => [name, {}]));

const COMMON_NAMES = plain("quote", "rules_go", "vendor_dir");
const MODULE_NAMES: Names = {
  ...plain("kind", "name", "version", "replace", "sum", "folder", "license"),
  patches: plain("."),
  licenses: plain("path", "license"),
  packages: plain("name", "label"),
};

/** Renders a file of `[templates]`. */
export function renderWorkspaceTemplate(
  template: NamedFile,
  workspace: Workspace,
  records: readonly ModuleRecord[],
): string {
  const overrides = new Map(workspace.modules.map((module) => [moduleKey(module), module.license]));
  const viewsOf = (kind: string) =>
    sortedBy(records, moduleKey)
      .filter((record) => record.kind === kind)
      .map((record) => moduleView(workspace, record, overrides.get(moduleKey(record))));
  const kinds = [...workspace.settings.kinds.keys()];
  const view = { modules: viewsOf(GO_KIND), kinds: Object.fromEntries(kinds.map((kind) => [kind, viewsOf(kind)])) };
  const names = ["modules", ...kinds.map((kind) => `kinds.${kind}`)];
  return render(template, workspace.settings, view, Object.fromEntries(names.map((name) => [name, MODULE_NAMES])));
}

/** Renders a custom kind's `build_template` for one module, whose files are given from its root. */
export function renderBuildTemplate(
  template: NamedFile,
  settings: Settings,
  module: Pick<ModuleRecord, "kind" | "name" | "version">,
  files: readonly string[],
): string {
  const { kind, name, version } = module;
  const view = { kind, name, version, folder: folderOf(settings, module), files: sortedUnique(files) };
  return render(template, settings, view, { ...plain(...Object.keys(view)), files: plain(".") });
}

function moduleView(workspace: Workspace, record: ModuleRecord, override: string | undefined): object {
  const { kind, name, version, patches, licenses } = record;
  return {
    kind,
    name,
    version,
    patches,
    licenses,
    replace: record.replace ?? "",
    sum: record.sum ?? "",
    folder: folderOf(workspace.settings, record),
    license: override ?? printModuleLicense(moduleLicense(record, undefined)),
    packages: sortedUnique(record.packages.keys()).map((path) => ({
      name: path,
      label: `//${workspace.settings.vendorDir}/${path}`,
    })),
  };
}

function folderOf(settings: Settings, { kind, name }: Pick<ModuleRecord, "kind" | "name">): string {
  return `${managedFolders(settings).get(kind)}/${name}`;
}

function render(template: NamedFile, settings: Settings, view: object, names: Names): string {
  const { text } = decodeText(template.content, template.name, "template");
  checkNames(parse(text, template.name), { ...COMMON_NAMES, ...names }, text, template.name);
  const common = {
    rules_go: settings.rulesGo,
    vendor_dir: settings.vendorDir,
    quote: () => (section: string, expand: (section: string) => string) => quote(expand(section)),
  };
  return Mustache.render(text, { ...common, ...view }, undefined, { escape: String });
}

function parse(text: string, file: string): Mustache.TemplateSpans {
  try {
    return Mustache.parse(text);
  } catch (error) {
    const [, message = errorMessage(error), offset = "0"] = /^(.*) at (\d+)$/s.exec(errorMessage(error)) ?? [];
    throw new VendepsError("template", message, {
      at: { file, line: lineAt(text, Number(offset)) },
      hint: "Templates are Mustache: each {{#name}} needs its {{/name}}.",
    });
  }
}

/** Mustache renders a name that it does not know as nothing, which would hide a typing mistake. */
function checkNames(spans: Mustache.TemplateSpans, names: Names, text: string, file: string): void {
  const known = Object.keys(names);
  for (const [type, name, start, , children] of spans) {
    if (["name", "&", "#", "^", ">"].includes(type) && (type === ">" || !known.includes(name))) {
      const closest = closestWord(name, known);
      throw new VendepsError("template", type === ">" ? "partials are not supported" : `unknown name "${name}"`, {
        at: { file, line: lineAt(text, start) },
        hint: closest && type !== ">" ? `Did you mean "${closest}"?` : `The names here are: ${known.join(", ")}.`,
      });
    }
    if (Array.isArray(children)) checkNames(children, { ...names, ...names[name] }, text, file);
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, Math.min(offset, text.length - 1)).split("\n").length;
}
