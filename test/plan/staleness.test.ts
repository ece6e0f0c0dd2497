// Changes each setting and each field of deps.bzl. The tree must go stale exactly when a fresh sync would differ.
import { describe, expect, test } from "vitest";
import { MODULE_EFFECTS, PACKAGE_EFFECTS, SETTING_EFFECTS } from "../../src/plan/input-digests.js";
import { goFile, goModule } from "../support/modules.js";
import { depsBzl, listBzl, scenario } from "../support/scenario.js";

const [M, DEP, SCHEMA] = ["example.com/m", "example.com/dep", "example.com/schema"];
const SOURCES = {
  "m.go": goFile("m", DEP),
  "cgo.go": 'package m\n\nimport "C"\n',
  "fast.go": `//go:build fast\n\n${goFile("m", `${DEP}/more`)}`,
  "m_test.go": "package m\n",
  "data.txt": "data\n",
  "extra/extra.go": goFile("extra"),
  "extra/script.sh": "",
  "cmd/main.go": `${goFile("main")}\nfunc main() {}\n`,
};
const MODULES = [
  goModule(`${M}@v1.0.0`, SOURCES),
  goModule(`${M}@v1.1.0`, { ...SOURCES, "new.go": "package m\n" }),
  goModule(`${DEP}@v1.0.0`, { "dep.go": goFile("dep"), "more/more.go": goFile("more"), "spare/s.go": goFile("spare") }),
  goModule(`${SCHEMA}@v1.0.0`, { "a.proto": "", "b.txt": "" }),
  goModule("example.com/other@v1.0.0", { "other.go": goFile("other") }),
];
const FILES = {
  ...Object.fromEntries(Object.entries(SOURCES).map(([path, content]) => [`local/${path}`, content])),
  "m.patch": "--- a/sub/new.go\n+++ b/sub/new.go\n@@ -0,0 +1 @@\n+package m\n",
  "backend/go.mod": "module example.com/app\n\ngo 1.22\n",
  "m.BUILD": "# Ours.\n",
  "list.tmpl": "{{#modules}}{{name}}\n{{/modules}}",
};
const KIND = '[kinds.proto]\ndir = "third_party/proto"\n';

/** The workspace's two files, with `settings` added, and with fields added to the module and one of its packages. */
function filesOf({ settings = "", kind = KIND, module = {}, pkg = {}, edit = (text) => text } = {}) {
  const packages = [
    pkg.name === `${M}/cmd` ? M : { name: M, ...pkg },
    { name: `${M}/cmd`, ...(pkg.name === `${M}/cmd` && pkg) },
  ];
  const dep = { name: DEP, version: "v1.0.0", packages: [DEP, `${DEP}/more`, `${DEP}/spare`] };
  const deps = depsBzl({ name: M, version: "v1.0.0", packages, ...module }, dep);
  return {
    "vendeps.toml": `${settings}\n${kind}`,
    "deps.bzl": edit(deps + listBzl("proto", { name: SCHEMA, version: "v1.0.0" })),
  };
}

const replacing = (from, to) => ({ edit: (text) => text.replace(from, to) });
const LOCAL = { replace: "./local" };
const PATCHED = { patches: ["m.patch"] };
const BINARY = { name: `${M}/cmd`, binary: true };

/** For each key, the workspace after the change, and before it unless that is the plain one. */
const SETTINGS = {
  rulesGo: [{ settings: 'rules_go = "io_bazel_rules_go"' }],
  tests: [{ settings: "tests = false" }],
  tags: [{ settings: 'tags = ["fast"]' }],
  vendorDir: [{ settings: 'vendor_dir = "third_party/go"' }],
  goDefaultLibrary: [{ settings: "go_default_library = true" }],
  goMod: [{ settings: 'go_mod = "backend/go.mod"' }],
  sources: [{ settings: '[sources]\n"corp.test" = "./mirror"' }],
  resolve: [{ settings: `[resolve]\n"${DEP}" = "@dep//:dep"` }],
  allowedLicenses: [{ settings: '[licenses]\nallow = ["ISC"]' }],
  licenseExceptions: [{ settings: '[licenses.exceptions]\n"example.com/x" = { digest = "0" }' }],
  auditIgnores: [{ settings: '[[audit.ignore]]\nid = "GO-1"\nreason = "Unused."' }],
  templates: [{ settings: '[templates]\n"list.txt" = "list.tmpl"' }],
  hooks: [{ settings: '[hooks]\nbefore_init = [["true"]]' }],
  kinds: [{ kind: `${KIND}include = ["*.proto"]\n` }],
};
const MODULE_FIELDS = {
  kind: [{ kind: KIND.replace("proto]", "schemas]"), ...replacing("proto = ", "schemas = ") }],
  name: [replacing(SCHEMA, "example.com/other")],
  version: [{ module: { version: "v1.1.0" } }],
  at: [replacing("go = [", "\n\ngo = [")],
  keep: [replacing("module(", "module(  # keep")],
  sum: [{ module: { sum: MODULES[0].sum } }],
  replace: [{ module: LOCAL }],
  link: [{ module: { ...LOCAL, link: true } }, { module: LOCAL }],
  patches: [{ module: { ...PATCHED, patch_args: ["-p2"] } }, { module: { patch_args: ["-p2"] } }],
  patchArgs: [{ module: { ...PATCHED, patch_args: ["-p2"] } }, { module: PATCHED }],
  packages: [{ module: { packages: [M, `${M}/cmd`, `${M}/extra`] } }],
  directories: [{ module: { directories: [{ name: `${M}/extra`, exports_files: ["script.sh"] }] } }],
  include: [{ module: { include: ["extra/*.sh"] } }],
  exclude: [{ module: { exclude: ["fast.go"] } }],
  executables: [{ module: { executables: ["m.go"] } }],
  goVersion: [{ module: { go_version: "1.18" } }],
  license: [{ module: { license: "ISC" } }],
  hold: [{ module: { hold: true } }],
};
const PACKAGE_FIELDS = {
  name: [replacing(`${M}/cmd`, `${M}/extra`)],
  at: [replacing("package(", "\npackage(")],
  keep: [replacing("package(", "package(  # keep")],
  buildFile: [{ pkg: { build_file: "m.BUILD" } }],
  deps: [{ pkg: { deps: [`${DEP}/spare`] } }],
  embed: [{ pkg: { embed: ["data.txt"] } }],
  embedGlobs: [{ pkg: { embed_globs: ["*.txt"] } }],
  binary: [{ pkg: BINARY }],
  binaryDeps: [{ pkg: { ...BINARY, binary_deps: [`${DEP}/spare`] } }, { pkg: BINARY }],
  noTests: [{ pkg: { no_tests: true } }],
  testSize: [{ pkg: { test_size: "large" } }],
  testData: [{ pkg: { test_data: ["extra/script.sh"] } }],
  testDataGlobs: [{ pkg: { test_data_globs: ["extra/*.sh"] } }],
  testDeps: [{ pkg: { test_deps: [`${DEP}/spare`] } }],
  testEnv: [{ pkg: { test_env: { A: "b" } } }],
  cdeps: [{ pkg: { cdeps: ["//c:lib"] } }],
  copts: [{ pkg: { copts: ["-DA"] } }],
  clinkopts: [{ pkg: { clinkopts: ["-lm"] } }],
};

async function syncedWith(state) {
  const w = await scenario({ modules: MODULES, files: { ...FILES, ...filesOf(state) } });
  await w.ok("sync");
  return w;
}

/** The manifest holds digests of the inputs themselves, so it proves nothing about the output. */
function outputOf(w) {
  const files = Object.entries(w.snapshot()).filter(
    ([path]) => !/^(deps\.bzl|vendeps\.toml)$|manifest\.bzl$/.test(path),
  );
  return JSON.stringify(files);
}

function effectOf(actions) {
  const types = actions.filter((action) => action.module).map(({ type }) => type);
  return types.some((type) => !type.endsWith("BUILD")) ? "sources" : types.length > 0 ? "build" : "none";
}

describe.each([
  ["setting", SETTING_EFFECTS, SETTINGS],
  ["module field", MODULE_EFFECTS, MODULE_FIELDS],
  ["package field", PACKAGE_EFFECTS, PACKAGE_FIELDS],
])("a changed %s", (_, effects, changes) => {
  test.each(Object.entries(effects))("%s rebuilds %s", async (key, effect) => {
    const [after, before] = changes[key];
    const [w, fresh] = await Promise.all([syncedWith(before), syncedWith(after)]);
    const differs = outputOf(w) !== outputOf(fresh);
    w.write(filesOf(after));
    const { actions } = await w.json("status");
    expect(effectOf(actions)).toBe(effect);
    // Two kinds of one content have the same files, and differ only in the manifest.
    expect(actions.length > 0).toBe(differs || key === "kind");
    await w.ok("sync");
    expect(w.snapshot()).toEqual(fresh.snapshot());
  });
});
