// The Go packages that rules_go and Gazelle name in their own rules, and take from go_deps.
//
// Sources: rules_go 0.62.0 (go.mod, proto/BUILD.bazel, proto/wkt/, extras/gomock/BUILD.bazel, go/def.bzl,
// go/private/rules/nogo.bzl, go/tools/builders/BUILD.bazel), and Gazelle's go.mod and BUILD files at 5358a585.
import { joinPath } from "../base/slash-path.js";

export interface LinkedModule {
  readonly path: string;
  /** The lowest version that has the packages below, and that suits the code which the plugins generate. */
  readonly least?: string;
  /** The version in rules_go's go.mod, for a workspace that names none. */
  readonly usual?: string;
}

export interface LinkedPackage {
  readonly name: string;
  readonly module: LinkedModule;
  /** Whether it goes into the program that the rule builds. Otherwise it belongs to a tool that the rule runs. */
  readonly isInProgram: boolean;
}

const PROTOBUF = { path: "google.golang.org/protobuf", least: "v1.33.0", usual: "v1.36.10" };
const OLD_PROTOBUF = { path: "github.com/golang/protobuf", least: "v1.5.4", usual: "v1.5.4" };
const GRPC = { path: "google.golang.org/grpc", least: "v1.32.0", usual: "v1.71.0" };
/** protoc-gen-go-grpc 1.5 generates generic streams. */
const GENERIC_GRPC = { ...GRPC, least: "v1.64.0" };
const GRPC_PLUGIN = { path: "google.golang.org/grpc/cmd/protoc-gen-go-grpc", usual: "v1.5.1" };
const NET = { path: "golang.org/x/net", usual: "v0.41.0" };
const GOGO = { path: "github.com/gogo/protobuf", least: "v1.3.2", usual: "v1.3.2" };
const GENPROTO = { path: "google.golang.org/genproto", usual: "v0.0.0-20250115164207-1a7da9e5054f" };
const MOCK = { path: "github.com/golang/mock", least: "v1.6.0", usual: "v1.7.0-rc.1" };
const TOOLS = { path: "golang.org/x/tools", least: "v0.34.0", usual: "v0.34.0" };

export const PROTOBUF_MODULE = PROTOBUF.path;
export const GRPC_MODULE = GRPC.path;
export const TOOLS_MODULE = TOOLS.path;

/** `folders` are separated by spaces, and "." is the module's root. */
function libraries(module: LinkedModule, folders: string, isInProgram = true): LinkedPackage[] {
  const nameOf = (folder: string) => joinPath(module.path, folder === "." ? "" : folder);
  return folders.split(/\s+/).map((folder) => ({ name: nameOf(folder), module, isInProgram }));
}

const tools = (module: LinkedModule, folders: string) => libraries(module, folders, false);
const below = (folder: string, names: string) => names.replace(/\S+/g, `${folder}/$&`);

const PROTO_RUNTIME = [
  ...libraries(OLD_PROTOBUF, "proto"),
  ...libraries(PROTOBUF, "proto reflect/protoreflect reflect/protoregistry runtime/protoiface runtime/protoimpl"),
];
const KNOWN_TYPES = "anypb apipb durationpb emptypb fieldmaskpb sourcecontextpb structpb timestamppb typepb wrapperspb";
const PROTO = [
  ...PROTO_RUNTIME,
  ...libraries(
    PROTOBUF,
    `${below("types", "descriptorpb gofeaturespb pluginpb")} ${below("types/known", KNOWN_TYPES)}`,
  ),
];
const grpc = (module: LinkedModule) => [...libraries(module, ". codes status"), ...libraries(NET, "context")];

/** What the targets of `@rules_go//proto/wkt` stand for. */
export const WKT_PACKAGES: readonly LinkedPackage[] = [
  ...libraries(OLD_PROTOBUF, below("ptypes", "any duration empty struct timestamp wrappers")),
  ...libraries(OLD_PROTOBUF, "protoc-gen-go/descriptor protoc-gen-go/plugin"),
  ...libraries(GENPROTO, below("protobuf", "api field_mask ptype source_context")),
];

const COMPILERS: ReadonlyMap<string, readonly LinkedPackage[]> = new Map([
  ["go_proto_bootstrap", PROTO_RUNTIME],
  ["go_proto", [...PROTO, ...tools(PROTOBUF, "cmd/protoc-gen-go")]],
  ["go_grpc", [...PROTO, ...grpc(GRPC), ...tools(OLD_PROTOBUF, "protoc-gen-go")]],
  ["go_grpc_v2", [...PROTO, ...grpc(GENERIC_GRPC), ...tools(GRPC_PLUGIN, ".")]],
]);

/** Bazel analyses the default of `compilers` even in a rule that sets `compiler`, so its packages must exist. */
const DEFAULT_COMPILER = (COMPILERS.get("go_proto") ?? []).map((one) => ({ ...one, isInProgram: false }));

/** What a rule with the compiler `@rules_go//proto:NAME` needs. */
export function compilerPackages(name: string): readonly LinkedPackage[] {
  const own = ownPackages(name);
  return own.length === 0 ? own : [...own, ...DEFAULT_COMPILER];
}

function ownPackages(name: string): readonly LinkedPackage[] {
  const [, variant, service] =
    /^(combo|gofast|gogo(?:fast|faster|slick|types)?|gostring)_(proto|grpc)$/.exec(name) ?? [];
  if (variant === undefined) return COMPILERS.get(name) ?? [];
  return [
    ...(variant === "gofast"
      ? PROTO_RUNTIME
      : libraries(GOGO, "gogoproto proto protoc-gen-gogo/descriptor sortkeys types")),
    ...WKT_PACKAGES,
    ...(service === "grpc" ? grpc(GRPC) : []),
    ...tools(GOGO, `protoc-gen-${variant}`),
  ];
}

/** What `gomock` runs unless it is given other tools, and what `@rules_go//extras/gomock` stands for. */
export const GOMOCK_PACKAGES: readonly LinkedPackage[] = tools(MOCK, "gomock mockgen mockgen/model");

/** Gazelle's buildtools generates its parser with this (build/build_defs.bzl), wherever x/tools comes from. */
const GOYACC = tools({ path: TOOLS.path }, "cmd/goyacc");

/** What the nogo program links beside its analyzers, those of `vet = True`, and what the editors' driver uses. */
export const NOGO_PACKAGES: readonly LinkedPackage[] = [
  ...libraries(TOOLS, "go/analysis go/gcexportdata internal/facts"),
  ...GOYACC,
  ...tools(TOOLS, `go/packages ${below("go/analysis/passes", "atomic bools buildtag nilfunc printf")}`),
];

/** The analyzers in rules_go's `TOOLS_NOGO`. */
export const TOOLS_NOGO_PACKAGES: readonly LinkedPackage[] = tools(
  TOOLS,
  below(
    "go/analysis/passes",
    `appends asmdecl assign atomic atomicalign bools buildssa buildtag composite copylock ctrlflow deepequalerrors defers
    directive errorsas findcall framepointer httpresponse ifaceassert inspect loopclosure lostcancel nilfunc nilness printf
    shift sigchanyzer slog sortslice stdmethods stringintconv structtag testinggoroutine tests timeformat unmarshal
    unreachable unsafeptr unusedresult`,
  ),
);

/** What Gazelle itself is built from. A repository that takes the place of one of these must hold its packages. */
export const GAZELLE_PACKAGES: readonly LinkedPackage[] = [
  ...tools({ path: "github.com/bazelbuild/buildtools" }, "build labels tables"),
  ...GOYACC,
  ...tools({ path: "github.com/bmatcuk/doublestar/v4" }, "."),
  ...tools({ path: "github.com/pmezard/go-difflib" }, "difflib"),
  ...tools({ path: "golang.org/x/mod" }, "modfile module semver"),
  ...tools({ path: "golang.org/x/sync" }, "errgroup"),
  ...tools({ path: "golang.org/x/sys" }, "execabs"),
  ...tools({ path: "golang.org/x/tools/go/vcs" }, "."),
];

/** The Go modules that these Bazel modules are, by the name in `bazel_dep`. */
export const GO_MODULES_OF_RULES: ReadonlyMap<string, string> = new Map([
  ["rules_go", "github.com/bazelbuild/rules_go"],
  ["gazelle", "github.com/bazelbuild/bazel-gazelle"],
]);

/** Modules for which go_deps makes a repository whatever the workspace says, because rules_go or Gazelle needs them. */
export const ALWAYS_IN_GO_DEPS: ReadonlySet<string> = new Set([
  ...[PROTOBUF, OLD_PROTOBUF, GRPC, GRPC_PLUGIN, NET, GOGO, GENPROTO, MOCK, TOOLS].map(({ path }) => path),
  ...GAZELLE_PACKAGES.map(({ module }) => module.path),
  "google.golang.org/genproto/googleapis/rpc",
  "google.golang.org/genproto/googleapis/bytestream",
  "golang.org/x/crypto",
  "golang.org/x/text",
  "github.com/google/go-cmp",
  "github.com/fsnotify/fsnotify",
]);
