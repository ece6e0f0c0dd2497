// The modules, the workspace and the steps from which the cases of hints are made.
import { expect } from "vitest";
import { loadWorkspace } from "../../../src/manifest/load-workspace.js";
import { parseManifest } from "../../../src/manifest/record/file.js";
import { selectionDigest } from "../../../src/plan/input-digests.js";
import { conflict } from "../conflict.js";
import { proxyFiles } from "../modules.js";
import { advisory, serveVulnDb } from "../vulndb.js";
import { rule } from "./go-deps.js";
import { appFiles, goModText, importing, library } from "./go-project.js";

export const source = (size, version) => `package lib\n\nconst Version = "${version}"\n\nconst Size = ${size}\n`;
const versionOfA = (version, size = 1, options = {}) =>
  library(`a@${version}`, {
    files: { "lib.go": source(size, version), "data.txt": "" },
    packages: { extra: [] },
    ...options,
  });

export const MODULES = [
  versionOfA("v1.0.0"),
  versionOfA("v1.1.0"),
  versionOfA("v1.1.1"),
  versionOfA("v1.2.0", 3, { rest: "retract v1.1.1" }),
  ...["b@v1.0.0", "c@v1.0.0", "fork@v1.0.0", "fork@v1.1.0"].map((id) => library(id)),
  library("b@v1.1.0", { imports: ["c"], requires: ["c@v1.0.0"] }),
  library("outer@v1.0.0", { packages: { inner: [] } }),
  library("outer@v1.1.0"),
  library("outer/inner@v1.0.0"),
  library("grows@v1.0.0"),
  library("grows@v1.1.0", { files: { "new.go": "package lib\n" } }),
  library("odd@v1.0.0", { files: { LICENSE: "Ask us first.\n" } }),
  library("tested@v1.0.0", { requires: ["c@v1.0.0"], files: { "lib_test.go": importing("lib", "c") } }),
  library("tagged@v1.0.0", {
    requires: ["c@v1.0.0"],
    files: { "x.go": `//go:build fast\n\n${importing("lib", "c")}` },
  }),
];

/** Each case starts from these files, after `vendeps init`. */
export const START = appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"]);

export const A_FILE = "vendor/example.com/a/lib.go";
export const A_VERSION = /(name = "example.com\/a",\n\s*version = )"[^"]*",\n.*sum.*/;
export const B_VERSION = /(name = "example.com\/b",\n\s*version = )"[^"]*",\n.*sum.*/;

export const edit = (file, from, to) => (w) => w.write({ [file]: w.read(file).replace(from, to) });
export const write = (files) => (w) => w.write(files);
export const remove = (path) => (w) => w.remove(path);
export const run = (line) => (w) => w.ok(...line.split(" "));
export const use = (name) => write({ "more.go": importing("main", name) });
export const editA = edit(A_FILE, "Size = 1", "Size = 2");
export const patchA = [editA, run("patch example.com/a")];
export const resolveA = edit(A_FILE, /^<{7}.*^>{7}[^\n]*\n/ms, "const Size = 2\n");
export const bump = edit("go.mod", "a v1.0.0", "a v1.1.0");
export const hold = edit("deps.bzl", 'version = "v1.0.0",', "$& hold = True,");
export const goModVendor = [remove("vendor"), write({ [A_FILE]: "package lib\n", "vendor/modules.txt": "" })];
export const foreign = [remove("vendor"), write({ "vendor/theirs.txt": "" })];
export const inConflict = (file, from, to) => edit(file, from, (line) => conflict(line, to ?? line));
export const vulnerable =
  (module, events = ["+0", "-1.1.0"]) =>
  async (w) => {
    w.env.GOVULNDB = (await serveVulnDb([advisory("GO-2026-0001", module, { events })])).url;
  };
export const BAZEL = { "MODULE.bazel": 'bazel_dep(name = "rules_go", version = "0.50.0")\n' };
export const labelling = (label) => write({ "BUILD.bazel": `alias(name = "x", actual = "${label}")\n` });

export const onGazelle = (tags = "") =>
  write({
    "MODULE.bazel": `${BAZEL["MODULE.bazel"]}bazel_dep(name = "gazelle", version = "0.40.0")
go_deps = use_extension("@gazelle//:extensions.bzl", "go_deps")
go_deps.from_file(go_mod = "//:go.mod")
${tags}
use_repo(go_deps, "com_example_a")
`,
    "BUILD.bazel": 'alias(name = "x", actual = "@com_example_a//:a")\n',
  });
export const fresh = [remove("deps.bzl"), remove("vendor"), remove("vendeps.toml")];
export const overriding = (fields) => onGazelle(`go_deps.module_override(path = "example.com/a", ${fields})`);
export const A_PATCH = "--- a/lib.go\n+++ b/lib.go\n@@ -4,2 +4,2 @@\n \n-const Size = 1\n+const Size = 2\n";
export const localA = [
  write({ "a/go.mod": goModText("a"), "a/lib.go": source(1, "local") }),
  edit("deps.bzl", A_VERSION, '$1"v1.0.0", replace = "./a", license = "MIT",'),
];

export const KEEPS_EDIT = { [A_FILE]: "Size = 2" };
export const KEEPS_BUMP = { [A_FILE]: "v1.1.0" };

/** Runs the hint's nth command with what it leaves to the user put in. */
export const filled = (index, blank, text) => (_, hint) => hint.run(hint.take(index).replace(blank, text));

/** Runs the hint's nth command, which only informs, and then the command `next`, with the `answer` in it for "$1". */
export const asking = (index, answer, next) => async (w, hint) => {
  const { stdout, code } = await w.run(...hint.take(index).split(" ").slice(1));
  expect(code).not.toBe(2);
  expect(stdout).toMatch(answer);
  const [whole, found = whole] = answer.exec(stdout);
  await (typeof next === "string" ? run(next.replace("$1", found))(w) : next?.(w, found));
};

export const MANY = Array.from({ length: 13 }, (_, index) => `many${index}`);
export const usingMany = (version) =>
  write(
    appFiles(
      MANY,
      MANY.map((name) => `${name}@${version}`),
    ),
  );
export const serving =
  (...modules) =>
  (w) =>
    Object.assign(w.served, proxyFiles(modules));
export const withMany = [
  serving(...MANY.flatMap((name) => [library(`${name}@v1.0.0`), library(`${name}@v1.1.0`)])),
  usingMany("v1.0.0"),
  run("tidy"),
];

export const append = (file, text) => edit(file, /$/, text);
export const keepOurs = (file) => edit(file, /^<{7}[^\n]*\n(.*?)^={7}\n.*?^>{7}[^\n]*\n/ms, "$1");
export const migrated = [...fresh, onGazelle(), run("migrate")];
export const linking = (...labels) => write({ "BUILD.bazel": rule("go_binary", "app", labels) });

/** Changes what the manifest records of the one module, and signs it as the first release did. */
export const asFirstRelease =
  (name, change = (text) => text) =>
  (w) => {
    const workspace = loadWorkspace(w.root);
    const digest = (rules) => {
      const isIt = (one) => one.name === name;
      const record = parseManifest(Buffer.from(w.read("vendor/manifest.bzl")), "manifest.bzl").modules.find(isIt);
      return selectionDigest(workspace.modules.find(isIt), workspace.settings, record, rules);
    };
    const now = digest();
    w.write({ "vendor/manifest.bzl": change(w.read("vendor/manifest.bzl")) });
    edit("vendor/manifest.bzl", now, digest(1))(w);
  };
