import { expect, test } from "vitest";
import { evaluate } from "../../src/starlark/evaluate.js";
import { scanStarlark } from "../../src/starlark/find-calls.js";

function valueIn(before, expression) {
  const source = scanStarlark(`${before}\ntag(value = ${expression})\n`, "f");
  return evaluate(source, source.calls.at(-1).arguments[0].tokens);
}

test.each([
  ["", `["a", 'b' + "c",]  # list\n`, ["a", "bc"]],
  ["", '{"k": [1, True, None]}', new Map([["k", [1, true, null]]])],
  ['A = "x"\nB = [A]', 'B + ["y"]', ["x", "y"]],
  ["", '"\xc3\xa9\\n"', "é\n"],
])("after %j, %j has a value", (before, expression, value) => {
  expect(valueIn(before, expression)).toEqual(value);
});

test.each([
  ["", '"%s" % "a"'],
  ["", "[x for x in []]"],
  ["", '"a" if True else "b"'],
  ['A = ["x"]\nA.append("y")', "A"],
  ['A = "x".upper()', "A"],
  ["A = A", "A"],
])("after %j, %j is computed", (before, expression) => {
  expect(valueIn(before, expression)).toBeUndefined();
});

test("only a call that stands alone is a statement", () => {
  const { calls } = scanStarlark(
    "a.one()\nx = two()\n[three() for _ in y]\nfour() if x else five()\nsix(seven())\n",
    "f",
  );
  expect(calls.filter(({ isStatement }) => isStatement).map(({ name }) => name)).toEqual(["one", "six"]);
});
