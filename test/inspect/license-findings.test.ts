import { expect, test } from "vitest";
import { licenseFindings } from "../../src/inspect/licenses/findings.js";
import { readLicensePolicy } from "../../src/inspect/licenses/policy.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { refusals } from "../support/problems.js";
import { depsBzl } from "../support/scenario.js";

const LIB = "example.com/lib";

/** A workspace with one module, whose licence files are `{ path: expression }`. */
function workspaceFor(files, { license = undefined, allow = undefined, packages = [LIB] } = {}) {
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
  return { workspace: loadWorkspace(root), record };
}

function findingsFor(files, options = {}) {
  const { workspace, record } = workspaceFor(files, options);
  return licenseFindings(workspace, [record]);
}

test("a licence that is not allowed is reported with its file and the command that allows it", async () => {
  expect(await findingsFor({ LICENSE: "MIT", "sub/COPYING": "ISC AND MPL-2.0" }, { allow: ["MIT"] })).toEqual([
    {
      type: "license",
      severity: "error",
      module: LIB,
      at: { file: "deps.bzl", line: 2, column: 5 },
      message: `${LIB} is under MIT (LICENSE), ISC AND MPL-2.0 (sub/COPYING), and ISC, MPL-2.0 are not allowed`,
      files: [`vendor/${LIB}/sub/COPYING`],
      license: "ISC AND MPL-2.0",
      commonCause: "ISC AND MPL-2.0 is not allowed, in:",
      hint: expect.stringContaining("`vendeps licenses --accept ISC MPL-2.0`"),
    },
  ]);
});

test("two licence files both bind, unless a file or the license field offers a choice", async () => {
  const files = { "LICENSE-APACHE": "Apache-2.0", "LICENSE-MIT": "MIT" };
  const allow = ["MIT"];
  const [finding] = await findingsFor(files, { allow });
  expect(finding.message).toContain('license = "Apache-2.0 OR MIT",');
  expect(await findingsFor(files, { allow, license: "Apache-2.0 OR MIT" })).toEqual([]);
  const offered = { ...files, COPYING: "Apache-2.0 OR MIT" };
  expect(await findingsFor(offered, { allow })).toEqual([]);
  expect(await findingsFor({ ...offered, "sub/LICENSE": "Apache-2.0" }, { allow })).toHaveLength(1);
});

test("a documentation licence does not bind beside the code's, and does alone", async () => {
  expect(await findingsFor({ LICENSE: "Apache-2.0", "LICENSE.docs": "CC-BY-SA-4.0" })).toEqual([]);
  expect(await findingsFor({ "LICENSE.docs": "CC-BY-SA-4.0" })).toHaveLength(1);
  expect(await findingsFor({ LICENSE: "MIT", "LICENSE.docs": "GPL-3.0-only" })).toHaveLength(1);
  expect(await findingsFor({ LICENSE: "MIT", "LICENSE.data": "CC-BY-SA-4.0" })).toHaveLength(1);
});

test("one unknown file makes the module unknown", async () => {
  const [finding] = await findingsFor({ LICENSE: "MIT", "sub/LICENSE": "unknown" });
  expect(finding.message).toBe(`${LIB} has an unknown licence in sub/LICENSE, beside MIT (LICENSE)`);
  expect(finding.hint).toContain(`--accept ${LIB}`);
});

test("a licence is missing when no file is at or above a vendored package", async () => {
  expect(await findingsFor({})).toMatchObject([{ message: `${LIB} has no licence file` }]);
  const files = { "a/LICENSE": "MIT" };
  expect(await findingsFor(files, { packages: [`${LIB}/a`, `${LIB}/a/b`] })).toEqual([]);
  expect(await findingsFor(files, { packages: [`${LIB}/a`, `${LIB}/ab`] })).toMatchObject([
    { message: `${LIB} has no licence file that covers ${LIB}/ab` },
  ]);
});

test("the license field overrides the files, and must be allowed itself", async () => {
  expect(await findingsFor({ LICENSE: "unknown" }, { license: "MIT/GPL-2.0-only" })).toEqual([]);
  expect(await findingsFor({ LICENSE: "MIT" }, { license: "LicenseRef-Acme" })).toMatchObject([
    { message: `${LIB} is under LicenseRef-Acme (its license field), and LicenseRef-Acme is not allowed` },
  ]);
});

test("an invalid field or allowed licence is an error with its place", () => {
  expect(refusals(() => readLicensePolicy(workspaceFor({}, { license: "apache 2.0" }).workspace))).toEqual([
    `deps.bzl:5:19: the license of ${LIB}, "apache 2.0", is no SPDX expression | Did you mean "Apache-2.0"?`,
  ]);
  expect(refusals(() => readLicensePolicy(workspaceFor({}, { allow: ["mit", "MIT OR ISC"] }).workspace))).toEqual([
    'vendeps.toml:2:10: "mit" in licenses.allow is not one SPDX identifier | Did you mean "MIT"?',
    expect.stringMatching(/^vendeps\.toml:2:16: .* \| List each SPDX identifier by itself/),
  ]);
});
