// The rules of one Go package.
import { sortedBy, sortedUnique } from "../base/order.js";
import { ALL_PLATFORMS } from "../go/source/platforms.js";
import type { PackageSpec } from "../manifest/deps/spec.js";
import type { Settings } from "../manifest/settings/settings.js";
import { type Call, call, dict, type Fields, type Statement, unlessEmpty } from "../starlark/print.js";
import type { Conditional, Inputs, PackageAnalysis } from "./analyze/analysis.js";
import { isStaticLibrary } from "./cgo/prebuilt-libraries.js";
import type { Dependencies } from "./dependencies.js";
import { DEFAULT_LIBRARY, targetNames, visibilityOf } from "./labels.js";
import { selectList, selectSet } from "./select.js";

export interface RuleContext {
  readonly settings: Settings;
  /** The compiler option that gives the module's language version. */
  readonly languageOption: string;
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
  const rules: Statement[] = [libraryRule(goPackage, deps, context), ...defaultLibrary(spec, context.settings)];
  if (includes.length > 0) {
    const filegroup = call("filegroup", { name: names.includes, srcs: includes.map(context.labelOf) });
    rules.push({ type: "comment", text: INCLUDES_COMMENT }, filegroup);
  }
  for (const path of sortedUnique(cgo?.libraries.map(({ value }) => value) ?? [])) {
    const attribute = isStaticLibrary(path) ? "static_library" : "shared_library";
    rules.push(call("cc_import", { name: prebuiltName(path), [attribute]: context.labelOf(path), tags: MANUAL }));
  }
  if (spec.binary) {
    rules.push(
      call("go_binary", {
        name: names.binary,
        embed: [`:${names.library}`],
        tags: NO_NOGO,
        visibility: ["//visibility:public"],
        deps: selectSet(deps.binary, context.settings.rulesGo),
      }),
    );
  }
  return [...rules, ...testRule(goPackage, deps, context)];
}

/** A package that [resolve] gives another label keeps its own as an alias, so that Bazel links one copy. */
export function substituteRules(spec: PackageSpec, actual: string, settings: Settings): Call[] {
  const { library, binary } = targetNames(spec);
  const aliases = [...new Set([library, binary])].map((name) => alias(name, actual, spec, settings));
  return [...aliases, ...defaultLibrary(spec, settings)];
}

function defaultLibrary(spec: PackageSpec, settings: Settings): Call[] {
  const { library, binary } = targetNames(spec);
  const isWanted = settings.goDefaultLibrary && binary !== DEFAULT_LIBRARY;
  return isWanted ? [alias(DEFAULT_LIBRARY, `:${library}`, spec, settings)] : [];
}

function alias(name: string, actual: string, spec: PackageSpec, { vendorDir }: Settings): Call {
  return call("alias", { name, actual, tags: MANUAL, visibility: [visibilityOf(vendorDir, spec.name)] });
}

function libraryRule(goPackage: PackageAnalysis, deps: Dependencies, context: RuleContext): Call {
  const { spec, srcs, includes, embedsrcs } = goPackage;
  const { rulesGo, vendorDir } = context.settings;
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
    visibility: [visibilityOf(vendorDir, spec.name)],
    deps: selectSet(deps.library, rulesGo),
    ...cgoFields(goPackage, rulesGo),
  });
}

function cgoFields({ spec, cgo }: PackageAnalysis, rulesGo: string): Fields {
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
      tags: NO_NOGO,
      deps: selectSet(deps.test, context.settings.rulesGo),
    }),
  ];
}

/** Made from the whole path, because the libraries of several platforms often share a file name. */
function prebuiltName(path: string): string {
  return `prebuilt/${path}`;
}

function inputLabels({ files, labels }: Inputs, { labelOf }: RuleContext): string[] {
  return [...new Set([...files.map(labelOf), ...labels])];
}
