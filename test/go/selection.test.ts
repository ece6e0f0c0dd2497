import { expect, test } from "vitest";
import { formatModule } from "../../src/go/module-version.js";
import { Selection } from "../../src/go/selection.js";

const parse = (id) => ({ path: id.split("@")[0], version: `v1.${id.split("@")[1]}.0` });
const short = ({ path, version }) => `${path}@${version.split(".")[1]}`;
const pairs = (ids) => new Map(ids.map(parse).map(({ path, version }) => [path, version]));
const listed = (versions) => [...versions].map(([path, version]) => short({ path, version })).sort();

/** `graph` maps "a@1" to what it requires. A leading "old" marks a go.mod from before graph pruning. */
function select(graph, roots, rules = {}) {
  async function summary(module) {
    const words = (graph[short(module)] ?? "").split(" ").filter(Boolean);
    return { go: words[0] === "old" ? "1.16" : "1.22", requires: words.filter((word) => word !== "old").map(parse) };
  }
  const defaults = { summary, isPruned: () => true, mainPaths: new Set(["main"]), limits: new Map() };
  return Selection.of({ ...defaults, ...rules }, pairs(roots));
}

test("without pruning, what a losing version requires still counts", async () => {
  const graph = { "a@1": "c@1", "b@1": "c@2 main@7", "c@1": "d@5", "c@2": "d@1 a@1" };
  const selection = await select(graph, ["a@1", "b@1"], { isPruned: () => false });
  expect(listed(selection.selected)).toEqual(["a@1", "b@1", "c@2", "d@5"]);
  expect(selection.chainTo(parse("d@5")).map(short)).toEqual(["a@1", "c@1", "d@5"]);
});

test("pruning counts a root's requirements without loading them, except below an old module", async () => {
  const graph = { "a@1": "b@1", "b@1": "x@1", "c@1": "old d@1", "d@1": "e@1", "e@1": "f@1" };
  const selection = await select(graph, ["a@1", "c@1"]);
  expect(listed(selection.selected)).toEqual(["a@1", "b@1", "c@1", "d@1", "e@1", "f@1"]);
  expect(selection.loaded.has(formatModule(parse("b@1")))).toBe(false);
});

test("a root that rises is loaded again, and its former requirements are forgotten", async () => {
  const graph = { "n@1": "a@2", "a@1": "x@9", "a@2": "b@2 x@1", "b@2": "y@1" };
  const selection = await select(graph, ["a@1", "b@1"]);
  expect(await selection.addRoots([parse("z@1")])).toBe(false);
  expect(await selection.addRoots([parse("n@1")])).toBe(true);
  expect(listed(selection.rootModules)).toEqual(["a@2", "b@2", "n@1", "z@1"]);
  expect(listed(selection.selected)).toEqual(["a@2", "b@2", "n@1", "x@1", "y@1", "z@1"]);
  expect(selection.chainTo(parse("b@2")).map(short)).toEqual(["n@1", "a@2", "b@2"]);
});

test("a requirement above a limit is a conflict, and has no other effect", async () => {
  const selection = await select({ "a@1": "old b@2", "b@2": "c@1" }, ["a@1", "b@1"], { limits: pairs(["b@1"]) });
  expect(listed(selection.selected)).toEqual(["a@1", "b@1"]);
  expect(selection.conflicts).toEqual([{ requirer: parse("a@1"), required: parse("b@2"), origin: parse("a@1") }]);
});

test("a conflict goes back to the root that loads it, not to one that only names the module", async () => {
  const graph = { "a@1": "x@1", "c@1": "old x@1", "x@1": "b@2", "n@1": "r@2", "r@2": "old y@1", "y@1": "b@2" };
  const selection = await select(graph, ["a@1", "b@1", "c@1", "n@1", "r@1"], { limits: pairs(["b@1"]) });
  const blamed = selection.conflicts.map(({ requirer, origin }) => `${short(requirer)} ${short(origin)}`);
  expect(blamed).toEqual(["x@1 c@1", "y@1 n@1"]);
});
