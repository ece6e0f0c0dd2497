import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cgoDirectives } from "../../src/go/source/cgo-directives.js";
import { commentConstraint, nameConstraint, parseConstraint } from "../../src/go/source/constraint.js";
import { embeddedFiles } from "../../src/go/source/embed.js";
import { FolderIndex } from "../../src/go/source/folder-index.js";
import { scanInclusions } from "../../src/go/source/includes.js";
import { matchConstraint } from "../../src/go/source/match-constraint.js";
import { hasPlatform, PLATFORMS } from "../../src/go/source/platforms.js";
import { scanGoFile } from "../../src/go/source/scan-file.js";

const SEEDED = { seed: 20261221, numRuns: 500 };
const scan = (text, name = "x.go") => scanGoFile(name, Buffer.from(text));
const soupOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 40 }).map((parts) => parts.join(""));

describe("constraints", () => {
  test.each([
    ["linux.go", ""],
    ["x_unix.go", ""],
    ["x_linux.pb.go", "linux"],
    ["x.y_linux.go", ""],
    ["x_arm64.s", "arm64"],
    ["linux_arm64.go", "arm64"],
    ["x_linux_arm64_test.go", "linux && arm64"],
    ["x_arm64_linux.go", "linux"],
  ])("the name %s asks for %j", (name, constraint) => {
    expect(nameConstraint(name)).toBe(constraint);
  });

  test.each([
    ["//go:build a\n", "a"],
    ["/* Licence. */\n//go:build a\r\n\r\n", "a"],
    ["/*\n//go:build a\n*/\n", ""],
    ["// go:build a\n\n", ""],
    ["//go:builder\n\n", ""],
    ["// +build b\n//go:build a\n\n", "a"],
    ["// +build a,!b c\n// +build d\n\n", "(a && !b || c) && (d)"],
    ["// +build a\n", ""],
    ["/* Licence. */\n// +build a\n\n", ""],
    ["//go:build a\n//go:build b\n", undefined],
    ["//go:build a &&\n", undefined],
    ["//go:build !!a\n", undefined],
  ])("the comments %j ask for %j", (comments, constraint) => {
    expect(commentConstraint(comments)).toBe(constraint);
  });

  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom("linux", "android", "darwin", "windows", "unix", "amd64", "arm64", "cgo", "purego", "custom"),
      tie("expression").map((operand) => `!(${operand})`),
      fc.tuple(tie("expression"), fc.constantFrom(" && ", "||"), tie("expression")).map((parts) => parts.join("")),
      tie("expression").map((inner) => `( ${inner} )`),
    ),
  }));

  /** JavaScript has the same operators, with the same precedence. */
  const holds = (text, tags) => new Function(`return ${text.replace(/\w+/g, (tag) => tags.includes(tag))}`)();

  test("reach agrees with plain evaluation", () => {
    const tagsOf = {
      "linux/amd64": ["linux", "unix", "amd64"],
      "android/arm64": ["android", "linux", "unix", "arm64"],
      "ios/arm64": ["darwin", "unix", "arm64"],
      "windows/386": ["windows"],
    };
    const property = fc.property(expression, fc.constantFrom(...Object.keys(tagsOf)), (text, platform) => {
      const index = PLATFORMS.findIndex(({ os, arch }) => `${os}/${arch}` === platform);
      const { usual, possible, certain } = matchConstraint(text, []);
      const [withCgo, pure, ...others] = [["cgo"], [], ["purego"], ["cgo", "purego"]].map((tags) =>
        holds(text, [...tagsOf[platform], ...tags]),
      );
      expect(hasPlatform(usual, index)).toBe(withCgo);
      if ([withCgo, pure, ...others].includes(true)) expect(hasPlatform(possible, index)).toBe(true);
      if (hasPlatform(certain, index)) expect([withCgo, pure]).toEqual([true, true]);
    });
    fc.assert(property, SEEDED);
  });

  test("what parses prints and parses to the same, and the rest is refused", () => {
    const print = (node) => {
      if (node.type === "tag") return node.tag;
      if (node.type === "not") return `!(${print(node.operand)})`;
      return node.operands.map((operand) => `(${print(operand)})`).join(node.type === "and" ? "&&" : "||");
    };
    const property = fc.property(
      fc.oneof(expression, soupOf("a", "é", "!", "&&", "||", "&", "(", ")", " ")),
      (text) => {
        const parsed = parseConstraint(text);
        if (parsed) expect(parseConstraint(print(parsed))).toEqual(parsed);
        else expect(matchConstraint(text, []).underAnyTags).toBe(false);
      },
    );
    fc.assert(property, SEEDED);
  });

  test("deep nesting is refused, and does not overflow the stack", () => {
    expect(parseConstraint(`${"(".repeat(100_000)}a${")".repeat(100_000)}`)).toBeUndefined();
  });
});

describe("headers", () => {
  const gap = soupOf(" ", "\t", "\r\n", "\n", '// import "no"\n', '/* import "no"\n) */', "/**/").map(
    (text) => ` ${text}`,
  );
  const path = fc.stringMatching(/^[a-z][a-z0-9./_~-]{0,12}$/);
  const spelling = fc.constantFrom(
    (text) => `"${text}"`,
    (text) => `\`${text}\``,
    (text) => `"\\x${text.charCodeAt(0).toString(16)}${text.slice(1)}"`,
  );
  const spec = fc.record({ path, spelling, alias: fc.constantFrom("", "_ ", ".", "näme "), gap });
  const header = fc.record({
    mark: fc.constantFrom("", "\ufeff"),
    gap,
    groups: fc.array(fc.array(spec, { maxLength: 3 })),
  });

  function textOf({ mark, gap, groups }) {
    const specText = (item) => `${item.gap}${item.alias}${item.spelling(item.path)};`;
    const declaration = (specs) =>
      specs.length === 1 ? specText(specs[0]) : `(${specs.map(specText).join("")}${gap})`;
    const imports = groups.map((specs) => `${gap}import${declaration(specs)}\n`).join("");
    return `${mark}${gap}package${gap}p;${imports}var s = \`\nimport "no"\``;
  }

  test("any layout gives back the package and its imports", () => {
    const property = fc.property(header, (parts) => {
      const imports = parts.groups.flat().map((item) => item.path);
      expect(scan(textOf(parts))).toMatchObject({ packageName: "p", imports, fault: undefined });
    });
    fc.assert(property, SEEDED);
  });

  test("a file cut anywhere gives only imports that it had", () => {
    const property = fc.property(header, fc.nat(), (parts, cut) => {
      const bytes = Buffer.from(textOf(parts));
      const { imports } = scanGoFile("x.go", bytes.subarray(0, cut % bytes.length));
      expect(imports).toEqual(
        parts.groups
          .flat()
          .map((item) => item.path)
          .slice(0, imports.length),
      );
    });
    fc.assert(property, SEEDED);
  });

  test("any bytes give a package or a fault", () => {
    const pieces = [
      "package p\n",
      "import",
      '"embed"',
      '"C"',
      "//go:embed ",
      "//go:build ",
      "// +build ",
      "#cgo ",
      "#include",
    ];
    const soup = soupOf(...pieces, "\\U00110000", "/*", "*/", ..."\"`'\\()\n :<x\0");
    const bytes = fc.oneof(
      soup,
      soup.map((text) => `package p\nimport "embed"\n${text}`),
      fc.uint8Array(),
    );
    const property = fc.property(bytes, (content) => {
      const { packageName, fault, constraint, preamble } = scan(content);
      expect(packageName || fault).toBeTruthy();
      expect(parseConstraint(constraint)).toBeDefined();
      expect(() => [cgoDirectives(preamble ?? ""), scanInclusions(Buffer.from(content))]).not.toThrow();
    });
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });

  test.each([
    ['// a\n// b\nimport "C"', " a\n b\n"],
    ['// far\n\nimport "C"', "\n"],
    ['import (\n"fmt" // no\n/* a */\n"C"\n)', " a \n"],
    ['// a\nimport (\n"C"\n)', " a\n"],
    ['// no\nimport (\n"C"\n"fmt"\n)', "\n"],
  ])("the preamble of %j", (imports, preamble) => {
    expect(scan(`package p\n\n${imports}\n`)).toMatchObject({ preamble, constraint: "cgo" });
  });

  test("//go:embed counts below an import of embed, outside strings and block comments", () => {
    const body =
      'var a = "//go:embed no"\nvar q = \'"\'\n/*\n//go:embed no\n*/\n//go:embedded no\n\t//go:embed a "b\\u00e9 c" `d e`\r\n';
    expect(scan(`package p\nimport _ "embed"\n${body}`).embeds).toEqual(["a", "bé c", "d e"]);
    expect(scan(`package p\n${body}`).embeds).toEqual([]);
  });
});

test("#cgo lines", () => {
  const preamble = ' #cgo linux,!arm darwin CFLAGS: -DA="b c" d\\ e\n#cgo noescape f\n#cgo LDFLAGS: "open\n#cgofoo: x';
  expect(cgoDirectives(preamble)).toEqual({
    directives: [{ verb: "CFLAGS", constraint: "(linux && !arm) || (darwin)", args: ["-DA=b c", "d e"] }],
    malformed: ['#cgo LDFLAGS: "open'],
  });
});

describe("embed patterns", () => {
  const index = new FolderIndex(
    ["a.txt", "b.txt", "[x]", ".dot", "d/x", "d/.y", "d/_z/w", "d/.git/c"].map((name) => `p/${name}`),
  );

  test.each([
    ["?.txt", ["a.txt", "b.txt"]],
    ["[^a].t*", ["b.txt"]],
    ["\\[[w-y]]", ["[x]"]],
    ["d", ["d/x"]],
    ["d/*", ["d/.y", "d/_z/w", "d/x"]],
    ["all:d", ["d/.y", "d/_z/w", "d/x"]],
    ["**/w", []],
    ["{a,b}.txt", []],
    ...[".", "../p", "d/", "/d", "[", "[]a]"].map((pattern) => [pattern, undefined]),
  ])("%s", (pattern, names) => {
    expect(embeddedFiles(index, "p", pattern)?.toSorted()).toEqual(names?.map((name) => `p/${name}`));
  });

  test("many stars do not hang", () => {
    expect(embeddedFiles(new FolderIndex(["a".repeat(200)]), "", `${"*a".repeat(50)}b`)).toEqual([]);
  });
});
