import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { docSection } from "./support/docs.js";
import { listFiles } from "./support/folders.js";

const LAYERS = [...docSection("docs/architecture.md", "Layers").text.matchAll(/^\| `([\w.]+)\/?` /gm)].map(
  ([, name]) => name,
);
const sources = listFiles("src").map((file) => ({ file, text: readFileSync(`src/${file}`, "utf8") }));
const rankOf = (path) => LAYERS.indexOf(path.split("/")[0]);

test("every source file lies in a documented layer", () => {
  expect([...new Set(sources.map(({ file }) => file.split("/")[0]))].sort()).toEqual(LAYERS.toSorted());
});

test("imports point down the list of layers", () => {
  const imports = sources.flatMap(({ file, text }) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => [
      file,
      posix.join(posix.dirname(file), path),
    ]),
  );
  expect(imports).toContainEqual(["plan/planner.ts", "base/order.js"]);
  expect(imports.filter(([from, to]) => rankOf(to) < rankOf(from))).toEqual([]);
});

test("only the command line touches `process` or prints", () => {
  const code = (text) => text.replace(/\/\*.*?\*\/|\/\/ .*?$/gms, "");
  const touching = sources
    .filter(({ text }) => /\b(process|console)(\.\w|\[)/.test(code(text)))
    .map(({ file }) => file);
  expect(touching).toContain("cli/main.ts");
  expect(touching.filter((file) => !file.startsWith("cli/"))).toEqual([]);
});
