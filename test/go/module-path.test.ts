import { expect, test } from "vitest";
import {
  checkFilePath,
  checkImportPath,
  checkMajorVersion,
  checkModulePath,
  escapeCapitals,
  matchesPathPatterns,
  pathOfMajor,
} from "../../src/go/module-path.js";

test.each([
  // The path, and whether it may be a module's, a package's and a file's.
  ["example.com/A_b~c/v2", true, true, true],
  ["gopkg.in/yaml.v3", true, true, true],
  ["gopkg.in/yaml", false, true, true],
  ["example.com/a/v1", false, true, true],
  ["example.com/a/v2.1", false, true, true],
  ["Example.com/a", false, true, true],
  ["local/a", false, true, true],
  ["example.com/.hidden", false, true, true],
  ["example.com/c++", false, true, true],
  ["example.com/PROGRA~1.x", false, false, true],
  ["-example.com/a", false, false, true],
  ["example.com/é (1)", false, false, true],
  ["example.com/../a", false, false, false],
  ["example.com/a.", false, false, false],
  ["example.com/Aux.go", false, false, false],
  ["example.com//a", false, false, false],
  ["/example.com", false, false, false],
  ["example.com/a\\b", false, false, false],
  ["https://example.com/a", false, false, false],
  ["", false, false, false],
])("%j", (path, ...allowed) => {
  expect([checkModulePath, checkImportPath, checkFilePath].map((fault) => fault(path) === undefined)).toEqual(allowed);
});

test.each([
  ["example.com/a", "v1.9.0", true],
  ["example.com/a", "v2.0.0", false],
  ["example.com/a", "v2.0.0+incompatible", true],
  ["example.com/a/v2", "v2.0.0", true],
  ["example.com/a/v10", "v1.0.0", false],
  ["gopkg.in/check.v1", "v0.0.0-20161208181325-20d25e280405", true],
  ["gopkg.in/check.v2", "v0.0.0-20161208181325-20d25e280405", false],
  ["gopkg.in/a.v3-unstable", "v3.0.0", true],
])("%s can have %s: %s", (path, version, fits) => {
  expect(checkMajorVersion(path, version) === undefined).toBe(fits);
});

test("the path of another major version", () => {
  const paths = ["a.com/b", "a.com/b/v2", "gopkg.in/b.v1"].map((path) => pathOfMajor(path, 3));
  expect(paths).toEqual(["a.com/b/v3", "a.com/b/v3", "gopkg.in/b.v3"]);
});

test("capitals are escaped", () => {
  expect(escapeCapitals("github.com/BurntSushi@v1.0.0-RC3")).toBe("github.com/!burnt!sushi@v1.0.0-!r!c3");
});

test.each([
  ["corp.com", "corp.com/a/b", true],
  ["corp.com/", "corp.com/a", true],
  ["corp.com", "corp.community/a", false],
  ["other.com,*.corp.com", "git.corp.com/a", true],
  ["*.corp.com", "a.com/x.corp.com", false],
  ["corp.com/*/b", "corp.com/a", false],
  ["corp.com/[a-c]?", "corp.com/bx/y", true],
  ["corp.com/[^a-c]", "corp.com/b", false],
  ["corp.com/[", "corp.com/b", false],
  [",", "corp.com", false],
  [`${"*a".repeat(40)}b`, "a".repeat(200), false],
])("the patterns %j match %s: %s", (patterns, path, matches) => {
  expect(matchesPathPatterns(patterns, path)).toBe(matches);
});
