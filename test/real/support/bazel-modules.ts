// Stand-ins for the Bazel modules that the tests load, and for those that Bazel itself asks for. Each is a map of files.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { go } from "./corpus.js";

const RULES_GO = resolve("test/real/rules_go");
const RULES_GO_MODULE = 'module(name = "rules_go")\nbazel_dep(name = "rules_cc")\n';
const PUBLIC = 'package(default_visibility = ["//visibility:public"])\n';
const standIn = (name) => readFileSync(resolve("test/real/stand-ins", name));

/** Bazel's own module depends on these, and no test loads them. */
const EMPTY = {
  4: [],
  7: ["apple_support", "buildozer", "protobuf", "rules_java", "rules_license", "rules_proto", "rules_python", "zlib"],
  9: ["apple_support", "buildozer", "protobuf", "rules_java", "rules_license", "rules_python", "zlib"],
};

/** By name, the files of each module that Bazel's release `major` needs before it builds anything. */
export function basicModules(major) {
  return {
    ...Object.fromEntries(EMPTY[major].map((name) => [name, {}])),
    platforms: platforms(),
    rules_cc: rulesCc(major),
    ...(major >= 9 && { rules_shell: rulesShell() }),
  };
}

function platforms() {
  const setting = (name, values) =>
    `${PUBLIC}constraint_setting(name = "${name}")\n` +
    values.map((value) => `constraint_value(name = "${value}", constraint_setting = ":${name}")\n`).join("");
  return {
    "os/BUILD": setting("os", "android freebsd ios linux macos openbsd osx qnx windows".split(" ")),
    "cpu/BUILD": setting("cpu", "aarch64 arm arm64 armv7 mips64 ppc ppc64le riscv64 s390x x86_32 x86_64".split(" ")),
    "host/BUILD": `${PUBLIC}platform(name = "host", constraint_values = ["//os:linux", "//cpu:x86_64"])\n`,
    "host/constraints.bzl": 'HOST_CONSTRAINTS = ["@platforms//os:linux", "@platforms//cpu:x86_64"]\n',
  };
}

function rulesCc(major) {
  const files = { "cc/BUILD": "", "cc/common/BUILD": "" };
  if (major >= 9) {
    const info = 'load("//cc:defs.bzl", _CcInfo = "CcInfo")\nCcInfo = _CcInfo\n';
    return { ...files, "cc/defs.bzl": standIn("cc.bzl"), "cc/common/cc_info.bzl": info };
  }
  const rules = ["cc_binary", "cc_import", "cc_library", "cc_toolchain", "cc_toolchain_suite"];
  return {
    ...files,
    "cc/defs.bzl": rules.map((rule) => `def ${rule}(**attributes):\n    native.${rule}(**attributes)\n`).join(""),
    "cc/common/cc_info.bzl": 'load(":native.bzl", "NativeCcInfo")\nCcInfo = NativeCcInfo\n',
    "cc/common/native.bzl": "NativeCcInfo = CcInfo\n",
  };
}

function rulesShell() {
  return {
    "shell/BUILD": "",
    "shell/sh_binary.bzl": "def sh_binary(name, srcs, **_):\n    native.filegroup(name = name, srcs = srcs)\n",
  };
}

/** A toolchain with the type and the fields of rules_nodejs's, over the Node that runs the tests. */
export function rulesNodejs() {
  return {
    "MODULE.bazel": `module(name = "rules_nodejs")
use_repo_rule("//nodejs:defs.bzl", "node_repository")(name = "node", path = ${JSON.stringify(process.execPath)})
register_toolchains("//nodejs:toolchain")
`,
    "nodejs/defs.bzl": standIn("nodejs.bzl"),
    "nodejs/BUILD": `load(":defs.bzl", "nodejs_toolchain")
${PUBLIC}toolchain_type(name = "toolchain_type")
nodejs_toolchain(name = "node", node = "@node//:bin/node")
toolchain(name = "toolchain", toolchain = ":node", toolchain_type = ":toolchain_type")
`,
  };
}

/** The stand-in rules. Their builder is compiled into `folder`, where the files belong. */
export async function rulesGo(folder) {
  const builder = join(RULES_GO, "builder");
  const goroot = (await go(builder, ["env", "GOROOT"])).trim();
  await go(builder, ["build", `-ldflags=-X main.goroot=${goroot}`, "-o", join(folder, "go/builder"), "."]);
  const archives = "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}";
  // Go 1.26 dropped windows/arm, which rules_go still has.
  const ports = [...(await go(builder, ["tool", "dist", "list"])).trim().split("\n"), "windows/arm"];
  const settings = ports
    .map((port) => port.split("/"))
    .flatMap(([goos, goarch]) => [{ goos }, { goarch }, { goos, goarch }])
    .map(
      (values) =>
        `config_setting(name = "${Object.values(values).join("_")}", define_values = ${JSON.stringify(values)})\n`,
    );
  return {
    "MODULE.bazel": RULES_GO_MODULE,
    "go/BUILD": 'exports_files(["builder", "standard.importcfg"])\n',
    "go/def.bzl": readFileSync(join(RULES_GO, "def.bzl")),
    "go/platform/BUILD": PUBLIC + [...new Set(settings)].join(""),
    "go/standard.importcfg": await go(builder, ["list", "-export", "-f", archives, "std"]),
  };
}

/**
 * Gazelle with a go_deps that makes `repositories` (by name, a map of files), and a go_proto_library that links the
 * protobuf runtime from there, as rules_go's does. Its library has one constant, `Runtime`, which is `protoimpl.Origin`.
 */
export function goDepsModules(repositories) {
  return {
    gazelle: {
      "MODULE.bazel": 'module(name = "gazelle")\nbazel_dep(name = "rules_go")\n',
      BUILD: "",
      "extensions.bzl": standIn("go_deps.bzl"),
      "repositories.bzl": `REPOSITORIES = ${JSON.stringify(repositories)}\n`,
    },
    rules_go: {
      "MODULE.bazel": `${RULES_GO_MODULE}bazel_dep(name = "gazelle")
use_repo(use_extension("@gazelle//:extensions.bzl", "go_deps"), "org_golang_google_protobuf")
`,
      "proto/BUILD": 'exports_files(["generated.go"])\n',
      "proto/generated.go":
        'package api\n\nimport "google.golang.org/protobuf/runtime/protoimpl"\n\nconst Runtime = protoimpl.Origin\n',
      "proto/def.bzl": `load("//go:def.bzl", "go_library")

def go_proto_library(name, **attributes):
    runtime = Label("@org_golang_google_protobuf//runtime/protoimpl:go_default_library")
    go_library(name = name, srcs = [Label(":generated.go")], deps = [runtime], **attributes)
`,
    },
  };
}
