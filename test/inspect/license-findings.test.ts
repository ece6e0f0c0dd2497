import { expect, test } from "vitest";
import { licenseFindings } from "../../src/inspect/licenses/findings.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { refusals } from "../support/problems.js";
import { depsBzl } from "../support/scenario.js";

const LIB = "example.com/lib";

/** The findings for one module, whose licence files are `{ path: expression }`. */
function findingsFor(files, { license = undefined, allow = undefined, packages = [LIB] } = {}) {
  const root = scratchFolder();
  writeFiles(root, {
    "deps.bzl": depsBzl({ name: LIB, version: "v1.0.0", license, packages }),
    "vendeps.toml": allow ? `[licenses]\nallow = ${JSON.stringify(allow)}\n` : "",
  });
  const record = {
    kind: "go",
    name: LIB,
    packages: new Map(packages.map((name) => [name, {}])),
    directories: [],
    licenses: Object.entries(files).map(([path, expression]) => ({ path, license: expression })),
  };
  return licenseFindings(loadWorkspace(root), [record]);
}

test("a licence that is not allowed is reported with its file and the line that allows it", () => {
  expect(findingsFor({ LICENSE: "MIT", "sub/COPYING": "ISC AND MPL-2.0" }, { allow: ["MIT"] })).toEqual([
    {
      type: "license",
      severity: "error",
      module: LIB,
      at: { file: "deps.bzl", line: 2, column: 5 },
      message: `${LIB} is under MIT (LICENSE), ISC AND MPL-2.0 (sub/COPYING), and ISC, MPL-2.0 are not allowed`,
      files: [`vendor/${LIB}/sub/COPYING`],
      hint: 'To accept them, put this line under [licenses] in vendeps.toml:\nallow = ["MIT", "ISC", "MPL-2.0"]',
    },
  ]);
});

test("two licence files both bind, unless a file or the license field offers a choice", () => {
  const files = { "LICENSE-APACHE": "Apache-2.0", "LICENSE-MIT": "MIT" };
  const allow = ["MIT"];
  const [finding] = findingsFor(files, { allow });
  expect(finding.hint).toContain('license = "Apache-2.0 OR MIT",');
  expect(findingsFor(files, { allow, license: "Apache-2.0 OR MIT" })).toEqual([]);
  const offered = { ...files, COPYING: "Apache-2.0 OR MIT" };
  expect(findingsFor(offered, { allow })).toEqual([]);
  expect(findingsFor({ ...offered, "sub/LICENSE": "Apache-2.0" }, { allow })).toHaveLength(1);
});

test("a documentation licence does not bind beside the code's, and does alone", () => {
  expect(findingsFor({ LICENSE: "Apache-2.0", "LICENSE.docs": "CC-BY-SA-4.0" })).toEqual([]);
  expect(findingsFor({ "LICENSE.docs": "CC-BY-SA-4.0" })).toHaveLength(1);
  expect(findingsFor({ LICENSE: "MIT", "LICENSE.docs": "GPL-3.0-only" })).toHaveLength(1);
  expect(findingsFor({ LICENSE: "MIT", "LICENSE.data": "CC-BY-SA-4.0" })).toHaveLength(1);
});

test("one unknown file makes the module unknown", () => {
  const [finding] = findingsFor({ LICENSE: "MIT", "sub/LICENSE": "unknown" });
  expect(finding.message).toBe(`${LIB} has an unknown licence in sub/LICENSE, beside MIT (LICENSE)`);
  expect(finding.hint).toContain('license = "<SPDX expression>",');
});

test("a licence is missing when no file is at or above a vendored package", () => {
  expect(findingsFor({})).toMatchObject([{ message: `${LIB} has no licence file` }]);
  const files = { "a/LICENSE": "MIT" };
  expect(findingsFor(files, { packages: [`${LIB}/a`, `${LIB}/a/b`] })).toEqual([]);
  expect(findingsFor(files, { packages: [`${LIB}/a`, `${LIB}/ab`] })).toMatchObject([
    { message: `${LIB} has no licence file that covers ${LIB}/ab` },
  ]);
});

test("the license field overrides the files, and must be allowed itself", () => {
  expect(findingsFor({ LICENSE: "unknown" }, { license: "MIT/GPL-2.0-only" })).toEqual([]);
  expect(findingsFor({ LICENSE: "MIT" }, { license: "LicenseRef-Acme" })).toMatchObject([
    { message: `${LIB} is under LicenseRef-Acme (its license field), and LicenseRef-Acme is not allowed` },
  ]);
});

test("an invalid field or allowed licence is an error with its place", () => {
  expect(refusals(() => findingsFor({}, { license: "apache 2.0" }))).toEqual([
    `deps.bzl:5:19: the license of ${LIB}, "apache 2.0", is no SPDX expression | Did you mean "Apache-2.0"?`,
  ]);
  expect(refusals(() => findingsFor({}, { allow: ["mit", "MIT OR ISC"] }))).toEqual([
    'vendeps.toml:2:10: "mit" in licenses.allow is not one SPDX identifier | Did you mean "MIT"?',
    expect.stringMatching(/^vendeps\.toml:2:16: .* \| List each SPDX identifier by itself/),
  ]);
});
