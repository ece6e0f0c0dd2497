// Ways to get each hint that names a command and needs only Node. `followHints` explains the fields.
import fs from "node:fs";
import { vi } from "vitest";
import { conflict } from "../conflict.js";
import { GO_DEPS, moduleWith } from "./go-deps.js";
import { importing, library } from "./go-project.js";
import {
  A_FILE,
  A_PATCH,
  A_VERSION,
  append,
  asFirstRelease,
  asking,
  B_VERSION,
  BAZEL,
  bump,
  edit,
  editA,
  filled,
  foreign,
  fresh,
  goModVendor,
  hold,
  inConflict,
  KEEPS_BUMP,
  KEEPS_EDIT,
  keepOurs,
  labelling,
  linking,
  localA,
  migrated,
  onGazelle,
  overriding,
  patchA,
  remove,
  resolveA,
  run,
  START,
  serving,
  source,
  use,
  usingMany,
  vulnerable,
  withMany,
  write,
} from "./hint-steps.js";

/** As git commits it from a disk that ignores case. */
function moveTables(w) {
  fs.renameSync(w.path("vendor/example.com/acme/tables"), w.path("vendor/example.com/Acme/tables"));
  w.remove("vendor/example.com/acme");
}

/** As if the last command had been killed just before its end. */
function unfinished(w) {
  const [entry] = fs.readdirSync(w.path(".vendeps/history"));
  fs.renameSync(w.path(`.vendeps/history/${entry}`), w.path(".vendeps/transaction"));
}

/** Until `vi.restoreAllMocks`, each zip that is put into the cache loses its content. */
function failingDisk() {
  const { renameSync } = fs;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    renameSync(from, to);
    const zip = fs.statSync(to).isDirectory() && fs.readdirSync(to).find((name) => name.endsWith("zip"));
    if (zip) fs.writeFileSync(`${to}/${zip}`, "");
  });
}

const PROTOBUF = "google.golang.org/protobuf";
const KNOWN_TYPES = "any api duration empty fieldmask sourcecontext struct timestamp type wrappers".split(" ");
const servingProtobuf = serving(
  moduleWith(
    `${PROTOBUF}@v1.36.10`,
    [
      ..."proto reflect/protoreflect reflect/protoregistry runtime/protoiface runtime/protoimpl".split(" "),
      ..."types/descriptorpb types/gofeaturespb types/pluginpb".split(" "),
      ...KNOWN_TYPES.map((name) => `types/known/${name}pb`),
    ],
    ["cmd/protoc-gen-go"],
  ),
  moduleWith("github.com/golang/protobuf@v1.5.4", ["proto"]),
);
const withProtoRule = append("BUILD.bazel", 'go_proto_library(name = "api")\n');
const linkingProtobuf = [linking(":api", `//vendor/${PROTOBUF}/proto`), withProtoRule];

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
    {
      after: [
        serving(library("Acme/pipes@v1.0.0"), library("acme/tables@v1.0.0")),
        run("add example.com/Acme/pipes example.com/acme/tables"),
        moveTables,
      ],
      command: "check",
      says: "must be spelled",
    },
  ],
  "plan/foreign-files.ts": [
    ...["check", "sync"].map((command) => ({
      after: [...patchA, bump, ...goModVendor],
      command,
      says: "holds files but no",
      keeps: { [A_FILE]: source(2, "v1.1.0") },
    })),
    {
      after: foreign,
      command: "sync",
      says: "holds files but no",
      follow: [run("sync --force"), run("check"), 0],
      again: "config",
      unsynced: true,
      keeps: { "vendor/theirs.txt": "" },
    },
  ],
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
    {
      after: [...withMany, usingMany("v1.1.0")],
      command: "sync",
      says: "disagree on 8 more",
      keeps: { "deps.bzl": "v1.1.0" },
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
  "inspect/graph/why.ts": [
    { after: [use("c")], command: "why example.com/c", says: "does not list it" },
    { after: [run("add example.com/c")], command: "why example.com/c", says: "Nothing uses", again: "check --strict" },
  ],
  "inspect/labels/dead-labels.ts": [
    { after: [labelling("//vendor/example.com/a/extra")], command: "check", says: "leads nowhere" },
    { after: [labelling("//vendor/example.com/a:go_default_library")], command: "check", says: "leads nowhere" },
    { after: [labelling("//vendor/example.com/a:data.txt")], command: "check", says: "leads nowhere" },
    { after: [write(BAZEL), labelling("@com_example_a//:a")], command: "check", says: "leads nowhere" },
    {
      after: [
        serving(library("rules@v1.0.0", { files: { "defs.bzl": "X = 1\n" } })),
        ...migrated,
        use("rules"),
        run("tidy"),
        write({ "BUILD.bazel": 'load("@com_example_rules//:defs.bzl", "X")\n' }),
      ],
      command: "check",
      says: "leads nowhere",
      follow: [(w, hint) => edit("BUILD.bazel", /@[^"]*/, /Load (\S+)/.exec(hint.text)[1])(w), 0],
      keeps: { "vendor/example.com/rules/defs.bzl": "X = 1" },
    },
    { after: [...migrated, labelling("@com_example_b//:b")], command: "check", says: "no use_repo names" },
    {
      after: [labelling("//vendor/example.com/a:other")],
      command: "check",
      says: "has no target other",
      follow: [(w, hint) => labelling(/Write (\S+)/.exec(hint.text)[1])(w), 0],
    },
    {
      after: [...migrated, labelling("@com_example_a//:other")],
      command: "check",
      says: "has no target other",
      follow: [(w, hint) => append("MODULE.bazel", /vendored.alias\(.*\)/.exec(hint.text)[0])(w), 0],
    },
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
    {
      after: [...migrated, append("MODULE.bazel", `${GO_DEPS}use_repo(go_deps, "com_example_b")\n`)],
      command: "check",
      says: "no longer makes it",
    },
    { after: [onGazelle(), edit("MODULE.bazel", /.*from_file.*/, "")], command: "check", says: "no longer makes it" },
    {
      after: [...migrated, append("MODULE.bazel", 'use_repo(vendored, "com_example_a")\n')],
      command: "check",
      says: "twice",
    },
    {
      after: [
        servingProtobuf,
        ...migrated,
        ...linkingProtobuf,
        run("tidy"),
        edit("deps.bzl", /.*types\/known\/anypb.*\n/, ""),
        run("sync"),
      ],
      command: "check",
      says: "a rule here needs",
    },
    {
      after: [servingProtobuf, ...migrated, run(`add ${PROTOBUF}/proto`), ...linkingProtobuf],
      command: "check",
      says: "links two copies",
    },
    {
      after: [onGazelle(), linking("@com_example_a//:a", "//vendor/example.com/a")],
      command: "check",
      says: "links two copies",
    },
    {
      after: [
        write({ WORKSPACE: 'go_repository(name = "com_example_a", importpath = "example.com/a")\n' }),
        linking("@com_example_a//:a", "//vendor/example.com/a"),
      ],
      command: "check",
      says: "links two copies",
      follow: [(w, hint) => w.write({ "vendeps.toml": `[resolve]\n${/Add (.*) under/.exec(hint.text)[1]}\n` }), 0],
    },
    {
      after: [
        ...migrated,
        write({ "a.patch": A_PATCH }),
        append(
          "MODULE.bazel",
          `${GO_DEPS}go_deps.module_override(path = "example.com/a", patches = ["//:a.patch"], patch_strip = 1)\n`,
        ),
      ],
      command: "check",
      says: "reach only go_deps's copy",
      keeps: KEEPS_EDIT,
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
    {
      after: [...withMany, remove("vendor/example.com")],
      command: "status",
      says: "and 1 more",
      follow: [asking(0, /(?:^GenerateBUILD example.com\/many.*){13}/ms), 1],
    },
  ],
  "cli/commands/verify.ts": [
    { after: [editA], command: "verify", says: "changed: " },
    { after: [bump, ...goModVendor], command: "verify", says: "missing: ", keeps: KEEPS_BUMP },
  ],
  "cli/commands/licenses.ts": [
    { after: [remove("vendor/example.com/a")], command: "licenses --format notices", says: "not synced" },
    {
      after: [use("odd"), run("tidy")],
      command: "licenses --accept",
      says: "go together",
      follow: [filled(0, "NAME...", "example.com/odd")],
      again: "check",
    },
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
    {
      after: [append("vendor/example.com/a/BUILD.bazel", "# Ours.\n")],
      command: "sync",
      says: "replaced hand edits",
      again: "status",
      unsynced: true,
      keeps: { "vendor/example.com/a/BUILD.bazel": "# Ours." },
    },
    {
      after: [write({ "vendor/notes.txt": "Ours." })],
      command: "sync",
      says: "which no module in deps.bzl has",
      again: "status",
      unsynced: true,
      keeps: { "vendor/notes.txt": "Ours." },
    },
    {
      after: [editA, remove("vendor/manifest.bzl")],
      command: "tidy",
      says: "may have held hand edits",
      again: "status",
      unsynced: true,
      keeps: KEEPS_EDIT,
    },
    {
      after: [editA, remove("vendor/manifest.bzl")],
      command: "tidy",
      says: "may have held hand edits",
      follow: [editA, filled(1, "MODULE", "example.com/a")],
      keeps: KEEPS_EDIT,
    },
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
    {
      after: patchA,
      command: "update example.com/a --leave-conflicts",
      says: "v1.2.0 here",
      follow: [resolveA, 0],
      keeps: { [A_FILE]: source(2, "v1.2.0") },
    },
    {
      after: patchA,
      command: "update example.com/a --leave-conflicts",
      says: "v1.2.0 here",
      follow: [1],
      again: "sync",
      keeps: { [A_FILE]: source(2, "v1.0.0") },
    },
    {
      after: patchA,
      command: "update",
      says: "so that module stays",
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
    {
      after: [editA, edit("deps.bzl", A_VERSION, '$1"v1.1.0",'), bump],
      command: "patch example.com/a",
      says: "is out of date",
      follow: [0, editA],
      keeps: { [A_FILE]: source(2, "v1.1.0") },
    },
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
  "cli/session.ts": [{ after: [remove("deps.bzl"), remove("vendor")], command: "sync", says: "no deps.bzl" }],
  "migrate/seed.ts": [
    { after: [use("c")], command: "init", says: "already has", again: "check" },
    { after: [remove("vendor")], command: "init", says: "already has", follow: [1], again: "check" },
  ],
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
    {
      after: [write({ "main.go": importing("main") })],
      command: "tidy",
      says: "is now empty",
      follow: [0, edit("deps.bzl", / {12}"example.com\/a",/, "$&  # keep")],
      keeps: { "deps.bzl": "example.com/a" },
    },
  ],
  "resolve/load/errors.ts": [
    {
      after: [edit("deps.bzl", / {12}"example.com\/a",/, '$&\n"example.com/a/none",  # keep')],
      command: "tidy",
      says: "has no package",
    },
    {
      after: [use("c"), run("tidy")],
      command: "remove example.com/c",
      says: "cannot remove",
      follow: [asking(0, /\w+\.go/, (w, file) => w.remove(file))],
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
    {
      command: "add example.com/a/...",
      says: "is a pattern",
      follow: [use("a/extra"), 0],
      again: "check",
      keeps: { "deps.bzl": "example.com/a/extra" },
    },
  ],
  "resolve/tags/custom-tags.ts": [
    {
      after: [use("tagged")],
      command: "tidy",
      says: "these build tags",
      follow: [(w, hint) => w.write({ "vendeps.toml": /tags = \[.*\]/.exec(hint.text)[0] }), 0],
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
      follow: [edit("vendeps.toml", /.*example.com\/odd.*\n/, ""), 0],
    },
    {
      after: [write({ "vendeps.toml": "jobs = 2\n" })],
      command: "sync",
      says: "jobs",
      follow: [
        write({ "vendeps.toml": "" }),
        asking(0, /\/\S*config.toml/, (_, file) => fs.writeFileSync(file, "jobs = 2\n")),
      ],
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
    {
      after: [
        ...fresh,
        serving(moduleWith("example.com/tool@v1.0.0", [], [""])),
        onGazelle('tools = use_extension("@gazelle//:extensions.bzl", "go_deps", isolate = True)'),
      ],
      command: "migrate",
      says: "is isolated or computed",
      follow: [
        filled(0, "PACKAGE@VERSION", "example.com/tool@v1.0.0"),
        labelling("//vendor/example.com/tool"),
        edit("MODULE.bazel", /tools = .*/, ""),
      ],
      keeps: { "deps.bzl": "example.com/tool" },
    },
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
    {
      after: [...fresh, onGazelle("go_deps.module_override(path = PATH)")],
      command: "migrate",
      says: "from_file stays",
      // `bazel mod tidy` names each direct requirement in the use_repo of go_deps.
      follow: [append("MODULE.bazel", 'use_repo(go_deps, "com_example_a", "com_example_b")\n'), 1],
      again: "check",
    },
  ],
  "cli/usage-error.ts": [
    {
      command: "help tidi",
      says: "unknown command",
      follow: [asking(0, /^ +(tidy) /m, "help $1")],
      again: "help tidy",
    },
    { command: "--dry", says: "unknown option", follow: [asking(0, /--version/, "$1")], again: "--version" },
    {
      command: "sync --dry",
      says: "unknown option",
      follow: [asking(0, /--dry-run/, "sync $1")],
      again: "sync --dry-run",
    },
    { after: [remove("vendor")], command: "install", says: "unknown command", again: "check" },
    {
      command: "why",
      says: "missing required",
      follow: [filled(0, /\S+$/, "example.com/a")],
      again: "why example.com/a",
    },
  ],
  "cli/run-migration.ts": [
    {
      after: [...fresh, write({ "main.go": importing("main") })],
      command: "init",
      says: "deps.bzl is empty",
      follow: [use("c"), 0],
      again: "migrate",
      keeps: { "deps.bzl": "example.com/c" },
    },
    {
      after: [...fresh, write({ "main.go": importing("main") })],
      command: "init",
      says: "deps.bzl is empty",
      follow: [filled(1, /$/, " example.com/c")],
      again: "sync",
      keeps: { "deps.bzl": "example.com/c" },
    },
  ],
  "manifest/load-workspace.ts": [{ after: [...fresh, run("init"), unfinished], command: "check", says: "no deps.bzl" }],
  "execute/case-clashes.ts": [
    {
      after: [
        serving(library("Acme/pipes@v1.0.0"), library("acme/tables@v1.0.0")),
        // A disk that ignores case finds .gitignore under this name.
        write({ ".vendeps/.GITIGNORE": "", "more.go": importing("main", "Acme/pipes", "acme/tables") }),
      ],
      command: "tidy",
      says: "are one folder on this disk",
      follow: [remove(".vendeps"), moveTables, 0],
      keeps: { "vendor/example.com/acme/tables/lib.go": "package lib" },
    },
  ],
  "execute/stage/idle-patches.ts": [
    {
      after: [
        write({ "a.patch": "--- a/go.mod\n+++ b/go.mod\n@@ -3 +3,2 @@\n go 1.22\n+require example.com/b v1.1.0\n" }),
        edit("deps.bzl", 'version = "v1.0.0",', '$& patches = ["a.patch"],'),
      ],
      command: "sync",
      says: "only its `go` line counts",
      follow: [
        edit("deps.bzl", /patches = .*/, ""),
        filled(0, "MODULE@VERSION", "example.com/b@v1.1.0"),
        remove("vendor"),
      ],
      keeps: { "go.mod": "b v1.1.0" },
    },
  ],
  "execute/stage/sources.ts": [
    {
      after: [
        ...localA,
        write({
          "a/text.go": 'package lib\n\nimport _ "embed"\n\n//go:embed text.txt\nvar Text string\n',
          "a/text.txt": "Old.",
        }),
        edit("deps.bzl", "license =", "link = True, $&"),
      ],
      command: "tidy",
      says: "what it embeds is copied",
      follow: [write({ "a/text.txt": "New." }), 0],
      keeps: { "vendor/example.com/a/text.txt": "New." },
    },
  ],
  "execute/transaction/undo.ts": [
    {
      after: [run("update example.com/b"), run("undo")],
      command: "undo",
      says: "nothing to undo",
      follow: [asking(0, /update/, "redo")],
    },
    {
      after: [run("update example.com/b"), append("deps.bzl", "# Ours.\n")],
      command: "undo",
      says: "would overwrite later edits",
      follow: [run("undo --force"), 0],
      again: "check",
      keeps: { "deps.bzl": "# Ours." },
    },
    {
      after: [run("update example.com/b"), run("undo"), append("deps.bzl", "# Ours.\n")],
      command: "redo",
      says: "would overwrite later edits",
      follow: [run("redo --force"), 0],
      again: "check",
      keeps: { "deps.bzl": "# Ours." },
    },
  ],
  "fetch/zip/archive.ts": [
    {
      after: [failingDisk],
      command: "add example.com/c",
      says: "is damaged: ",
      follow: [() => vi.restoreAllMocks(), 0],
      keeps: { "deps.bzl": "example.com/c" },
    },
  ],
  "inspect/graph/synced-graph.ts": [
    {
      after: [remove(A_FILE)],
      command: "graph",
      says: "as of the last sync",
      follow: [asking(0, /`vendeps (sync)`/, "$1")],
    },
  ],
  "inspect/licenses/accept.ts": [
    {
      after: [use("odd"), run("tidy")],
      command: "licenses --accept theirs",
      says: "is neither",
      follow: [asking(0, /(\S+) .*unknown/, "licenses --accept $1")],
      again: "check",
    },
  ],
  "inspect/licenses/describe-unknown.ts": [
    {
      after: [asFirstRelease("example.com/a", (text) => text.replace('"MIT"', '"unknown"'))],
      command: "check",
      says: "is now read as MIT",
    },
  ],
  "inspect/unbuildable.ts": [
    {
      after: [
        serving(library("example.com/nats.go@v1.0.0", { files: { "nats.go": "package lib\n" } })),
        use("example.com/nats.go"),
        run("tidy"),
        asFirstRelease("example.com/nats.go"),
      ],
      command: "check",
      says: "is left out of the rules",
    },
  ],
  "inspect/typed-name.ts": [
    {
      command: "why other.test/thing",
      says: "lists no module",
      follow: [asking(0, /example.com\/a/, "why $1")],
      again: "why example.com/a",
    },
  ],
  "migrate/sources.ts": [
    {
      after: [...fresh, use("c"), onGazelle('go_deps.module(path = "example.com/c", version = "v3.0.0")')],
      command: "migrate",
      says: "no proxy has",
      follow: [filled(0, "VERSION", "v1.0.0"), edit("MODULE.bazel", /.*v3.0.0.*/, "")],
      keeps: { "deps.bzl": "example.com/c" },
    },
  ],
  "resolve/gomod/placeholders.ts": [
    {
      after: [
        remove("go.mod"),
        remove("go.sum"),
        serving(
          library("mono@v1.0.0", { imports: ["c"], requires: ["c@v0.0.0"], rest: "replace example.com/c => ./c" }),
        ),
      ],
      command: "add example.com/mono",
      says: "which does not exist",
      follow: [(_, hint) => hint.run(`${hint.take(0)} example.com/mono ${/`: (.*)/.exec(hint.text)[1]}`)],
      keeps: { "deps.bzl": "example.com/mono" },
    },
  ],
  "resolve/merge/deps-file.ts": [
    {
      after: [inConflict("deps.bzl", /^go = .*\n/m, "go = [[\n")],
      command: "tidy",
      says: "does not parse",
      follow: [keepOurs("deps.bzl"), 0],
    },
  ],
  "resolve/merge/mod-file.ts": [
    {
      after: [inConflict("go.mod", /^require.*\n/m, 'require "\n')],
      command: "tidy",
      says: "does not parse",
      follow: [keepOurs("go.mod"), 0],
    },
  ],
  "resolve/merge/module-bazel.ts": [
    {
      after: [...migrated, inConflict("MODULE.bazel", /.*rules_go.*\n/, "")],
      command: "tidy",
      says: "not in the lines that vendeps keeps",
      follow: [keepOurs("MODULE.bazel"), 0],
    },
  ],
  "resolve/update.ts": [
    {
      after: [vulnerable("example.com/a", ["+0"])],
      command: "update --security",
      says: "no version of",
      follow: [
        asking(0, /GO-[\d-]+/, (w, id) =>
          append("vendeps.toml", `[[audit.ignore]]\nid = "${id}"\nreason = "Not reached."\n`)(w),
        ),
      ],
    },
  ],
  "cli/commands/cache.ts": [
    { command: "cache path", says: "unknown cache command", again: "cache dir" },
    { command: "cache clear", says: "unknown cache command", follow: [1], again: "cache clean" },
  ],
};
