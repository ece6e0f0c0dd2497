import { describe, expect, test } from "vitest";
import { parseConflict } from "../../src/base/conflict.js";
import { mergeDeps } from "../../src/resolve/merge/deps-file.js";
import { repeatedModule, withoutStrayPackages } from "../../src/resolve/merge/line-merge-faults.js";
import { MergeLog } from "../../src/resolve/merge/three-way.js";
import { depsBzl } from "../support/scenario.js";
import { entry } from "../support/scenarios/go-project.js";

const labels = { ours: "main", theirs: "topic" };

function merge(ours, theirs, base) {
  const log = new MergeLog("deps.bzl", labels);
  const { text } = mergeDeps({ ours, theirs, base, labels }, log);
  // Merged lists get one item a line, and the helper writes some on one line.
  const flat = text.replace(/\[\n((?: {12}"[^"\n]*",\n)+) {8}\]/g, (list, items, offset) =>
    text.slice(0, offset).endsWith("packages = ") ? list : `[${items.trim().split(/,\s*/).filter(Boolean).join(",")}]`,
  );
  return { text: flat, choices: log.choices, clashes: log.clashes.map(({ message }) => message) };
}

const a = (fields) => depsBzl(entry("a", fields));

describe("markers", () => {
  test.each([
    ["merge", "x\n<<<<<<< main\n1\n=======\n2\n>>>>>>> topic\ny\n", undefined],
    ["diff3", "x\n<<<<<<< main\n1\n||||||| old\n0\n=======\n2\n>>>>>>> topic\ny\n", "x\n0\ny\n"],
    ["padded", "x\n<<<<<<< main \n1\n======= \n2\n>>>>>>> topic \ny\n", undefined],
    ["longer", "x\n<<<<<<<<< main\n1\n=========\n2\n>>>>>>>>> topic\ny\n", undefined],
  ])("of the %s style give both sides", (_, text, base) => {
    expect(parseConflict(text)).toEqual({ ours: "x\n1\ny\n", theirs: "x\n2\ny\n", base, labels });
  });

  test("inside the base, and an underline outside, are text", () => {
    const inner = "<<<<<<<<< one\n=========\n>>>>>>>>> two\n";
    const text = `=======\n<<<<<<< main\n1\n||||||| old\n${inner}=======\n2\n>>>>>>> topic\n`;
    expect(parseConflict(text)).toMatchObject({ ours: "=======\n1\n", base: `=======\n${inner}` });
  });

  test.each(["<<<<<<< main\n1\n=======\n2\n", "1\n=======\n2\n>>>>>>> topic\n", "<<<<<<< main\n1\n>>>>>>> topic\n"])(
    "that are partly deleted give no sides: %#",
    (text) => expect(parseConflict(text)).toBeUndefined(),
  );
});

test("new modules of both sides come in order, and each side is credited", () => {
  const [one, two, three, four] = ["a", "b", "c", "d"].map((name) => entry(name));
  expect(merge(depsBzl(one, three, four), depsBzl(one, two, four))).toEqual({
    text: depsBzl(one, two, three, four),
    choices: ["kept what only main lists: example.com/c", "kept what only topic lists: example.com/b"],
    clashes: [],
  });
});

test("the higher version comes with its own sum, and with the patches of both", () => {
  const fields = (version, sum, patches) => depsBzl({ name: "example.com/a", version, sum, patches });
  expect(merge(fields("v1.9.0", "h1:nine", ["z.patch"]), fields("v1.10.0", "h1:ten", ["a.patch"]))).toMatchObject({
    text: fields("v1.10.0", "h1:ten", ["z.patch", "a.patch"]),
    choices: ["example.com/a: took v1.10.0 in topic over v1.9.0 in main, as it is higher"],
  });
});

test("a base shows which side lowered a version, or deleted a patch or a module", () => {
  const base = depsBzl(entry("a", { version: "v1.1.0", patches: ["old.patch"] }), entry("b"));
  const theirs = depsBzl(entry("a", { version: "v1.1.0", patches: ["old.patch", "new.patch"] }), entry("b"));
  expect(merge(a({}), theirs, base).text).toBe(a({ patches: ["new.patch"] }));
});

test("a module that one side deleted stays if the other patched it", () => {
  expect(merge(depsBzl(), a({ patches: ["a.patch"] }), a({})).text).toBe(a({ patches: ["a.patch"] }));
});

test.each([undefined, a({})])("a hold beats the other side's move: %#", (base) => {
  expect(merge(a({ version: "v1.1.0" }), a({ hold: true }), base)).toMatchObject({
    text: a({ hold: true }),
    choices: [expect.stringContaining("v1.0.0 in topic over v1.1.0 in main, as it is on hold")],
  });
});

test("a sum follows the replacement, and the higher version of one fork wins", () => {
  const fields = (version, replace, sum) => depsBzl({ name: "example.com/a", version, replace, sum });
  const fork = (version) => fields("v1.0.0", `example.com/fork@${version}`, `h1:${version}`);
  expect(merge(fields("v1.1.0", undefined, "h1:plain"), fork("v1.0.0")).text).toBe(
    fields("v1.1.0", "example.com/fork@v1.0.0", "h1:v1.0.0"),
  );
  expect(merge(fork("v1.2.0"), fork("v1.3.0")).text).toBe(fork("v1.3.0"));
});

test("the fields of a package are merged one by one", () => {
  const with_ = (fields) => a({ packages: [{ name: "example.com/a", ...fields }] });
  expect(merge(with_({ binary: true }), with_({ no_tests: true })).text).toBe(with_({ binary: true, no_tests: true }));
  expect(merge(a({}), with_({ binary: true })).text).toBe(with_({ binary: true }));
  const { text } = merge(with_({ test_env: { A: "1" } }), with_({ test_env: { B: "2" } }));
  expect(text).toMatch(/test_env = \{\s*"A":"1",\s*"B":"2",\s*\}/);
});

test.each([
  [{ replace: "./one" }, { replace: "./two" }, "`replace` of example.com/a is ./one in main, but ./two in topic"],
  [{ sum: "h1:x" }, { sum: "h1:y" }, "`sum` of example.com/a is h1:x in main, but h1:y in topic"],
  [
    { patch_args: ["-p0"] },
    { patch_args: ["-p2"] },
    '`patch_args` of example.com/a is ["-p0"] in main, but ["-p2"] in topic',
  ],
])("a true clash names both sides: %#", (ours, theirs, message) => {
  expect(merge(a(ours), a(theirs)).clashes).toEqual([message]);
});

test("every comment of both sides stays at its place, in the file's own indentation", () => {
  const side = (who, opening) =>
    `# Top of ${who}.\ngo = [\n  # Above, ${who}.\n  module(${opening}\n    name = "example.com/a",\n    version = "v1.0.0",  # Beside, ${who}.\n    # Last, ${who}.\n  ),\n]\n# End of ${who}.\n`;
  expect(merge(side("ours", ""), side("theirs", "  # keep")).text).toBe(`# Top of ours.
# Top of theirs.
go = [
  # Above, ours.
  # Above, theirs.
  module(  # keep
    name = "example.com/a",
    # Beside, theirs.
    version = "v1.0.0",  # Beside, ours.
    # Last, ours.
    # Last, theirs.
  ),
]
# End of ours.
# End of theirs.
`);
});

test("a side that does not parse is named, with its fault", () => {
  expect(() => merge(a({}), "go = [\n")).toThrow('its side of topic does not parse: this "[" is never closed');
});

test("a list that only one side has is kept", () => {
  const protos = `${a({})}\nproto = [\n    module(name = "example.com/p", version = "v1.0.0"),\n]\n`;
  expect(merge(a({ hold: true }), protos).text).toBe(protos.replace(a({}), a({ hold: true })));
});

test("what git's merge by lines leaves wrong is found", () => {
  expect(repeatedModule(depsBzl(entry("a"), entry("a", { version: "v1.1.0" })))).toMatchObject({
    ours: a({}),
    theirs: a({ version: "v1.1.0" }),
    labels: { ours: "line 2", theirs: "line 9" },
  });
  expect(withoutStrayPackages(a({ packages: ["example.com/a", "example.com/b"] }))).toBe(a({}));
});
