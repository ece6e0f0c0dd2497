import fc from "fast-check";
import { expect, test } from "vitest";
import { printBuildFile } from "../../src/starlark/build-file.js";
import { parseStarlark } from "../../src/starlark/parse.js";
import { call, dict, printFile, quote, sum, tall } from "../../src/starlark/print.js";
import { buildifier } from "../support/buildifier.js";

const awkward = fc.constantFrom(..."\"'\\\n\r\t\0\x07\x1b\x7f#é😀\u0085\u2028\ufeff a1");
const strings = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: "binary" }));
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, strings, fc.boolean(), tie("list"), tie("dict"), tie("call")),
  list: fc.array(tie("value"), { maxLength: 3 }),
  dict: fc.array(fc.tuple(strings, tie("value")), { maxLength: 2 }).map(dict),
  call: fc
    .dictionary(fc.constantFrom("a", "b", "c"), tie("value"), { noNullPrototype: true })
    .map((fields) => call("f", Object.fromEntries(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1))))),
}));
const assign = (value) => ({ type: "assign", name: "x", value });

function valueOfNode(node) {
  if (node.type === "string") return node.value;
  if (node.type === "word") return { True: true, False: false }[node.text];
  if (node.type === "list") return node.items.map(valueOfNode);
  const entries = node.items.map(({ name, value }) => [name, valueOfNode(value)]);
  return node.type === "dict" ? dict(entries) : call(node.name, Object.fromEntries(entries));
}

test("quotes with only the escapes that every Bazel knows", () => {
  expect(quote('"\\\n\r\t\x071\x7fé😀')).toBe('"\\"\\\\\\n\\r\\t\\0071\\177é😀"');
});

test("what is printed parses to the same value", () => {
  fc.assert(
    fc.property(values, (value) => {
      const { assignments, problems } = parseStarlark(printFile([assign(value)]), "f");
      expect(problems).toEqual([]);
      expect(valueOfNode(assignments[0].value)).toEqual(value);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each(["bzl", "build"])("buildifier leaves any value alone in %s mode", (type) => {
  const texts = fc.sample(values, { seed: 2, numRuns: 300 }).map((value) => printFile([assign(value)]));
  expect(buildifier(texts, type)).toEqual(texts);
});

test("buildifier leaves any BUILD file alone", () => {
  const word = fc.string({ unit: fc.constantFrom(..."abB._-/é"), minLength: 1, maxLength: 4 });
  const name = fc.constantFrom("a", "b", "a.b");
  const label = fc.oneof(
    word,
    fc
      .tuple(fc.constantFrom("", "//", "@a//"), fc.option(fc.constantFrom("a", "b", "a.b", "a/b")), fc.option(name))
      .map(([start, folder, target]) => `${start}${folder ?? ""}${target ? `:${target}` : ""}`),
  );
  const labels = fc.array(label, { maxLength: 6 });
  const select = fc.tuple(labels, labels).map(([a, b]) =>
    call(
      "select",
      {},
      dict([
        ["//os:a", a],
        ["//conditions:default", b],
      ]),
    ),
  );
  const glob = fc.array(word, { maxLength: 3 }).map((globs) => call("glob", { allow_empty: true }, globs));
  const value = fc.array(fc.oneof(labels, select, glob), { minLength: 1, maxLength: 3 }).map((terms) => sum(...terms));
  const attributes =
    "srcs hdrs data deps cdeps embed embedsrcs copts clinkopts gc_goopts tags visibility size env".split(" ");
  const rules = fc
    .dictionary(fc.constantFrom(...attributes), value)
    .map((fields) => call("go_test", { ...fields, name: "n" }));
  const texts = fc
    .sample(fc.tuple(rules, labels), { seed: 3, numRuns: 400 })
    .map(([rule, files]) =>
      printBuildFile([
        { type: "comment", text: "One.\n\ngazelle:ignore" },
        { type: "load", label: "@a//:b.bzl", symbols: ["go_test", "go_binary"] },
        { type: "load", label: "@c//:d.bzl", symbols: ["e"] },
        call("exports_files", { visibility: ["//visibility:public"] }, files),
        rule,
        call("filegroup", { name: "g", tags: tall(["manual"], ["Why."]) }),
      ]),
    );
  const formatted = buildifier(texts, "build");
  for (const [index, text] of texts.entries()) expect(text).toBe(formatted[index]);
});

test("sorts sets, but never flags", () => {
  const rule = call("r", { deps: ["//b:b", ":a", "//b"], copts: ["-z", "-a"], cgo: undefined, name: "n" });
  expect(printBuildFile([rule]).replace(/\s+/g, " ")).toBe(
    'r( name = "n", copts = [ "-z", "-a", ], deps = [ ":a", "//b", ], ) ',
  );
});

test("no text breaks out of a comment", () => {
  expect(printFile([{ type: "comment", text: "a\nb\rc" }, assign(tall(["d"], ["e\nf"]))])).toBe(
    '# a\n# b c\n\nx = [\n    "d",  # e f\n]\n',
  );
});
