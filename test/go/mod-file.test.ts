import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { VendepsError } from "../../src/base/error.js";
import { setGoLine, setReplacement, setRequirements } from "../../src/go/mod-edit.js";
import { goLineOf, parseGoMod } from "../../src/go/mod-file.js";
import { parseGoSum, printGoSum } from "../../src/go/sum-file.js";

const HEAD = "module example.com/app\n\ngo 1.22\n";

function problemsOf(text, role = "main") {
  try {
    parseGoMod(text, "go.mod", role);
  } catch (error) {
    if (!(error instanceof VendepsError)) throw error;
    return error.problems.map(({ at, message }) => `${at.line}: ${message}`);
  }
  return [];
}

/** Each requirement is "path version", with a "?" after it when indirect. */
function wanted(...requirements) {
  const parts = requirements.map((text) => text.split(" "));
  return new Map(parts.map(([path, version, mark]) => [path, { version, indirect: mark === "?" }]));
}

describe("reading", () => {
  test("every directive, alone and in blocks", () => {
    const text = `// A library.
//
// Deprecated: use example.com/new
// instead.
module "example.com/app"
go 1.24.0
toolchain go1.25.1
godebug (
	panicnil=1
)
require a.com/a v1.0.0// indirect
require (
	"b.com/b/v2" v2.0.0 // indirect; for the tests
	c.com/c v0.1.0 // indirectly
)
require ()
exclude a.com/a v1.1.0
replace (
	a.com/a => "../my fork"
	c.com/c v0.1.0 => d.com/d v1.0.0
)
// Broken.
retract (
	v1.0.0
	[v1.1.0, v1.2.0] // Leaks.
)
tool a.com/a/cmd/gen
ignore ./node_modules
`;
    expect(parseGoMod(text, "go.mod", "main")).toEqual({
      module: "example.com/app",
      deprecation: "use example.com/new\ninstead.",
      go: "1.24.0",
      requires: [
        { path: "a.com/a", version: "v1.0.0", indirect: true, line: 11 },
        { path: "b.com/b/v2", version: "v2.0.0", indirect: true, line: 13 },
        { path: "c.com/c", version: "v0.1.0", indirect: false, line: 14 },
      ],
      excludes: [{ path: "a.com/a", version: "v1.1.0", indirect: false, line: 17 }],
      replaces: [
        { path: "a.com/a", target: "../my fork", line: 19 },
        { path: "c.com/c", version: "v0.1.0", target: "d.com/d", targetVersion: "v1.0.0", line: 20 },
      ],
      retractions: [
        { low: "v1.0.0", high: "v1.0.0", reason: "Broken." },
        { low: "v1.1.0", high: "v1.2.0", reason: "Leaks." },
      ],
      tools: ["a.com/a/cmd/gen"],
      ignores: ["./node_modules"],
      uses: [],
    });
  });

  test("all problems are reported together, each with its line", () => {
    const lines = [
      "require a.com/a 1.2.3",
      "require a.com/a v2.0.0",
      "require `a.com/a` v1.0.0",
      "replace a.com/a => b.com/b@v1.0.0",
      "replace a.com/a=>./a",
      "go 1.23",
      "use ./a",
      "/* no */",
      "<<<<<<< HEAD",
      "require (",
    ];
    expect(problemsOf(HEAD + lines.join("\n"))).toEqual([
      '4: "1.2.3" is not a full version of a.com/a, such as v1.2.3',
      expect.stringMatching(/^5: a.com\/a cannot have version v2.0.0/),
      "6: `a.com/a` is not a valid string",
      expect.stringMatching(/^7: b.com\/b@v1.0.0 needs a version after a space/),
      expect.stringMatching(/^8: expected "replace/),
      '9: there is a second "go" line',
      '10: unknown directive "use"',
      "11: only // comments are allowed",
      "12: this is a merge-conflict marker",
      '13: this block has no ")"',
    ]);
  });

  test("a dependency's file may hold what only a newer Go or a main module understands", () => {
    const text =
      "module a.com/a\ngo 1.13.x\nfuture (\n\tx y\n)\nreplace broken\nretract (v1, v2]\nrequire b.com/b v1.2\n";
    expect(parseGoMod(text, "go.mod", "dependency")).toMatchObject({
      go: "1.13",
      requires: [{ path: "b.com/b", version: "v1.2.0" }],
      replaces: [],
      retractions: [],
    });
    expect(goLineOf('go 1.21\nrequire "broken')).toBe("1.21");
  });

  test("go.sum is sorted as Go sorts it, and a broken line is named", () => {
    const sorted = "a.com/a v1.9.0 h1:b=\na.com/a v1.9.0/go.mod h1:a=\na.com/a v1.10.0 h1:c=\na.com/a/b v0.1.0 h1:d=\n";
    expect(printGoSum(parseGoSum(`${sorted}\n${sorted}`, "go.sum").reverse())).toBe(sorted);
    expect(() => parseGoSum(`${sorted}a.com/a v1.0.0\n`, "go.sum")).toThrow(
      expect.objectContaining({ at: { file: "go.sum", line: 5 } }),
    );
    expect(() => parseGoSum(">>>>>>> 1a2b3c (subject)\n", "go.sum")).toThrow(/merge-conflict/);
  });
});

describe("editing", () => {
  test("direct and indirect requirements go in separate, sorted groups", () => {
    const text = setRequirements(HEAD, wanted("c.com/c v1.0.0 ?", "b.com/b v1.0.0", "a.com/a v1.0.0 ?"));
    const indirect = "require (\n\ta.com/a v1.0.0 // indirect\n\tc.com/c v1.0.0 // indirect\n)\n";
    expect(text).toBe(`${HEAD}\nrequire b.com/b v1.0.0\n\n${indirect}`);
    expect(setRequirements(text, wanted("c.com/c v1.0.0 ?", "b.com/b v1.0.0", "a.com/a v1.1.0"))).toBe(
      `${HEAD}\nrequire (\n\ta.com/a v1.1.0\n\tb.com/b v1.0.0\n)\n\nrequire c.com/c v1.0.0 // indirect\n`,
    );
    expect(setRequirements(text, wanted())).toBe(HEAD);
  });

  test("before Go 1.17 they share one", () => {
    expect(setRequirements("module m\n\nrequire b.com/b v1.0.0\n", wanted("b.com/b v1.0.0", "a.com/a v1.0.0 ?"))).toBe(
      "module m\n\nrequire (\n\ta.com/a v1.0.0 // indirect\n\tb.com/b v1.0.0\n)\n",
    );
  });

  test("comments and spacing stay", () => {
    const file = (a, b) => `${HEAD}\nrequire ( // Ours.\n  // Pinned.\n  "a.com/a"   ${a}\n\n  b.com/b ${b}\n)\n`;
    const before = file("v1.0.0  // Slow.", "v1.0.0 // indirect; for a");
    expect(setRequirements(before, wanted("a.com/a v1.2.0", "b.com/b v1.0.0"))).toBe(
      file("v1.2.0  // Slow.", "v1.0.0 // for a"),
    );
  });

  test("a new line is indented like its neighbours", () => {
    const text = (...paths) => `module m\n\nrequire (\n${paths.map((path) => `  ${path} v1.0.0\n`).join("")})\n`;
    const paths = ["a.com/a", "b.com/b", "c.com/c"];
    const all = new Map(paths.map((path) => [path, { version: "v1.0.0", indirect: false }]));
    expect(setRequirements(text("a.com/a", "c.com/c"), all)).toBe(text(...paths));
  });

  test("raising the go line drops a toolchain line that it overtakes", () => {
    const text = `${HEAD}\ntoolchain go1.23.4\n\nrequire a.com/a v1.0.0\n`;
    expect(setGoLine(text, "1.23.0")).toBe(text.replace("go 1.22", "go 1.23.0"));
    expect(setGoLine(text, "1.23.4")).toBe("module example.com/app\n\ngo 1.23.4\n\nrequire a.com/a v1.0.0\n");
    expect(setGoLine("module m\n", "1.21")).toBe("module m\n\ngo 1.21\n");
  });

  test("a replacement is added or redirected", () => {
    const added = setReplacement(HEAD, undefined, "a.com/a", ["./my fork"]);
    expect(added).toBe(`${HEAD}\nreplace a.com/a => "./my fork"\n`);
    expect(setReplacement(added.replace('"\n', '" // Why.\n'), 5, "a.com/a", ["b.com/b", "v1.0.0"])).toBe(
      `${HEAD}\nreplace a.com/a => b.com/b v1.0.0 // Why.\n`,
    );
  });
});

describe("properties", () => {
  const runs = { seed: 20260101, numRuns: 1000 };
  const path = fc.constantFrom("a.com/a", "b.com/b", "b.com/b/c", "d.com/d", "e.com/e");
  const version = fc.constantFrom("v0.1.0", "v1.0.0", "v1.10.0-rc.1");
  const remark = fc.constantFrom("", "", " // indirect", "// indirect; why", "\t// note");
  const entry = fc.tuple(path, fc.constantFrom(" ", "\t "), version, remark).map((parts) => parts.join(""));
  const block = fc
    .tuple(fc.constantFrom("", " // open"), fc.array(fc.oneof(entry, entry, fc.constantFrom("", "// aside"))))
    .map(([open, lines]) => `require (${open}\n${lines.map((line) => `\t${line}\n`).join("")})`);
  const other = fc.constantFrom("", "// aside", "exclude a.com/a v0.2.0", "replace (\n\td.com/d => ./d\n)");
  const single = fc.tuple(fc.constantFrom("require ", " require\t"), entry).map((parts) => parts.join(""));
  const goMod = fc
    .tuple(fc.constantFrom("1.16", "1.22"), fc.array(fc.oneof(block, other, single), { maxLength: 6 }))
    .map(([go, parts]) => `module m\ngo ${go}\n${parts.map((part) => `${part}\n`).join("")}`);
  const requirements = fc.dictionary(path, fc.record({ version, indirect: fc.boolean() }), { noNullPrototype: true });
  const requiresOf = (text) =>
    parseGoMod(text, "go.mod", "main").requires.map(({ path, version, indirect }) => [path, { version, indirect }]);

  test("any text is read or refused with a message", () => {
    const piece = fc.constantFrom(
      ...'()[],"`\\\n\t '.split(""),
      "require",
      "replace",
      "retract",
      "=>",
      "//",
      "/*",
      "go",
    );
    const text = fc.array(fc.oneof(piece, piece, path, version, fc.string({ unit: "binary" })), { maxLength: 40 });
    const role = fc.constantFrom("main", "dependency", "work");
    fc.assert(
      fc.property(text, role, (pieces, role) => {
        const lineCount = pieces.join("").split("\n").length;
        for (const problem of problemsOf(pieces.join(""), role)) {
          expect(Number.parseInt(problem, 10)).toBeLessThanOrEqual(lineCount);
        }
      }),
      runs,
    );
  });

  test("an edit gives exactly the wanted requirements, keeps all else, and is stable", () => {
    fc.assert(
      fc.property(goMod, requirements, (text, byPath) => {
        const edited = setRequirements(text, new Map(Object.entries(byPath)));
        expect(requiresOf(edited)).toHaveLength(Object.keys(byPath).length);
        expect(Object.fromEntries(requiresOf(edited))).toEqual(byPath);
        for (const kept of [/\/\/ aside/g, /\/\/ open/g, /^exclude.*/gm, /^replace \(\n.*\n\)/gm]) {
          expect(edited.match(kept)).toEqual(text.match(kept));
        }
        expect(setRequirements(edited, new Map(Object.entries(byPath)))).toBe(edited);
      }),
      runs,
    );
  });

  test("asking for what is there changes no byte", () => {
    fc.assert(
      fc.property(goMod, (text) => {
        const present = new Map(requiresOf(text));
        fc.pre(present.size === requiresOf(text).length);
        expect(setRequirements(text, present)).toBe(text);
      }),
      runs,
    );
  });
});
