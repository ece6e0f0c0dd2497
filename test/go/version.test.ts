import { describe, expect, test } from "vitest";
import { compareLanguageVersions, isAtLeastGo, isLanguageVersion } from "../../src/go/language-version.js";
import {
  canonicalVersion,
  compareVersions,
  isCanonicalVersion,
  isPseudoVersion,
  pseudoVersionTime,
} from "../../src/go/version.js";

function expectAscending(compare, versions) {
  for (const [index, lower] of versions.entries()) {
    for (const higher of versions.slice(index + 1)) {
      expect(compare(lower, higher), `${lower} < ${higher}`).toBeLessThan(0);
      expect(compare(higher, lower), `${higher} > ${lower}`).toBeGreaterThan(0);
    }
  }
}

describe("module versions", () => {
  test("are ordered as Go orders them", () => {
    expectAscending(compareVersions, [
      "not a version",
      "v0.0.0-20200101000000-abcdefabcdef",
      "v0.0.0",
      "v1.0.0-2",
      "v1.0.0-10",
      "v1.0.0-RC3",
      "v1.0.0-alpha",
      "v1.0.0-alpha.1",
      "v1.0.0-alpha.beta",
      "v1.0.0",
      "v1.0.1-0.20200101000000-abcdefabcdef",
      "v1.2",
      "v1.10.0",
      "v1.99999999999999999998.0",
      "v1.99999999999999999999.0",
      "v11.0.0+incompatible",
    ]);
    expect(compareVersions("v2.0.0+incompatible", "v2.0.0")).toBe(0);
  });

  test.each([
    ["v1", "v1.0.0"],
    ["v1.2.3+build", "v1.2.3"],
    ["v2.0.0-rc.1+incompatible", "v2.0.0-rc.1+incompatible"],
    ["1.2.3", undefined],
    ["v01.2.3", undefined],
    ["v1.2-rc1", undefined],
    ["v1.2.3-01", undefined],
    ["v1.2.3-a..b", undefined],
    ["v1.2.3\n", undefined],
  ])("%j is canonically %s", (version, canonical) => {
    expect(canonicalVersion(version)).toBe(canonical);
    expect(isCanonicalVersion(version)).toBe(version === canonical);
  });

  test.each([
    ["v0.0.0-20200102030405-abcdefabcdef", true],
    ["v1.2.4-0.20200102030405-abcdefabcdef", true],
    ["v2.2.3-rc.1.0.20200102030405-abcdefabcdef+incompatible", true],
    ["v1.2.3-20200102030405-abcdefabcdef", false],
    ["v1.2.3-rc.1", false],
  ])("%s is a pseudo-version: %s", (version, expected) => {
    expect(isPseudoVersion(version)).toBe(expected);
    expect(pseudoVersionTime(version)?.toISOString()).toBe(expected ? "2020-01-02T03:04:05.000Z" : undefined);
  });
});

describe("versions of Go", () => {
  test("put a release candidate before 1.20 but after 1.21", () => {
    const versions = ["1.9", "1.20rc1", "1.20", "1.20.1", "1.21", "1.21beta2", "1.21rc1", "1.21.0", "1.21.10", "1.100"];
    expectAscending(compareLanguageVersions, versions);
    expect(compareLanguageVersions("1.20", "1.20.0")).toBe(0);
    expect(versions.every(isLanguageVersion)).toBe(true);
    expect(["1", "go1.21", "1.021", "1.21.x", ""].some(isLanguageVersion)).toBe(false);
  });

  test("a missing go line means 1.16", () => {
    expect([isAtLeastGo(undefined, "1.16"), isAtLeastGo(undefined, "1.17")]).toEqual([true, false]);
  });
});
