import fc from "fast-check";
import { expect, test } from "vitest";
import { scanStarlark } from "../../src/starlark/find-calls.js";
import { MAX_CHARACTERS, MAX_NESTING, parseStarlark } from "../../src/starlark/parse.js";
import { describeProblem } from "../support/problems.js";

const problems = (text) => parseStarlark(text, "f").problems.map(describeProblem);

test.each([
  ['""', ""],
  [`'say "hi"'`, 'say "hi"'],
  [String.raw`"\a\b\f\n\r\t\v\\\'\""`, "\x07\b\f\n\r\t\v\\'\""],
  [String.raw`"\101\0\x41\u00e9\U0001F600"`, "A\0Aé😀"],
  [String.raw`"\303\251 \xc3\xa9 é"`, "é é é"],
  [String.raw`"\d"`, "\\d"],
  [String.raw`r"\n\""`, '\\n\\"'],
  ['"a\\\nb"', "ab"],
  ['"""a\n"b" # c"""', 'a\n"b" # c'],
  ["r'''\\t\n'''", "\\t\n"],
])("reads the string %s", (literal, value) => {
  const file = parseStarlark(`x = ${literal}\n`, "f");
  expect(file.problems).toEqual([]);
  expect(file.assignments[0].value).toEqual({ type: "string", value, start: 4, end: 4 + literal.length });
});

test("keeps positions and comments", () => {
  const text = '"""Doc."""\n# one\na = [\n\tf (x=True # two\n, y = {"k": 1},), \\\n]; b = "#"\n';
  const { assignments, comments, problems, locate } = parseStarlark(text, "f");
  expect(problems).toEqual([]);
  expect(comments.map(({ start, end }) => text.slice(start, end))).toEqual(["# one", "# two"]);
  expect(assignments.map(({ name }) => name)).toEqual(["a", "b"]);
  const [call] = assignments[0].value.items;
  expect(call.items.map(({ start, end }) => text.slice(start, end))).toEqual(["x=True", 'y = {"k": 1}']);
  expect(locate(call.start)).toEqual({ file: "f", line: 4, column: 2 });
  expect(locate(call.items[1].start)).toEqual({ file: "f", line: 5, column: 3 });
});

test.each([
  ['x = ["a"\n  "b"]', 'f:1:9: a comma is missing | Add "," here.'],
  ["x = f(a = True\n  b = True)", "f:1:15: a comma is missing"],
  ["x = [“a”]", "f:1:6: this string is in typographic quotes | Use straight quotes"],
  ['x = ["a”]', "f:1:6: this string is never closed | Use straight quotes"],
  ['x = "a', 'f:1:5: this string is never closed | Add the missing ".'],
  ['x = [\n<<<<<<< HEAD\n"a",\n=======\n>>>>>>> b\n]', "f:2:1: this line is a merge-conflict marker | Keep the lines"],
  ["x = [\n f(\n]", 'f:3:1: expected ")" to close the "(" on line 2, found "]"'],
  ["x = [\n f(),\n", 'f:1:5: this "[" is never closed'],
  ["x = [f(a = True,\n f(a = True)]", 'f:2:2: f(...) has no field name | Is a ")" missing above it?'],
  ['x = f(a = ["b",\n c = True)', 'f:2:2: a field stands inside a list | Is a "]" missing above it?'],
  ['x = f("a")', "f:1:7: this argument has no name"],
  ['x = f(a: "b")', 'f:1:8: expected "=" after a, found ":"'],
  ['x = ["a"] + y', 'f:1:11: expected a new line, found "+" | Only strings'],
  ["x = [a for a in b]", 'f:1:8: expected "," or "]", found "for" | Only strings'],
  ['load("a", "b")', "f:1:1: load() is not supported here"],
  ["```starlark\nx = []\n```", "f:1:1: found a Markdown fence"],
  ["// note", 'Comments start with "#".'],
  ["x =\u00a0[]", "f:1:4: found the invisible character U+00A0"],
  [String.raw`x = "C:\users"`, String.raw`f:1:5: the escape \u is incomplete or out of range`],
  [String.raw`x = "\400"`, String.raw`the escape \400 is incomplete or out of range`],
  [String.raw`x = "\377"`, "do not spell UTF-8 text"],
  ["x = ", "expected a value, found the end of the file"],
])("explains %j", (text, message) => {
  expect(problems(`${text}\n`)).toEqual([expect.stringContaining(message)]);
});

test("goes on after a missing comma and typographic quotes", () => {
  expect(problems('x = ["a" "b", “c” "d"]\n')).toHaveLength(3);
});

test("has limits for nesting and size", () => {
  const nested = (depth) => `x = ${"[".repeat(depth)}${"]".repeat(depth)}\n`;
  expect(problems(nested(MAX_NESTING))).toEqual([]);
  expect(problems(nested(100_000))).toEqual(["f:1:37: brackets are nested more than 32 deep"]);
  expect(problems(" ".repeat(MAX_CHARACTERS + 1))).toEqual(["f:1:1: the file is larger than 32 MiB"]);
});

test("no text crashes or hangs it, and every problem has a place in the text", () => {
  const pieces = [
    ..."[](){},:=#\\\"'\n ;r“”\u00a0",
    "x = ",
    "f(",
    "a = ",
    '"""',
    '"s"',
    "True",
    "\\u",
    "😀",
    "<<<<<<< ",
  ];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 25 }).map((parts) => `x = ${parts.join("")}`);
  fc.assert(
    fc.property(texts, (text) => {
      scanStarlark(text, "f");
      const file = parseStarlark(text, "f");
      expect(file.problems.length + file.assignments.length).toBeGreaterThan(0);
      for (const { at } of file.problems)
        expect(text.split("\n")[at.line - 1].length + 1).toBeGreaterThanOrEqual(at.column);
    }),
    { seed: 1, numRuns: 5000 },
  );
});
