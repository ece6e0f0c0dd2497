// What the workspace's rules make rules_go and Gazelle link, though no label in the workspace names it.
import { readBazelModule } from "../../manifest/bazel-module/read.js";
import type { FoundLabel } from "../../manifest/own-code/starlark-summary.js";
import type { Workspace } from "../../manifest/workspace.js";
import {
  compilerPackages,
  GAZELLE_PACKAGES,
  GOMOCK_PACKAGES,
  GRPC_MODULE,
  type LinkedPackage,
  NOGO_PACKAGES,
  PROTOBUF_MODULE,
  TOOLS_MODULE,
  TOOLS_NOGO_PACKAGES,
  WKT_PACKAGES,
} from "../../repos/linked.js";
import { argumentNamed, type FoundCall } from "../../starlark/find-calls.js";
import { parseLabel } from "../../starlark/label.js";
import type { StarlarkSources } from "./starlark-sources.js";

/** Its `rule` brings the packages in. */
export interface Link extends Pick<FoundLabel, "file" | "rule" | "ruleStart"> {
  readonly packages: readonly LinkedPackage[];
  /** The rule depends on another Bazel module, which may or may not link them. */
  readonly isGuess: boolean;
}

/** `isKnown` tells whether go.mod or deps.bzl names a module. */
export function findLinks(
  workspace: Workspace,
  sources: StarlarkSources,
  labels: readonly FoundLabel[],
  isKnown: (module: string) => boolean,
): Link[] {
  const { rulesGo } = workspace.settings;
  const { dependencies } = readBazelModule(workspace.read);
  const others = new Set([...dependencies.values()].map(({ name }) => name).filter((name) => name !== rulesGo));
  const suppliers = new Set([...workspace.settings.resolve.values()].map((label) => parseLabel(label)?.repository));
  const gazelle = dependencies.get("gazelle")?.name;
  // Which compilers another Bazel module uses cannot be seen from here, so any of the usual ones may be.
  const protos = isKnown(GRPC_MODULE) ? ["go_proto", "go_grpc", "go_grpc_v2"] : ["go_proto"];
  const foreignProtos = isKnown(PROTOBUF_MODULE) ? protos.flatMap(compilerPackages) : [];
  const ofGazelle = gazelle ? GAZELLE_PACKAGES.filter(({ module }) => isKnown(module.path)) : [];
  const ofSupplier = [...foreignProtos, ...ofGazelle];

  function ofLabel({ repository, bazelPackage, target, attribute }: FoundLabel): readonly LinkedPackage[] {
    if (repository === rulesGo) {
      if (bazelPackage === "proto") return compilerPackages(target);
      return bazelPackage === "proto/wkt" ? WKT_PACKAGES : bazelPackage === "extras/gomock" ? GOMOCK_PACKAGES : [];
    }
    if (!others.has(repository) || attribute !== "deps") return [];
    if (suppliers.has(repository)) return repository === gazelle ? ofGazelle : ofSupplier;
    return /_go_(?:proto|grpc)$/.test(target) ? foreignProtos : [];
  }

  function ofCall(call: FoundCall): readonly LinkedPackage[] {
    const has = (name: string) => argumentNamed(call, name) !== undefined;
    if (call.receiver !== undefined || !(has("name") || has("**"))) return [];
    if (call.name === "gomock") return has("mockgen_tool") ? [] : GOMOCK_PACKAGES;
    if (call.name === "nogo") return isKnown(TOOLS_MODULE) ? nogoPackages(call, sources) : [];
    if (has("compilers") || has("compiler")) return [];
    return (call.name === "go_grpc_library" ? ["go_proto", "go_grpc_v2"] : ["go_proto"]).flatMap(compilerPackages);
  }

  const links = sources.calls(/^(?:gomock|nogo|go_grpc_library|go_proto_library)$/).map(({ source, call }): Link => {
    return { file: source.file, rule: call.name, ruleStart: call.start, packages: ofCall(call), isGuess: false };
  });
  for (const label of labels) {
    const { file, rule, ruleStart, repository } = label;
    const packages = repository === "" ? [] : ofLabel(label);
    if (packages.length > 0) links.push({ file, rule, ruleStart, packages, isGuess: repository !== rulesGo });
  }
  return links.filter(({ packages }) => packages.length > 0);
}

/** With none but rules_go's own analyzers, the nogo program holds nothing of the workspace's. */
function nogoPackages(call: FoundCall, sources: StarlarkSources): readonly LinkedPackage[] {
  const deps = argumentNamed(call, "deps")?.tokens ?? [];
  if (deps.every(({ text }) => /^(?:TOOLS_NOGO|[[\]+,])$/.test(text))) return [];
  return sources.all.some(({ namesToolsNogo }) => namesToolsNogo)
    ? [...NOGO_PACKAGES, ...TOOLS_NOGO_PACKAGES]
    : NOGO_PACKAGES;
}
