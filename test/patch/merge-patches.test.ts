import fc from "fast-check";
import { expect, test } from "vitest";
import { foldResolutions } from "../../src/patch/merge/fold-resolutions.js";
import { readingsOf } from "../../src/patch/merge/markers.js";
import { findPatchConflict } from "../../src/patch/patch-conflict.js";
import { testHost } from "../support/host.js";
import { diffOf, merge, numbered, stackOf } from "../support/merges.js";
import { awkwardText, patched, text, treeOf } from "../support/patches.js";

const OLD = { "a.go": numbered() };
const FIX = diffOf(OLD, { "a.go": numbered({ 10: "fixed" }) });
const outcomes = ({ merged }) => merged.flatMap(({ files }) => files.map(({ path, outcome }) => `${path} ${outcome}`));

test("a patch that fits at another line stays as it is", async () => {
  const result = await merge(OLD, { "a.go": `top\n${numbered()}` }, [FIX]);
  expect(result).toMatchObject({ merged: [], files: { "a.go": `top\n${numbered({ 10: "fixed" })}` } });
});

test("only the hunks that need it are rewritten, and all other text is kept", async () => {
  const other = text("--- a/b.go\t2020-01-01", "+++ b/b.go\t2020-01-02", "@@ -1 +1 @@ func b()", "-b", "+B");
  const [head, foot] = ["Subject: [PATCH] Caf\xe9\n\nWhy.\n---\n", "-- \n2.39\n"];
  const upstream = { "a.go": numbered({ 8: "new", 12: "new too" }), "b.go": "b\n" };
  const result = await merge({ ...OLD, "b.go": "b\n" }, upstream, [head + FIX + other + foot]);
  const wanted = { "a.go": numbered({ 8: "new", 10: "fixed", 12: "new too" }), "b.go": "B\n" };
  expect(result.files).toEqual(wanted);
  expect(result.patches).toEqual([
    head + diffOf({ "a.go": upstream["a.go"] }, { "a.go": wanted["a.go"] }) + other + foot,
  ]);
});

test("a patch that would fit a look-alike goes to its own place", async () => {
  const body = (last = "return") => text("a", "b", "c", last, "d", "e", "f");
  const file = (top, last) => `${top}func one\n${body()}func two\n${body(last)}`;
  const top = numbered({}, 8);
  const result = await merge({ x: file("") }, { x: file(top) }, [diffOf({ x: file("") }, { x: file("", "panic") })]);
  expect(result.files.x).toBe(file(top, "panic"));
});

test("code that upstream has moved takes the patch along", async () => {
  const other = numbered({}, 40).replaceAll("line", "other");
  const result = await merge({ "a.go": numbered() + other }, { "a.go": other + numbered() }, [FIX]);
  expect(result).toMatchObject({ merged: [], files: { "a.go": other + numbered({ 10: "fixed" }) } });
});

test("a file that upstream has renamed takes the patch along", async () => {
  const result = await merge(OLD, { "sub/b.go": numbered({ 1: "new" }), "c.go": "other\n" }, [FIX]);
  expect(result.files).toEqual({ "sub/b.go": numbered({ 1: "new", 10: "fixed" }), "c.go": "other\n" });
});

test("a patch's own rename is kept", async () => {
  const rename = FIX.replace("b/a.go\n", "b/b.go\nrename from a.go\nrename to b.go\n").replace(
    "+++ b/a.go",
    "+++ b/b.go",
  );
  const result = await merge(OLD, { "a.go": numbered({ 8: "new" }) }, [rename]);
  expect(result.files).toEqual({ "b.go": numbered({ 8: "new", 10: "fixed" }) });
  expect(result.patches[0]).toContain("rename to b.go");
});

test.each([
  ["a change", OLD, { "a.go": numbered({ 10: "fixed" }) }, { "a.go": numbered({ 10: "fixed", 12: "new" }) }],
  ["added lines", OLD, { "a.go": numbered({ 10: "line 10\nmore" }) }, { "a.go": numbered({ 10: "line 10\nmore" }) }],
  ["a new file", {}, OLD, OLD],
  ["a deletion", OLD, {}, {}],
])("upstream takes in %s", async (_, old, ours, upstream) => {
  const result = await merge(old, upstream, [diffOf(old, ours)]);
  expect(result).toMatchObject({ patches: [], merged: [{ isEmpty: true }] });
  expect([result.files, outcomes(result)]).toEqual([upstream, ["a.go upstream"]]);
});

test.each([
  ["the same line", OLD, { "a.go": numbered({ 10: "fixed" }) }, { "a.go": numbered({ 10: "new" }) }],
  ["the next line", OLD, { "a.go": numbered({ 10: "fixed" }) }, { "a.go": numbered({ 11: "new" }) }],
  ["a file that upstream deletes", OLD, { "a.go": numbered({ 10: "fixed" }) }, {}],
  ["a file that the patch deletes", OLD, {}, { "a.go": numbered({ 10: "new" }) }],
  ["a file that both add", {}, { "a.go": "ours\n" }, { "a.go": "theirs\n" }],
])("a conflict over %s shows both sides", async (_, old, ours, upstream) => {
  const result = await merge(old, upstream, [diffOf(old, ours)]);
  expect(outcomes(result)).toEqual(["a.go conflict"]);
  expect(readingsOf(result.files["a.go"])).toEqual({ upstream: upstream["a.go"] ?? "", patched: ours["a.go"] ?? "" });
  expect(findPatchConflict(result.merged)).toMatchObject({ file: "p1.patch" });
});

test("a patch that fits neither version cannot be merged", async () => {
  expect(await merge({ "a.go": "x\n" }, { "a.go": "y\n" }, [FIX])).toBeUndefined();
});

test.each([
  ["CRLF in the patch", (patch) => patch.replaceAll("\n", "\r\n"), (file) => file],
  ["CRLF in the file", (patch) => patch, (file) => file.replaceAll("\n", "\r\n")],
  ["no prefixes", (patch) => patch.replace(/ [ab]\//g, " "), (file) => file],
])("a rewritten patch keeps its form: %s", async (_, form, fileForm) => {
  const second = diffOf({ b: "b\n" }, { b: "B\n" });
  const old = { "a.go": fileForm(numbered()), b: "b\n" };
  const result = await merge(old, { ...old, "a.go": fileForm(numbered({ 8: "new" })) }, [form(FIX + second)]);
  expect(result.files).toEqual({ "a.go": fileForm(numbered({ 8: "new", 10: "fixed" })), b: "B\n" });
});

test("each patch of a stack keeps its own change, through a conflict and its resolution", async () => {
  const steps = [
    {},
    { 3: "one" },
    { 3: "one", 10: "two" },
    { 3: "one", 10: "two", 13: "three" },
    { 3: "one", 10: "four", 13: "three", 18: "four" },
  ];
  const files = steps.map((changes) => ({ "a.go": numbered(changes) }));
  const patches = files.slice(1).map((after, index) => `Patch ${index}\n${diffOf(files[index], after)}`);
  const upstream = { "a.go": numbered({ 5: "new", 10: "clash" }) };
  const result = await merge(OLD, upstream, patches);
  expect(result.files["a.go"]).toBe(
    numbered({
      3: "one",
      5: "new",
      10: "<<<<<<< upstream v2\nclash\n=======\nfour\n>>>>>>> your patches",
      13: "three",
      18: "four",
    }),
  );

  const resolved = numbered({ 3: "one", 5: "new", 10: "both", 13: "three", 18: "four" });
  const folded = await foldResolutions(stackOf(result.patches), treeOf(upstream), new Map([["a.go", resolved]]));
  const final = result.patches.map(
    (patch, index) => folded.find(({ name }) => name === `p${index + 1}.patch`)?.content.toString() ?? patch,
  );
  expect(await patched(testHost(), upstream, final)).toEqual({ "a.go": resolved });
  expect(final.map((patch) => patch.match(/^(?:Patch.*|\+\w.*)/gm))).toEqual([
    ["Patch 0", "+one"],
    ["Patch 1", "+both"],
    ["Patch 2", "+three"],
    ["Patch 3", "+four"],
  ]);
});

test("whatever the texts, rewritten patches apply exactly, and any resolution can be folded in", async () => {
  const property = fc.asyncProperty(fc.uniqueArray(awkwardText, { minLength: 5, maxLength: 5 }), async (texts) => {
    const [old, first, second, upstream, resolved] = texts.map((x) => ({ x }));
    const result = await merge(old, upstream, [diffOf(old, first), diffOf(first, second)]);
    if (!findPatchConflict(result.merged)) return;
    const folded = await foldResolutions(stackOf(result.patches), treeOf(upstream), new Map([["x", resolved.x]]));
    const final = result.patches.flatMap((patch, index) => {
      const rewritten = folded.find(({ name }) => name === `p${index + 1}.patch`);
      return rewritten?.isEmpty ? [] : (rewritten?.content.toString("latin1") ?? patch);
    });
    expect(await patched(testHost(), upstream, final)).toEqual(resolved);
  });
  await fc.assert(property, { seed: 15, numRuns: 150 });
});
