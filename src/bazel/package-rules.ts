// The rules of one Go package.
import { sortedBy, sortedUnique } from "../base/order.js";
import { ALL_PLATFORMS } from "../go/source/platforms.js";
import type { PackageSpec } from "../manifest/deps/spec.js";
import type { Settings } from "../manifest/settings/settings.js";
import { type Call, call, dict, type Fields, type Statement, unlessEmpty } from "../starlark/print.js";
import type { Conditional, Inputs, PackageAnalysis } from "./analyze/analysis.js";
import { isStaticLibrary } from "./cgo/prebuilt-libraries.js";
import type { Dependencies } from "./dependencies.js";
import { aliasNames, targetNames } from "./labels.js";
import { selectList, selectSet } from "./select.js";
import { PUBLIC } from "./visibility.js";

export interface RuleContext {
  readonly settings: Settings;
  /** The compiler option that gives the module's language version. */
  readonly languageOption: string;
  readonly visibility: readonly string[];
  /** The name of the `cc_import` for a library of the module. */
  prebuiltName(library: string): string;
  /** The label of a file of the module, in this BUILD file. */
  labelOf(file: string): string;
}

/** `bazel build //...` then builds a vendored package only for those who need it, on their platform. */
const MANUAL = ["manual"];

/** nogo judges the whole main repository by default, but a finding in vendored code is not the workspace's to mend. */
const NO_NOGO = ["no-nogo"];

const INCLUDES_COMMENT = `Included by C or assembly, and not compiled on their own. They reach the compiler through
embedsrcs, which takes any file and leaves the search path for includes as it is.`;

export function packageRules(goPackage: PackageAnalysis, deps: Dependencies, context: RuleContext): Statement[] {
  const { spec, includes, cgo } = goPackage;
  const names = targetNames(spec);
  const rules: Statement[] = [libraryRule(goPackage, deps, context), ...libraryAliases(spec, context)];
  if (includes.length > 0) {
    const filegroup = call("filegroup", { name: names.includes, srcs: includes.map(context.labelOf) });
    rules.push({ type: "comment", text: INCLUDES_COMMENT }, filegroup);
  }
  for (const path of sortedUnique(cgo?.libraries.map(({ value }) => value) ?? [])) {
    const attribute = isStaticLibrary(path) ? "static_library" : "shared_library";
    rules.push(
      call("cc_import", { name: context.prebuiltName(path), [attribute]: context.labelOf(path), tags: MANUAL }),
    );
  }
  if (goPackage.isCommand) {
    rules.push(
      call("go_binary", {
        name: names.program,
        embed: [`:${names.library}`],
        tags: spec.binary ? NO_NOGO : [...MANUAL, ...NO_NOGO],
        visibility: [PUBLIC],
        deps: selectSet(deps.binary, context.settings.rulesGo),
      }),
    );
  }
  return [...rules, ...testRule(goPackage, deps, context)];
}

/** A package that [resolve] gives another label keeps its own as an alias, so that Bazel links one copy. */
export function substituteRules(spec: PackageSpec, actual: string, context: RuleContext): Call[] {
  const { library, binary } = targetNames(spec);
  const names = new Set([library, binary]);
  return [...[...names].map((name) => alias(name, actual, context)), ...libraryAliases(spec, context)];
}

function libraryAliases(spec: PackageSpec, context: RuleContext): Call[] {
  return aliasNames(spec, context.settings).map((name) => alias(name, `:${targetNames(spec).library}`, context));
}

function alias(name: string, actual: string, { visibility }: RuleContext): Call {
  return call("alias", { name, actual, tags: MANUAL, visibility });
}

function libraryRule(goPackage: PackageAnalysis, deps: Dependencies, context: RuleContext): Call {
  const { spec, srcs, includes, embedsrcs } = goPackage;
  const { rulesGo } = context.settings;
  const names = targetNames(spec);
  const labelled = srcs.map(({ value, platforms }) => ({ value: context.labelOf(value), platforms }));
  const embedded = [...inputLabels(embedsrcs, context), ...(includes.length > 0 ? [`:${names.includes}`] : [])];
  return call("go_library", {
    name: names.library,
    srcs: selectSet(labelled, rulesGo),
    embedsrcs: unlessEmpty(embedded),
    gc_goopts: [context.languageOption],
    importpath: spec.name,
    tags: [...MANUAL, ...NO_NOGO],
    visibility: context.visibility,
    deps: selectSet(deps.library, rulesGo),
    ...cgoFields(goPackage, context),
  });
}

function cgoFields({ spec, cgo }: PackageAnalysis, { settings: { rulesGo }, prebuiltName }: RuleContext): Fields {
  if (!cgo) return {};
  const cdeps: Conditional[] = [
    ...cgo.libraries.map(({ value, platforms }) => ({ value: `:${prebuiltName(value)}`, platforms })),
    ...spec.cdeps.map((value) => ({ value, platforms: ALL_PLATFORMS })),
  ];
  const options = Object.entries(cgo.options).map(
    ([attribute, list]) => [attribute, selectList(list, rulesGo)] as const,
  );
  return { cgo: true, cdeps: selectSet(cdeps, rulesGo), ...Object.fromEntries(options) };
}

/**
 * One rule for internal and external tests. It embeds the library instead of depending on it, so that rules_go
 * recompiles whatever an external test imports that in turn imports the package, as `go test` does.
 */
function testRule({ spec, test }: PackageAnalysis, deps: Dependencies, context: RuleContext): Call[] {
  if (!test || !deps.test) return [];
  const names = targetNames(spec);
  const environment = sortedBy(Object.entries(spec.testEnv), ([name]) => name);
  return [
    call("go_test", {
      name: names.test,
      size: spec.testSize ?? "small",
      srcs: test.srcs.map(context.labelOf),
      data: unlessEmpty(inputLabels(test.data, context)),
      embed: [`:${names.library}`],
      embedsrcs: unlessEmpty(test.embedsrcs.map(context.labelOf)),
      env: environment.length > 0 ? dict(environment) : undefined,
      gc_goopts: [context.languageOption],
      tags: NO_NOGO,
      deps: selectSet(deps.test, context.settings.rulesGo),
    }),
  ];
}

function inputLabels({ files, labels }: Inputs, { labelOf }: RuleContext): string[] {
  return [...new Set([...files.map(labelOf), ...labels])];
}
