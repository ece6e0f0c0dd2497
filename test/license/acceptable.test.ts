import { expect, test } from "vitest";
import { acceptableLicense } from "../../src/license/acceptable.js";

test.each([
  ["MIT", "MIT"],
  [" MIT\t", "MIT"],
  ["GPL-3.0-only", undefined],
  ["GPL-3.0-only OR MIT", "MIT"],
  ["MIT OR Apache-2.0", "MIT"],
  ["MIT/Apache-2.0", "MIT"],
  ["Unlicense / Apache-2.0", "Apache-2.0"],
  ["MIT AND Apache-2.0", "Apache-2.0 AND MIT"],
  ["MIT AND GPL-3.0-only", undefined],
  ["(MPL-2.0 OR MIT) AND BSD-3-Clause", "BSD-3-Clause AND MIT"],
  ["MIT OR MPL-2.0 AND ISC", "MIT"],
  ["(MIT OR MPL-2.0) AND ISC", undefined],
  ["Apache-2.0 WITH LLVM-exception", "Apache-2.0 WITH LLVM-exception"],
  ["GPL-2.0-only WITH Classpath-exception-2.0", undefined],
  ["Apache-2.0+", "Apache-2.0+"],
  ["MIT-0", undefined],
  ["unknown", undefined],
  ["", undefined],
  ["MIT OR", undefined],
  ["MIT WITH Homemade", undefined],
  [`${"(".repeat(100_000)}MIT`, undefined],
])("the default list, case %#", (expression, accepted) => {
  expect(acceptableLicense(expression)).toBe(accepted);
});

test("a list replaces the default", () => {
  expect(acceptableLicense("MIT OR ISC", ["ISC"])).toBe("ISC");
  expect(acceptableLicense("MIT", [])).toBeUndefined();
  expect(acceptableLicense("LicenseRef-Acme", ["LicenseRef-Acme"])).toBe("LicenseRef-Acme");
});

test("a licence allowed with an exception is allowed only with it", () => {
  const pair = "GPL-2.0-only WITH Classpath-exception-2.0";
  expect(acceptableLicense(pair, [pair])).toBe(pair);
  expect(acceptableLicense("GPL-2.0-only", [pair])).toBeUndefined();
  expect(acceptableLicense("GPL-2.0-only WITH GCC-exception-2.0", [pair])).toBeUndefined();
});

test("the spellings of one GNU version agree, and other versions do not", () => {
  for (const spelling of ["GPL-2.0", "GPL-2.0+", "GPL-2.0-or-later"]) {
    expect(acceptableLicense(spelling, ["GPL-2.0-only"])).toBe(spelling);
  }
  expect(acceptableLicense("GPL-3.0-only", ["GPL-2.0-only"])).toBeUndefined();
});

test("an entry that is not one identifier is an error", () => {
  expect(() => acceptableLicense("MIT", ["MIT", "Apache 2"])).toThrow('"Apache 2" is no SPDX identifier');
  expect(() => acceptableLicense("MIT", ["MIT OR ISC"])).toThrow("no SPDX identifier");
});
