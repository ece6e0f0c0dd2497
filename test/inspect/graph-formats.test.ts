import fc from "fast-check";
import { expect, test } from "vitest";
import { dotLines, mermaidLines, treeLines } from "../../src/inspect/graph/formats.js";

const node = (id, fields = {}) => ({
  ...{ id, version: "v1.0.0", need: "build", usedBy: [], imports: [], testImports: [] },
  ...fields,
});

test("names stay text in DOT and Mermaid", () => {
  const nodes = [node('a"b\\_c_<i>#é')];
  expect(dotLines(nodes)).toContain('  "a\\"b\\\\_c_<i>#é" [label = "a\\"b\\\\_c_<i>#é v1.0.0"];');
  expect(mermaidLines(nodes)).toContain('  n1["a#34;b#92;#95;c#95;#60;i#62;#35;#233; v1.0.0"]');
});

test("a tree shows every node, and every edge once, whatever the cycles", () => {
  const ids = [..."abcdefg"];
  const edges = fc.array(fc.tuple(fc.subarray(ids), fc.boolean()), { minLength: ids.length, maxLength: ids.length });
  const property = fc.property(edges, (rows) => {
    const nodes = rows.map(([imports, isUsed], index) => node(ids[index], { imports, usedBy: isUsed ? ["x.go"] : [] }));
    const path = [];
    const drawn = treeLines(nodes).flatMap((line) => {
      const column = line.search(/[a-g]/);
      path.splice(column / 4, path.length, line[column]);
      return path.length === 1 ? [path[0]] : [path.at(-1), path.slice(-2).join("")];
    });
    expect(new Set(drawn.filter((item) => item.length === 1))).toEqual(new Set(ids));
    const wanted = nodes.flatMap(({ id, imports }) => imports.map((target) => id + target));
    expect(drawn.filter((item) => item.length === 2).sort()).toEqual(wanted);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
