import fc from "fast-check";
import { expect, test } from "vitest";
import { loadSettings } from "../../src/manifest/load-workspace.js";
import { DEFAULT_LICENSES } from "../../src/manifest/settings/settings.js";
import { refusals } from "../support/problems.js";

const settingsOf = (files) => loadSettings((path) => (path in files ? Buffer.from(files[path]) : undefined));
const load = (text) => settingsOf({ "vendeps.toml": text });

const EVERYTHING = String.raw`rules_go = "my_go"
tests = false
tags = ["purego"]
vendor_dir = "./third_party/go/"

[sources]
"z.com/*" = "proxy"
"a.com" = "https://proxy.example/go"

[resolve]
"a.com/p" = "@a//p:lib"

[licenses]
allow = []

[[audit.ignore]]
id = "GO-1"
reason = "Unused."
until = 2030-01-31

[[audit.ignore]]
id = "GO-2"
reason = "Also."

[templates]
"gen/versions.bzl" = "tools/versions.tmpl"

[hooks]
after_sync = [
  ["fmt", "a b"],
]

[kinds.proto]
dir = "third_party/proto"
include = ["**/*.proto"]
exclude = ["**/testdata/**"]
build_template = "tools/proto.tmpl"
mod_file = "proto.mods"
imports = ['^import\s+"([^"]+)";']

[kinds.cargo]
commands.sync = ["cargo", "vendor"]
`;

test("has defaults", () => {
  expect(settingsOf({})).toEqual({
    ...{ rulesGo: "rules_go", tests: true, tags: [], vendorDir: "vendor", sources: [], resolve: new Map() },
    goDefaultLibrary: false,
    licenseExceptions: new Map(),
    ...{ allowedLicenses: DEFAULT_LICENSES, auditIgnores: [], templates: new Map(), kinds: new Map() },
    hooks: { before_sync: [], after_sync: [], before_init: [], after_init: [] },
  });
});

test("reads every key", () => {
  const settings = load(EVERYTHING);
  expect(settings).toEqual({
    ...{ rulesGo: "my_go", tests: false, tags: ["purego"], vendorDir: "third_party/go", allowedLicenses: [] },
    goDefaultLibrary: false,
    licenseExceptions: new Map(),
    sources: Object.entries({ "z.com/*": "proxy", "a.com": "https://proxy.example/go" }),
    resolve: new Map([["a.com/p", "@a//p:lib"]]),
    auditIgnores: [
      { id: "GO-1", reason: "Unused.", until: "2030-01-31" },
      { id: "GO-2", reason: "Also.", until: undefined },
    ],
    templates: new Map([["gen/versions.bzl", "tools/versions.tmpl"]]),
    hooks: { before_sync: [], after_sync: [["fmt", "a b"]], before_init: [], after_init: [] },
    kinds: expect.any(Map),
  });
  expect(settings.kinds.get("proto")).toEqual({
    ...{ dir: "third_party/proto", include: ["**/*.proto"], exclude: ["**/testdata/**"], commands: {} },
    ...{ buildTemplate: "tools/proto.tmpl", modFile: "proto.mods", imports: ['^import\\s+"([^"]+)";'] },
  });
  expect(settings.kinds.get("cargo")).toMatchObject({
    dir: "third_party/cargo",
    commands: { sync: ["cargo", "vendor"] },
  });
  expect(load(`\ufeff# Grüße 😀\n${EVERYTHING}`.trimEnd().replaceAll("\n", "\r\n"))).toEqual(settings);
});

test.each([
  ["test = true", "1: test is not a known key | Did you mean tests?"],
  ["jobs = 2", "It belongs in the global file"],
  ["__proto__ = 1", "__proto__ is not a known key"],
  ["[licenses]\nallow = []\ntests = false", "3: licenses.tests is not a known key | Move it above"],
  ['[sources]\n"a.com" = "p"\ntests = false', "3: sources.tests is a setting, not a module pattern | Move it above"],
  ['tests = "no"', "1: tests must be true or false"],
  ["\ntests = False", "2: not valid TOML"],
  ["tests = False", "Write true or false, in lower case."],
  ["tests =\ntags = []", "1: not valid TOML"],
  ['rules_go = "x\ntags = []', "1: not valid TOML"],
  ["tests = true\n!", "2: not valid TOML"],
  ["rules_go = “x”", "Use straight quotes"],
  ["```toml\ntests = true\n```", "Markdown fence"],
  ["tests =\u00a0true", "| The line holds an invisible character"],
  ["rules_go = my_go", "Put the value in quotes."],
  ['[sources]\na.com/x = "p"', "Put the key in quotes."],
  ['[sources]\na.com = "p"', "sources.a must be a string | Put a key with dots in quotes."],
  ["tests = true\n<<<<<<< HEAD\n=======\n>>>>>>> b", "2:1: this line is a merge-conflict marker"],
  ['rules_go = "@my_go"', 'Write it as "my_go".'],
  ['tags = "a"', 'tags must be a list | Write it as ["a"].'],
  ['# c\n\ntags = [\n"a",\n"b,c",\n]\ntests = true', '5: tags[2] = "b,c" is not a build tag'],
  ['vendor_dir = "../v"', "leaves the workspace"],
  ['vendor_dir = "."', "names nothing below the root"],
  ['vendor_dir = ".git/v"', "would overwrite .git"],
  ['vendor_dir = "ab:c"', "is not a valid path on every platform"],
  ['[sources]\n"a[" = "p"', "is not a module pattern"],
  ['[sources]\n"a.com" = "ftp://user:secret@host"', '2: sources."a.com" is not a valid http, https or file URL'],
  ['[sources]\n"a.com" = "vendor/proxy"', "which sync rewrites"],
  ['[resolve]\n"a.com/p" = "a/p"', 'resolve."a.com/p" = "a/p" is not a Bazel label'],
  ['[resolve]\n"a.com/p/" = "//p"', "is not an import path"],
  ['licenses = ["MIT"]', "licenses must be a table"],
  ['[[audit.ignore]]\nid = "1"\nreason = "r"\n[[audit.ignore]]\nid = "2"', "4: audit.ignore[2] has no reason"],
  ['[[audit.ignore]]\nid = "1"\nreason = "r"\nuntil = "2030-02-30"', "4: audit.ignore[1].until is not a day"],
  ['[[audit.ignore]]\nid = "1"\nreason = "r"\nuntil = "01/02/2030"', "is not a day"],
  ['[[audit.ignore]]\nid = "1"\nreason = "r"\nuntil = 2030-02-30', "4: not valid TOML"],
  ['[audit.ignore]\nid = "1"', "with two brackets"],
  ['[templates]\n"deps.bzl" = "t"', "would overwrite deps.bzl"],
  ['[templates]\n"vendor/v.bzl" = "t"', '2: templates."vendor/v.bzl" overlaps vendor_dir'],
  ['[templates]\n"v.bzl" = "v.bzl"', "lies in v.bzl, which sync rewrites"],
  ['[templates]\n"v.bzl" = "../t"', "leaves the workspace"],
  ['[templates]\n"v" = "t"\n"./v" = "t"', "names v a second time"],
  ['[hooks]\nafter_sync = ["make", "x"]', "hooks.after_sync must be a list of argument lists"],
  ["[hooks]\nafter_sync = [[]]", "hooks.after_sync[1] names no program"],
  ["[hooks]\nafter-sync = []", "Did you mean after_sync?"],
  ["[kinds.p]", "1: kinds.p has no dir"],
  ['[kinds.go]\ndir = "g"', "has a reserved name"],
  ['[kinds.format]\ndir = "g"', "has a reserved name"],
  ['[kinds.a-b]\ndir = "g"', "cannot name a list"],
  ['[kinds.p]\ndir = "Vendor/p"', "2: kinds.p.dir overlaps vendor_dir"],
  ['[kinds.p]\ndir = "t/p"\n[kinds.q]\ndir = "t"', "4: kinds.q.dir overlaps kinds.p.dir"],
  ['[kinds.p]\ndir = "p"\ninclude = ["{a"]', 'kinds.p.include[1] = "{a" is not a valid glob'],
  ['[kinds.p]\ndir = "p"\nimports = ["(a"]', "is not a regular expression: unterminated group"],
  ['[kinds.p]\ndir = "p"\nimports = ["a"]', "has 0 groups"],
  ['[kinds.p]\ndir = "p"\nmod_file = "../m"', "leaves the module"],
  ['[kinds.p]\ncommands.sync = "cargo vendor"', "kinds.p.commands.sync must be a list"],
])("refuses %j", (text, message) => {
  expect(refusals(() => load(text))).toEqual([expect.stringContaining(message)]);
});

test("no damage to the file crashes the reader", () => {
  const lines = EVERYTHING.split("\n");
  const values = [
    "1",
    "true",
    '""',
    "[]",
    "[1]",
    "[[1]]",
    "{}",
    "[{}]",
    "{a = 1}",
    "2030-01-31",
    "10:00:00",
    "[",
    "9".repeat(19),
  ];
  const damage = fc.tuple(fc.nat(lines.length - 1), fc.constantFrom(...values));
  fc.assert(
    fc.property(fc.array(damage, { maxLength: 3 }), (changes) => {
      const damaged = [...lines];
      for (const [line, value] of changes)
        damaged[line] = damaged[line].replace(/ = .*|^\[+([\w.]+)\]+/, `$1 = ${value}`);
      for (const problem of refusals(() => load(damaged.join("\n")))) expect(problem).toMatch(/^vendeps\.toml:\d+: /);
    }),
    { seed: 1, numRuns: 400 },
  );
});

test.each([
  [{ "MODULE.bazel": 'bazel_dep(name = "rules_go", version = "0.50.1")' }, "rules_go"],
  [{ "MODULE.bazel": "bazel_dep(\n repo_name = 'my_go', # )\n version = V[0],\n name = 'rules_go',\n)" }, "my_go"],
  [
    { "MODULE.bazel": '# bazel_dep(name = "rules_go", repo_name = "old")\nbazel_dep(name = "x", repo_name = "y")' },
    "rules_go",
  ],
  [{ "MODULE.bazel": `"""bazel_dep(name = "rules_go", repo_name = "doc")"""` }, "rules_go"],
  [
    {
      "MODULE.bazel": 'include("//:a.MODULE.bazel")',
      "a.MODULE.bazel": 'include("//:a.MODULE.bazel")\ninclude("//b:go.MODULE.bazel")',
      "b/go.MODULE.bazel": 'bazel_dep(name = "rules_go", repo_name = "included")',
    },
    "included",
  ],
  [
    { WORKSPACE: 'def f():\n  pass\nmaybe(http_archive, name = "io_bazel_rules_go", urls = [u % v for u in U])' },
    "io_bazel_rules_go",
  ],
  [{ "MODULE.bazel": "", "WORKSPACE.bazel": 'load("@my_go//go:deps.bzl", "go_rules_dependencies")' }, "my_go"],
  [{ WORKSPACE: 'load("@other//go:deps.bzl", "other_dependencies")', "MODULE.bazel": "" }, "rules_go"],
  [{ "MODULE.bazel": 'bazel_dep(name = "rules_go")', WORKSPACE: 'r(name = "io_bazel_rules_go")' }, "rules_go"],
  [{ WORKSPACE: Buffer.from('# Grüße\r\nr(name = "io_bazel_rules_go")', "latin1") }, "io_bazel_rules_go"],
])("finds the name of rules_go in %j", (files, name) => {
  expect(settingsOf(files).rulesGo).toBe(name);
});

test("a date may end an inline table", () => {
  expect(load('audit.ignore = [{ id = "1", reason = "r", until = 2030-01-31 }]').auditIgnores).toEqual([
    { id: "1", reason: "r", until: "2030-01-31" },
  ]);
});
