// Ways to get each hint that names a command. test/cli/hints.test.ts follows them.
import { conflict } from "../conflict.js";
import { advisory, serveVulnDb } from "../vulndb.js";
import { appFiles, goModText, importing, library } from "./go-project.js";

const source = (size, version) => `package lib\n\nconst Version = "${version}"\n\nconst Size = ${size}\n`;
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

const A_FILE = "vendor/example.com/a/lib.go";
const A_VERSION = /(name = "example.com\/a",\n\s*version = )"[^"]*",\n.*sum.*/;
const B_VERSION = /(name = "example.com\/b",\n\s*version = )"[^"]*",\n.*sum.*/;

const edit = (file, from, to) => (w) => w.write({ [file]: w.read(file).replace(from, to) });
const write = (files) => (w) => w.write(files);
const remove = (path) => (w) => w.remove(path);
const run = (line) => (w) => w.ok(...line.split(" "));
const use = (name) => write({ "more.go": importing("main", name) });
const editA = edit(A_FILE, "Size = 1", "Size = 2");
const patchA = [editA, run("patch example.com/a")];
const resolveA = edit(A_FILE, /^<{7}.*^>{7}[^\n]*\n/ms, "const Size = 2\n");
const bump = edit("go.mod", "a v1.0.0", "a v1.1.0");
const hold = edit("deps.bzl", 'version = "v1.0.0",', "$& hold = True,");
const goModVendor = [remove("vendor"), write({ [A_FILE]: "package lib\n", "vendor/modules.txt": "" })];
const foreign = [remove("vendor"), write({ "vendor/theirs.txt": "" })];
const inConflict = (file, from, to) => edit(file, from, (line) => conflict(line, to ?? line));
const vulnerable = (module) => async (w) => {
  w.env.GOVULNDB = (await serveVulnDb([advisory("GO-2026-0001", module, { events: ["+0", "-1.1.0"] })])).url;
};
const BAZEL = { "MODULE.bazel": 'bazel_dep(name = "rules_go", version = "0.50.0")\n' };
const labelling = (label) => write({ "BUILD.bazel": `alias(name = "x", actual = "${label}")\n` });

const onGazelle = (tags = "") =>
  write({
    "MODULE.bazel": `${BAZEL["MODULE.bazel"]}bazel_dep(name = "gazelle", version = "0.40.0")
go_deps = use_extension("@gazelle//:extensions.bzl", "go_deps")
go_deps.from_file(go_mod = "//:go.mod")
${tags}
use_repo(go_deps, "com_example_a")
`,
    "BUILD.bazel": 'alias(name = "x", actual = "@com_example_a//:a")\n',
  });
const fresh = [remove("deps.bzl"), remove("vendor"), remove("vendeps.toml")];
const overriding = (fields) => onGazelle(`go_deps.module_override(path = "example.com/a", ${fields})`);
const A_PATCH = "--- a/lib.go\n+++ b/lib.go\n@@ -4,2 +4,2 @@\n \n-const Size = 1\n+const Size = 2\n";
const localA = [
  write({ "a/go.mod": goModText("a"), "a/lib.go": source(1, "local") }),
  edit("deps.bzl", A_VERSION, '$1"v1.0.0", replace = "./a", license = "MIT",'),
];

const KEEPS_EDIT = { [A_FILE]: "Size = 2" };
const KEEPS_BUMP = { [A_FILE]: "v1.1.0" };

/**
 * By the source file that holds the hint. `after` leads up to `command`, which prints `says`. `follow` has the steps of
 * the hint: a number is the nth `vendeps …` in it, and a function is what it leaves to the user. `keeps` is somebody's
 * work, by file. Afterwards `again`, or else `command`, must no longer print `says`.
 */
export const HINT_CASES = {
  "inspect/drift/drift.ts": [
    { after: [remove("vendor")], command: "check", says: "vendor/ is missing|needs a sync" },
    { after: [write({ "vendor/stray.txt": "" })], command: "check", says: "should not be there" },
    { after: [editA], command: "check", says: "edited by hand" },
    { after: [editA], command: "check", says: "edited by hand", follow: [1], keeps: KEEPS_EDIT },
    { after: [edit("vendor/example.com/a/BUILD.bazel", /$/, "# Ours.\n")], command: "check", says: "edited by hand" },
    { after: [edit(A_FILE, /\n/g, "\r\n")], command: "check", says: "only in line ends" },
    { after: foreign, command: "check", says: "holds files but no" },
    { after: [bump], command: "check", says: "modules.txt needs a sync", keeps: KEEPS_BUMP },
    { after: [inConflict("vendor/manifest.bzl", /^format.*\n/m)], command: "check", says: "merge conflict" },
    {
      after: [...localA, edit("deps.bzl", "license =", "link = True, $&"), run("tidy")],
      command: "check",
      says: "is linked to",
      follow: [edit("deps.bzl", " link = True,", ""), 0],
    },
  ],
  "plan/foreign-files.ts": ["check", "sync"].map((command) => ({
    after: [...patchA, bump, ...goModVendor],
    command,
    says: "holds files but no",
    keeps: { [A_FILE]: source(2, "v1.1.0") },
  })),
  "plan/state/find-manifest.ts": [
    { after: [remove("vendor")], command: "graph", says: "does not exist" },
    { after: [bump, ...goModVendor], command: "graph", says: "does not exist", keeps: KEEPS_BUMP },
  ],
  "inspect/drift/last-edit.ts": [
    { after: [bump], command: "sync", says: "but at v1.1.0", keeps: KEEPS_BUMP },
    { after: [bump], command: "sync", says: "but at v1.1.0", follow: [1], keeps: { "go.mod": "a v1.0.0" } },
    { after: [edit("deps.bzl", A_VERSION, '$1"v1.1.0",')], command: "sync", says: "but at v1.0.0", keeps: KEEPS_BUMP },
    {
      after: [edit("go.mod", /$/, "replace example.com/b => example.com/fork v1.0.0\n")],
      command: "check",
      says: "not replaced in deps.bzl",
      keeps: { "deps.bzl": "example.com/fork@v1.0.0" },
    },
  ],
  "inspect/drift/go-mod-agreement.ts": [
    { after: [edit("go.mod", /.*com\/b.*\n/, "")], command: "check", says: "go.mod does not require it" },
    { after: [edit("go.mod", /$/, "exclude example.com/a v1.0.0\n")], command: "check", says: "go.mod excludes" },
    {
      after: [use("c"), edit("go.mod", /$/, "require example.com/c v1.0.0\n")],
      command: "check",
      says: "go.mod requires",
    },
  ],
  "inspect/drift/after-sync.ts": [
    {
      after: [(w) => w.write({ saved: w.read("deps.bzl"), "deps.bzl": "" })],
      command: "sync",
      says: "lists no module",
      follow: [(w) => w.write({ "deps.bzl": w.read("saved") }), 0],
    },
  ],
  "inspect/graph/unlisted.ts": [
    { after: [use("a/extra")], command: "check", says: "does not list it" },
    { after: [use("c")], command: "check", says: "no module provides it" },
  ],
  "inspect/graph/unused.ts": [
    { after: [run("add example.com/c")], command: "check", says: "nothing uses" },
    {
      after: [write({ "vendeps.toml": "tests = true\n" }), use("tested"), run("tidy")],
      command: "check",
      says: "only the tests of",
      follow: [
        edit("deps.bzl", / {12}"example.com\/tested"/, 'package(name = "example.com/tested", no_tests = True)'),
        0,
      ],
    },
  ],
  "inspect/graph/why.ts": [{ after: [use("c")], command: "why example.com/c", says: "does not list it" }],
  "inspect/labels/dead-labels.ts": [
    { after: [labelling("//vendor/example.com/a/extra")], command: "check", says: "leads nowhere" },
    { after: [labelling("//vendor/example.com/a:go_default_library")], command: "check", says: "leads nowhere" },
    { after: [labelling("//vendor/example.com/a:data.txt")], command: "check", says: "leads nowhere" },
    { after: [write(BAZEL), labelling("@com_example_a//:a")], command: "check", says: "leads nowhere" },
  ],
  "inspect/labels/findings.ts": [
    {
      after: [
        write({
          "MODULE.bazel": `${BAZEL["MODULE.bazel"]}v = use_extension("//vendor:repos.bzl", "vendored")\nuse_repo(v, "org_gone")\n`,
        }),
      ],
      command: "check",
      says: "no such module is vendored",
    },
  ],
  "inspect/licenses/findings.ts": [{ after: [use("odd"), run("tidy")], command: "check", says: "example.com/odd" }],
  "inspect/audit/findings.ts": [
    { after: [vulnerable("example.com/a")], command: "check --audit", says: "GO-2026-0001" },
    {
      after: [vulnerable("example.com/a"), hold],
      command: "check --audit",
      says: "GO-2026-0001",
      follow: [edit("deps.bzl", " hold = True,", ""), 0],
    },
    {
      after: [
        edit("go.mod", /$/, "replace example.com/b => example.com/fork v1.0.0\n"),
        run("tidy"),
        vulnerable("example.com/fork"),
      ],
      command: "check --audit",
      says: "GO-2026-0001",
    },
  ],
  "fetch/vulndb/database.ts": [
    { after: [vulnerable("example.com/c")], command: "audit --offline", says: "without --offline", follow: [0] },
  ],
  "cli/commands/status.ts": [
    { after: [remove(A_FILE)], command: "status", says: "~ example.com/a" },
    { after: foreign, command: "status", says: "holds files but no" },
    { after: [bump, ...goModVendor], command: "status", says: "holds files but no", keeps: KEEPS_BUMP },
  ],
  "cli/commands/verify.ts": [
    { after: [editA], command: "verify", says: "changed: " },
    { after: [bump, ...goModVendor], command: "verify", says: "missing: ", keeps: KEEPS_BUMP },
  ],
  "cli/commands/licenses.ts": [
    { after: [remove("vendor/example.com/a")], command: "licenses --format notices", says: "not synced" },
  ],
  "cli/commands/patch.ts": [
    {
      after: [edit(A_FILE, "package lib\n", importing("lib", "c"))],
      command: "patch example.com/a",
      says: "The edits are still in place",
      follow: [0, 1],
      again: "check",
      keeps: { [A_FILE]: "example.com/c" },
    },
    {
      after: [edit(A_FILE, /\n/g, "\r\n")],
      command: "patch example.com/a",
      says: "puts CRLF",
      follow: [0, write({ [A_FILE]: source(2, "v1.0.0") })],
    },
  ],
  "cli/run-sync.ts": [{ after: [use("c")], command: "tidy --no-sync", says: "Wrote " }],
  "execute/module-changes.ts": [
    { after: [editA], command: "sync", says: "replaced hand edits", follow: [0, 1], keeps: KEEPS_EDIT },
  ],
  "execute/stage/module-source.ts": [
    {
      after: [edit(A_FILE, /^/, "// Ours.\n"), ...patchA, edit("deps.bzl", A_VERSION, '$1"v1.1.0",')],
      command: "sync",
      says: "does not apply",
      keeps: { [A_FILE]: `// Ours.\n${source(2, "v1.1.0")}` },
    },
  ],
  "resolve/carry/patch-report.ts": [
    {
      after: patchA,
      command: "update example.com/a",
      says: "conflicts with",
      follow: [0, resolveA, 1],
      keeps: KEEPS_EDIT,
    },
    {
      after: [...patchA, edit("go.mod", "a v1.0.0", "a v1.2.0"), ...goModVendor],
      command: "tidy",
      says: "conflicts with",
      follow: [0, resolveA, 1],
      keeps: { [A_FILE]: source(2, "v1.2.0") },
    },
  ],
  "inspect/drift/patch-conflicts.ts": [
    {
      after: [...patchA, run("update example.com/a --leave-conflicts")],
      command: "check",
      says: "leaves a conflict",
      follow: [resolveA, 0],
      keeps: KEEPS_EDIT,
    },
  ],
  "resolve/capture/spare-edits.ts": [
    {
      after: [editA, edit("vendor/example.com/b/lib.go", /$/, "// Ours.\n")],
      command: "patch example.com/b",
      says: "left the hand edits",
      again: "check",
      keeps: KEEPS_EDIT,
    },
  ],
  "resolve/capture/edited-module.ts": [
    { after: [remove("vendor")], command: "patch example.com/a", says: "is not vendored", follow: [0, editA] },
  ],
  "bazel/dependencies.ts": [
    {
      after: [edit("deps.bzl", B_VERSION, '$1"v1.1.0",')],
      command: "sync",
      says: "example.com/c",
      keeps: { "deps.bzl": "v1.1.0" },
    },
  ],
  "bazel/analyze/package.ts": [
    {
      after: [edit("deps.bzl", / {12}"example.com\/a",/, '$& "example.com/a/none",')],
      command: "sync",
      says: "a/none",
    },
  ],
  "manifest/deps/values.ts": [
    {
      after: [edit("deps.bzl", B_VERSION, '$1"latest",')],
      command: "sync",
      says: "is not a version",
      follow: [edit("deps.bzl", / {4}module\(\n\s*name = "example.com\/b".*?\n {4}\),\n/s, ""), 0],
    },
  ],
  "manifest/deps/parse.ts": [
    { after: [edit("deps.bzl", / {4}module\(.*?\n {4}\),\n/s, "$&$&")], command: "sync", says: "listed twice" },
  ],
  "manifest/deps/spec.ts": [{ after: [remove("deps.bzl"), remove("vendor")], command: "sync", says: "no deps.bzl" }],
  "migrate/seed.ts": [{ after: [use("c")], command: "init", says: "already has", again: "check" }],
  "go/mod-file.ts": [
    { after: [edit("go.mod", "a v1.0.0", "a v1.1")], command: "sync", says: "go.mod:", keeps: KEEPS_BUMP },
  ],
  "go/sum-file.ts": [
    {
      after: [edit("go.sum", / h1:.*/, "")],
      command: "check",
      says: "must hold a module",
      follow: [edit("go.sum", /.*\n/, ""), 0],
    },
  ],
  "base/conflict.ts": [
    {
      after: [inConflict("go.mod", /.*com\/a .*\n/, "\texample.com/a v1.1.0\n")],
      command: "sync",
      says: "merge-conflict marker",
      keeps: KEEPS_BUMP,
    },
    { after: [inConflict("go.sum", /.*\n/)], command: "check", says: "merge-conflict marker" },
    {
      after: [edit("deps.bzl", "go = [", "<<<<<<< main\n$&")],
      command: "tidy",
      says: "merge-conflict marker",
      follow: [edit("deps.bzl", "<<<<<<< main\n", ""), 0],
    },
  ],
  "resolve/merge/three-way.ts": [
    {
      after: [edit("deps.bzl", /.*packages = .*\n/, `${conflict('license = "MIT",\n', 'license = "ISC",\n')}$&`)],
      command: "tidy",
      says: "MIT in main, but ISC in topic",
      follow: [edit("deps.bzl", /<{7}.*>{7} topic/s, 'license = "MIT",'), 0],
    },
  ],
  "resolve/merge/merge.ts": [
    {
      after: [
        edit(
          "deps.bzl",
          /.*version = .*\n.*sum.*\n/,
          conflict('version = "v1.0.0", hold = True,\n', 'version = "v1.1.0",\n'),
        ),
        bump,
      ],
      command: "tidy",
      says: "on hold at",
      keeps: KEEPS_BUMP,
    },
  ],
  "resolve/merge/unread-uses.ts": [
    {
      after: [write({ "main.go": "" })],
      command: "tidy",
      says: "seem unused",
      follow: [write({ "main.go": START["main.go"] }), 0],
    },
  ],
  "resolve/losses.ts": [
    {
      after: [run("update example.com/a@v1.1.0"), edit("go.mod", "a v1.1.0", "a v1.0.0")],
      command: "add example.com/c",
      says: "was lowered to",
      keeps: { [A_FILE]: "v1.0.0" },
    },
    { after: [hold, bump], command: "tidy", says: "is on hold, but", keeps: { "go.mod": "a v1.0.0" } },
    {
      after: [hold, write({ "main.go": importing("main", "b") })],
      command: "tidy",
      says: "is dropped",
      follow: [0, edit("deps.bzl", / {12}"example.com\/a",/, "$&  # keep"), run("tidy")],
      keeps: { "deps.bzl": "hold = True" },
    },
  ],
  "resolve/load/errors.ts": [
    {
      after: [edit("deps.bzl", / {12}"example.com\/a",/, '$&\n"example.com/a/none",  # keep')],
      command: "tidy",
      says: "has no package",
    },
  ],
  "resolve/versions/advice.ts": [
    { after: [], command: "update example.com/a@v1.1.1", says: "retracted", again: "update example.com/a" },
  ],
  "resolve/versions/query.ts": [
    {
      after: [run("add example.com/c")],
      command: "update example.com/c@none",
      says: "is not a version",
      again: "check",
    },
  ],
  "resolve/tags/custom-tags.ts": [
    {
      after: [use("tagged")],
      command: "tidy",
      says: "these build tags",
      follow: [(w, hint) => w.write({ "vendeps.toml": /tags = \[.*\]/.exec(hint)[0] }), 0],
      keeps: { "deps.bzl": "example.com/c" },
    },
  ],
  "resolve/versions/update-target.ts": [
    {
      after: [...localA, run("tidy")],
      command: "update example.com/a",
      says: "has no versions",
      follow: [edit("a/lib.go", "Size = 1", "Size = 2"), 0],
      again: "check",
      keeps: KEEPS_EDIT,
    },
  ],
  "resolve/load/package-loader.ts": [
    {
      after: [
        use("outer/inner"),
        run("add example.com/outer@v1.0.0"),
        write({ "outer.go": importing("main", "outer") }),
        run("tidy"),
        edit("go.mod", /$/, "require example.com/outer/inner v1.0.0\n"),
      ],
      command: "tidy",
      says: "two modules provide",
    },
  ],
  "resolve/carry/stale-build-files.ts": [
    {
      after: [
        run("add example.com/grows@v1.0.0"),
        write({ "grows.BUILD": 'filegroup(name = "grows", srcs = ["lib.go"])\n' }),
        edit(
          "deps.bzl",
          / {12}"example.com\/grows"/,
          'package(name = "example.com/grows", build_file = "grows.BUILD")',
        ),
      ],
      command: "update example.com/grows",
      says: "its build_file stays",
      follow: [edit("grows.BUILD", '"lib.go"', '$&, "new.go"'), 0],
    },
  ],
  "resolve/remove.ts": [
    {
      after: [
        run("add example.com/c"),
        write({ "vendeps.toml": '[kinds.text]\ndir = "texts"\ninclude = ["*.go"]\n' }),
        run("add --kind text example.com/c"),
      ],
      command: "remove example.com/c",
      says: "listed under both",
    },
  ],
  "patch/sections.ts": [
    {
      after: [...patchA, inConflict("patches/example.com_a.patch", /^@@.*\n/m)],
      command: "sync",
      says: "holds a merge conflict",
      keeps: KEEPS_EDIT,
    },
  ],
  "cli/commands/audit.ts": [
    { after: [vulnerable("example.com/c"), remove("vendor")], command: "audit", says: "is not vendored as" },
  ],
  "manifest/settings/parse.ts": [
    {
      after: [
        use("odd"),
        run("tidy"),
        run("licenses --accept example.com/odd"),
        edit("vendeps.toml", /,?\s*digest = "[^"]*"/, ""),
      ],
      command: "check",
      says: "has no digest",
      follow: [write({ "vendeps.toml": "" }), run("sync"), run("licenses --accept example.com/odd")],
    },
  ],
  "execute/transaction/journal.ts": [
    {
      after: [write({ ".vendeps/transaction/journal.json": '{"format": 1}' })],
      command: "sync",
      says: "is damaged",
      follow: [remove(".vendeps/transaction"), 0],
    },
  ],
  "migrate/outcome.ts": [
    { after: [...fresh, onGazelle()], command: "init", says: "still takes the modules from go_deps", again: "migrate" },
  ],
  "migrate/patches.ts": [
    {
      after: [...fresh, overriding('patch_cmds = ["true"]')],
      command: "migrate",
      says: "runs no patch_cmds",
      follow: [editA, 0, edit("MODULE.bazel", /patch_cmds = .*\]/, "")],
      keeps: KEEPS_EDIT,
    },
    {
      after: [...fresh, overriding('patches = ["@other//:a.patch"], patch_strip = 1')],
      command: "migrate",
      says: "does not hold",
      follow: [write({ "a.patch": A_PATCH }), edit("MODULE.bazel", "@other", ""), 0],
      keeps: KEEPS_EDIT,
    },
  ],
  "migrate/carry.ts": [
    {
      after: [...fresh, write({ "a.patch": A_PATCH }), overriding("patches = PATCHES, patch_strip = 1")],
      command: "migrate",
      says: "cannot be read",
      follow: [edit("MODULE.bazel", "PATCHES", '["//:a.patch"]'), 0],
      keeps: KEEPS_EDIT,
    },
  ],
  "migrate/module-file.ts": [
    {
      after: [...fresh, onGazelle("go_deps.module_override(path = PATH)")],
      command: "migrate",
      says: "from_file stays",
      follow: [edit("MODULE.bazel", /go_deps.module_override.*/, ""), 0],
    },
  ],
};

/** The other source files that name a command, by the reason why no case follows it. */
export const NOT_FOLLOWED = {
  "the command only informs": [
    "cli/run-migration.ts",
    "execute/git-ignored.ts",
    "execute/transaction/undo.ts",
    "inspect/graph/synced-graph.ts",
    "inspect/licenses/accept.ts",
    "inspect/typed-name.ts",
    "manifest/settings/initial.ts",
    "resolve/update.ts",
    "review/markdown-report.ts",
  ],
  "the user has to choose its arguments": [
    "execute/stage/idle-patches.ts",
    "migrate/sources.ts",
    "patch/patch-file.ts",
    "resolve/gomod/placeholders.ts",
  ],
  "it needs go, git or another kind of disk": [
    "execute/case-clashes.ts",
    "fetch/zip/archive.ts",
    "resolve/gomod/edits.ts",
    "resolve/init.ts",
    "review/review.ts",
    "review/vendored-tree.ts",
  ],
  "it is a plain sync, of a linked file or of an earlier release's tree": [
    "execute/stage/sources.ts",
    "inspect/licenses/describe-unknown.ts",
    "inspect/unbuildable.ts",
  ],
};
