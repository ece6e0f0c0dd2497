import { diffLines } from "diff";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { addPatchToDeps, editDeps } from "../../src/manifest/deps/edit.js";
import { parseDeps } from "../../src/manifest/deps/parse.js";
import { loadSettings } from "../../src/manifest/load-workspace.js";
import { buildifier } from "../support/buildifier.js";
import { refusals } from "../support/problems.js";

const SUM = `h1:${"A".repeat(43)}=`;
const settings = loadSettings((path) => (path === "vendeps.toml" ? Buffer.from('kinds.proto.dir = "p"') : undefined));
const specs = (text) => parseDeps(Buffer.from(text), settings);
const entries = (text) =>
  specs(text).map(({ kind, name, version, sum, replace, packages }) => {
    return { kind, name, version, sum, replace, packages: packages.map((entry) => entry.name) };
  });
const entry = (name, packages = [], more = {}) => {
  return { kind: "go", name, version: "v1.0.0", sum: undefined, replace: undefined, packages, ...more };
};
const edit = (text, wanted) => editDeps(Buffer.from(text), wanted).toString();

/** The lines that `change` to the file's entries removes and adds. */
function changedLines(text, change) {
  const wanted = entries(text);
  const parts = diffLines(text, edit(text, change(wanted) ?? wanted)).filter((part) => part.added || part.removed);
  return parts.flatMap((part) =>
    part.value
      .replace(/\n$/, "")
      .split("\n")
      .map((line) => (part.added ? "+" : "-") + line),
  );
}

const FILE = `# Header.

go = [
    # About a.
    module(
        name = "a.com/a",
        version = "v1.0.0",  # Pinned.
        packages = [
            # About x.
            "a.com/a/x",  # After x.
            # About z.
            package(
                name = "a.com/a/z",
                no_tests = True,  # Slow.
            ),
        ],
    ),  # After a.

    # A heading.

    module(
        name = "c.com/c",
        version = "v1.0.0",
        sum = "${SUM}",
        hold = True,
        packages = ["c.com/c"],
    ),
]
`;

describe("editDeps", () => {
  test("makes a new file", () => {
    const wanted = [
      entry("p.com/p", [], { kind: "proto", sum: SUM }),
      entry("a.com/a", ["a.com/a/cmd", "a.com/a"], {
        binaries: ["a.com/a/cmd"],
        replace: { type: "folder", folder: "./a" },
      }),
    ];
    expect(editDeps(undefined, wanted).toString()).toBe(`"""The modules and packages that vendeps vendors."""

go = [
    module(
        name = "a.com/a",
        version = "v1.0.0",
        replace = "./a",
        packages = [
            "a.com/a",
            package(
                name = "a.com/a/cmd",
                binary = True,
            ),
        ],
    ),
]

proto = [
    module(
        name = "p.com/p",
        version = "v1.0.0",
        sum = "${SUM}",
    ),
]
`);
    expect(specs(editDeps(undefined, []))).toEqual([]);
  });

  test("a bump touches only the version and the sum", () => {
    expect(changedLines(FILE, ([a]) => void Object.assign(a, { version: "v1.1.0", sum: SUM }))).toEqual([
      '-        version = "v1.0.0",  # Pinned.',
      '+        version = "v1.1.0",  # Pinned.',
      `+        sum = "${SUM}",`,
    ]);
  });

  test("a package goes into its sorted place, above the next one's comment", () => {
    const [a, c] = entries(FILE);
    expect(edit(FILE, [{ ...a, packages: [...a.packages, "a.com/a/y"] }, c])).toBe(
      FILE.replace("# After x.\n", '$&            "a.com/a/y",\n'),
    );
  });

  test("what is dropped takes its own comments along, but no heading", () => {
    expect(changedLines(FILE, ([a]) => void a.packages.shift())).toEqual([
      "-            # About x.",
      '-            "a.com/a/x",  # After x.',
    ]);
    expect(edit(FILE, entries(FILE).slice(1))).toBe(FILE.replace(/ {4}# About a.*After a.\n\n/s, ""));
  });

  test("a package that moves to another module keeps its fields and comments", () => {
    const [a, c] = entries(FILE);
    const edited = edit(FILE, [{ ...a, packages: ["a.com/a/x"] }, entry("a.com/a/z", ["a.com/a/z"]), c]);
    expect(specs(edited)[1].packages).toMatchObject([{ name: "a.com/a/z", noTests: true }]);
    expect(edited).toContain(/ +# About z.*?\),\n/s.exec(FILE)[0]);
  });

  test("link goes with the local folder that it needs", () => {
    const text = 'go = [module(name = "a.com/a", version = "v1.0.0", replace = "./a", link = True)]\n';
    expect(edit(text, [entry("a.com/a")])).toBe('go = [module(name = "a.com/a", version = "v1.0.0")]\n');
  });

  test("a list on one line stays so when it shrinks, and gets an item a line when it grows", () => {
    const text = 'go = [module(name = "a.com/a", version = "v1.0.0", packages = ["a.com/a", "a.com/a/c"])]\n';
    expect(edit(text, [entry("a.com/a", ["a.com/a"])])).toBe(text.replace(', "a.com/a/c"', ""));
    expect(edit(text, [entry("a.com/a", ["a.com/a", "a.com/a/b", "a.com/a/c"])])).toBe(
      text.replace(/\["a.*"\]/, '[\n    "a.com/a",\n    "a.com/a/b",\n    "a.com/a/c",\n]'),
    );
  });

  test.each([
    ["tabs", (text) => text.replaceAll("    ", "\t")],
    ["two spaces", (text) => text.replaceAll("    ", "  ")],
    ["a byte-order mark, CRLF and no final newline", (text) => `\ufeff${text.trimEnd().replaceAll("\n", "\r\n")}`],
  ])("keeps %s", (_, save) => {
    const [a, c] = entries(FILE);
    const wanted = [a, entry("b.com/b", ["b.com/b"]), { ...c, sum: undefined, packages: ["c.com/c", "c.com/c/d"] }];
    expect(edit(save(FILE), wanted)).toBe(save(edit(FILE, wanted)));
  });

  test("refuses a file that does not parse", () => {
    expect(refusals(() => edit("go = [", []))).toEqual([expect.stringContaining("deps.bzl:1:6")]);
  });
});

test("addPatchToDeps appends, once", () => {
  const add = (text, path) => addPatchToDeps(Buffer.from(text), { kind: "go", name: "c.com/c" }, path).toString();
  expect(add(add(add(FILE, "z.patch"), "a.patch"), "z.patch")).toBe(
    FILE.replace(
      "hold = True,\n",
      '$&        patches = [\n            "z.patch",\n            "a.patch",\n        ],\n',
    ),
  );
  expect(refusals(() => add("go = []", "a.patch"))).toEqual(["deps.bzl does not list c.com/c"]);
});

describe("any edit of any layout", () => {
  const modules = fc.shuffledSubarray(["a.com/a", "b.com/b", "c.com/c", "d.com/d"]).chain((names) =>
    fc.tuple(
      ...names.map((name) =>
        fc
          .record({
            packages: fc.shuffledSubarray(["", "/p", "/q", "/r"].map((folder) => name + folder)),
            version: fc.constantFrom("v1.0.0", "v1.1.0"),
            sum: fc.constantFrom(undefined, SUM),
            replace: fc.constantFrom(undefined, { type: "fork", path: "f.com/f", version: "v1.0.0" }),
          })
          .map((fields) => entry(name, [], fields)),
      ),
    ),
  );

  /** Writes `listed` with layouts picked by `dice`. Each comment names what it belongs to. */
  function layOut(listed, dice) {
    const pick = (...choices) => choices[dice.next().value % choices.length];
    function sequence(items) {
      const style = pick("lines", "lines", "inline", "odd");
      if (style === "inline") return items.map(([source]) => source).join(", ");
      const pieces = items.map(([source, owner], index) => {
        const comma = index < items.length - 1 ? "," : pick(",", "");
        if (style === "odd") return pick("", "\n", " ") + source + pick("", " ", `  # of ${owner};\n`) + comma;
        const above = pick("", "", `  # of ${owner};\n`, "\n  # heading;\n\n");
        return `\n${above}  ${source}${comma}${pick("", `  # of ${owner};`)}`;
      });
      return pieces.join("") + (style === "lines" ? "\n" : pick("", "\n"));
    }
    const packageOf = (name) => [pick(`"${name}"`, `package(name='${name}',\ncopts=["""a\n b"""])`), name];
    const moduleOf = ({ name, version, sum, replace, packages }) => {
      const fields = [
        [`name = "${name}"`, name],
        [`version="${version}"`, name],
        sum && [`sum = "${sum}"`, "a sum"],
        replace && ['replace = "f.com/f@v1.0.0"', "a fork"],
        ["hold = True", name],
        [`packages = [${sequence(packages.map(packageOf))}]`, name],
      ];
      return [`module(${sequence(fields.filter(Boolean))})`, name];
    };
    return `go = [${sequence(listed.map(moduleOf))}]\n`;
  }

  const dice = fc.infiniteStream(fc.nat(11));
  const cases = fc.sample(fc.tuple(modules, dice, modules), { seed: 1, numRuns: 600 });
  const files = cases.map(([listed, rolls]) => layOut(listed, rolls));
  const sorted = (list) =>
    list.map((one) => ({ ...one, packages: one.packages.toSorted() })).toSorted((a, b) => (a.name < b.name ? -1 : 1));

  test("lists what was wanted, and keeps order, hand-set fields and the comments of all that stays", () => {
    for (const [index, [listed, , wanted]] of cases.entries()) {
      const before = files[index];
      const after = edit(before, wanted);
      expect(edit(before, listed)).toBe(before);
      expect(edit(after, wanted)).toBe(after);
      expect(sorted(entries(after))).toEqual(sorted(wanted));

      const all = (text) => specs(text).flatMap((module) => [module, ...module.packages]);
      const key = ({ name, kind, hold, copts }) => JSON.stringify([name, kind, hold, copts]);
      const among = (others) => (one) => others.some(({ name, kind }) => name === one.name && kind === one.kind);
      const [old, now] = [all(before), all(after)];
      expect(now.filter(among(old)).map(key)).toEqual(old.filter(among(now)).map(key));

      const comments = (text, name) => text.split(`# of ${name};`).length - 1;
      for (const { name } of old.filter((one) => one.name.split("/").length > 2)) {
        expect(comments(after, name), before + after).toBe(among(now)({ name }) ? comments(before, name) : 0);
      }
    }
  });

  test("leaves a file in buildifier's format if it was", () => {
    const edited = buildifier(files, "bzl").map((text, index) => edit(text, cases[index][2]));
    const formatted = buildifier(edited, "bzl");
    for (const [index, text] of edited.entries()) expect(text).toBe(formatted[index]);
  });
});
