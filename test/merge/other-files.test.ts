import { describe, expect, test } from "vitest";
import { mergeModFile } from "../../src/resolve/merge/mod-file.js";
import { mergeModuleBazel } from "../../src/resolve/merge/module-bazel.js";
import { mergePatchFile } from "../../src/resolve/merge/patch-file.js";
import { mergeSumFile } from "../../src/resolve/merge/sum-file.js";
import { MergeLog } from "../../src/resolve/merge/three-way.js";
import { conflict } from "../support/conflict.js";
import { goModText } from "../support/scenarios/go-project.js";

const labels = { ours: "main", theirs: "topic" };

function merging(merge) {
  return (ours, theirs, base) => {
    const log = new MergeLog("file", labels);
    const result = merge({ ours, theirs, base, labels }, log);
    return { result, choices: log.choices, clashes: log.clashes.map(({ message }) => message) };
  };
}

describe("go.mod and go.work", () => {
  const merge = merging(mergeModFile);
  const mod = (requires, rest, go) => goModText("app", requires, { rest, go });

  test("get the union, the higher versions, and a direct requirement where either has one", () => {
    const ours = mod(["a@v1.2.0", "c@v1.0.0", "d@v1.0.0?"], "", "1.22");
    const theirs = mod(["a@v1.10.0", "b@v1.0.0", "d@v1.0.0"], "", "1.23.0");
    expect(merge(ours, theirs)).toMatchObject({
      result: mod(["a@v1.10.0", "b@v1.0.0", "c@v1.0.0", "d@v1.0.0"], "", "1.23.0"),
      choices: [expect.stringContaining("go: took 1.23.0"), expect.stringContaining("a: took v1.10.0 in topic")],
    });
  });

  test("keep a downgrade and a deletion that the base shows", () => {
    const base = mod(["a@v1.1.0", "b@v1.0.0", "c@v1.0.0"], "replace example.com/c => ./c");
    const ours = base.replace("b v1.0.0", "b v1.1.0");
    expect(merge(ours, mod(["a@v1.0.0", "b@v1.0.0"]), base).result).toBe(mod(["a@v1.0.0", "b@v1.1.0"]));
  });

  test("keep the other directives and the comments of both", () => {
    const ours = "go 1.22\n\nuse (\n\t./a // Ours.\n)\n";
    const rest = "replace example.com/a v1.0.0 => example.com/fork v1.1.0\n\ngodebug panicnil=1\n\n// The end.\n";
    const theirs = `go 1.22\n\ntoolchain go1.23.1\n\nuse (\n\t./a // Theirs.\n\t// Why.\n\t"./b c"\n)\n\n${rest}`;
    expect(merge(ours, theirs).result).toBe(theirs.replace("// Theirs.", "// Ours.; Theirs."));
  });

  test("keep a remark after `indirect`, and a retracted range", () => {
    const theirs = mod(["a@v1.0.0?"], "retract [v1.0.0, v1.1.0]").replace("indirect", "indirect; for CVE-1");
    expect(merge(mod(["a@v1.0.0?"]), theirs).result).toBe(theirs);
  });

  test("clash on two replacements, but not on two versions of one fork", () => {
    const replacing = (target) => mod([], `replace example.com/a => ${target}`);
    expect(merge(replacing("./one"), replacing("example.com/two v1.0.0")).clashes).toEqual([
      "`replace example.com/a` is ./one in main, but example.com/two v1.0.0 in topic",
    ]);
    const newer = replacing("example.com/two v1.1.0");
    expect(merge(replacing("example.com/two v1.0.0"), newer)).toMatchObject({ result: newer, clashes: [] });
  });
});

test("go.sum gets the lines of both, and two hashes for one version clash", () => {
  const merge = merging(mergeSumFile);
  expect(merge("b v1.0.0 h1:b\n", "a v1.0.0 h1:a\nb v1.0.0 h1:b\n").result).toBe("a v1.0.0 h1:a\nb v1.0.0 h1:b\n");
  expect(merge("b v1.0.0 h1:x\n", "b v1.0.0 h1:y\n").clashes).toEqual([
    "the hash of b@v1.0.0 is h1:x in main, but h1:y in topic",
  ]);
});

describe("a patch", () => {
  const merge = merging((sides, log) => mergePatchFile(sides, "theirs", log));
  const patch = (line, from, to) => `--- a/x.go\n+++ b/x.go\n@@ -${line} +${line} @@\n-${from}\n+${to}\n`;

  test("that both sides moved is taken from the side whose version stays", () => {
    expect(merge(patch(3, "a", "b"), patch(5, "a", "b")).result).toEqual([patch(5, "a", "b")]);
  });

  test("that each side made anew becomes two", () => {
    expect(merge(patch(3, "a", "b"), patch(5, "c", "d")).result).toEqual([patch(3, "a", "b"), patch(5, "c", "d")]);
  });

  test("that changes one line in two ways is a clash", () => {
    expect(merge(patch(3, "a", "b"), patch(3, "a", "c")).clashes).toEqual([
      'a line of the patch is "+b" in main, but "+c" in topic',
    ]);
  });
});

describe("MODULE.bazel", () => {
  const head = 'bazel_dep(name = "rules_go")\nthird = use_extension("//vendor:repos.bzl", "vendored")\n';
  function merge(text) {
    const log = new MergeLog("MODULE.bazel", labels);
    return { text: mergeModuleBazel(head + text, log).slice(head.length), lines: log.clashes.map(({ at }) => at.line) };
  }

  test.each([
    [conflict('use_repo(third, "a", "c")\n', 'use_repo(third, "a", "b")\n'), 'use_repo(third, "a", "b", "c")\n'],
    [
      `use_repo(\n    third,\n${conflict('    "a",\n', '    "b",  # Why.\n', "")})\n`,
      'use_repo(\n    third,\n    "a",\n    "b",  # Why.\n)\n',
    ],
    [
      `use_repo(\n    third,\n${conflict('    "a",\n', '    "b",\n)\noverride_repo(\n    go_deps,\n    "b",\n')})\n`,
      'use_repo(\n    third,\n    "a",\n)\n',
    ],
  ])("parses again after a conflict in the lines that vendeps keeps: %#", (text, merged) => {
    expect(merge(text)).toEqual({ text: merged, lines: [] });
  });

  test.each([
    conflict('bazel_dep(name = "a")\n', 'bazel_dep(name = "b")\n'),
    conflict('use_repo(maven, "a")\n', 'use_repo(maven, "b")\n'),
  ])("leaves any other conflict to the user: %#", (text) => {
    expect(merge(text).lines).toEqual([3]);
  });
});
