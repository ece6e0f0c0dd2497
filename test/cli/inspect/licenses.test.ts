import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { apacheNotice, licenseText } from "../../support/licenses.js";
import { goFile, goModule, MIT_LICENSE } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { PATCH, sbomScenario } from "../../support/scenarios/sbom.js";

const LIB = "example.com/lib";

/** A synced workspace that uses the package `sub` of a module with `files`. */
async function synced(files, later = []) {
  const workspace = await scenario({
    modules: [goModule(`${LIB}@v1.0.0`, { "sub/sub.go": goFile("sub"), ...files }), ...later],
    files: {
      "deps.bzl": depsBzl({ name: LIB, version: "v1.0.0", packages: [`${LIB}/sub`] }),
      "main.go": goFile("main", `${LIB}/sub`),
    },
  });
  await workspace.ok("sync");
  return workspace;
}

const hex = (sum) => Buffer.from(sum.slice(3), "base64").toString("hex");

describe("licence files", () => {
  test("are kept and read under any of their names, and source files are not", async () => {
    const kept = {
      COPYING: licenseText("BSD-2-Clause"),
      "NOTICE.txt": "Made by Acme.\n",
      PATENTS: "Acme grants its patents.\n",
      "license.md": MIT_LICENSE,
      "sub/License.txt": licenseText("0BSD"),
    };
    const workspace = await synced({ ...kept, LICENSE: null, "license.go": goFile("lib"), "other/LICENSE": "Mine." });
    expect(workspace.list(`vendor/${LIB}`)).toEqual([...Object.keys(kept), "sub/BUILD.bazel", "sub/sub.go"].sort());
    expect((await workspace.json("licenses")).modules).toEqual([
      {
        kind: "go",
        module: LIB,
        version: "v1.0.0",
        license: "0BSD AND BSD-2-Clause AND MIT",
        declared: false,
        allowed: true,
        files: [
          { path: "COPYING", license: "BSD-2-Clause" },
          { path: "license.md", license: "MIT" },
          { path: "sub/License.txt", license: "0BSD" },
        ],
      },
    ]);
    const { stdout } = await workspace.ok("licenses", "--format", "notices");
    for (const [path, text] of Object.entries(kept)) expect(stdout).toContain(`--- ${path} ---\n\n${text.trimEnd()}\n`);
  });

  test("are each reported, with a documentation licence beside the code's", async () => {
    const workspace = await synced({
      LICENSE: `${MIT_LICENSE}\nAll other files are under the Apache license:\n\n${apacheNotice()}`,
      "LICENSE.docs": licenseText("CC-BY-SA-4.0"),
    });
    expect((await workspace.ok("licenses")).stdout).toBe(
      "MODULE           VERSION  LICENCE             ALLOWED  FROM\n" +
        "example.com/lib  v1.0.0   Apache-2.0 AND MIT  yes      LICENSE, LICENSE.docs (CC-BY-SA-4.0)\n",
    );
    await workspace.ok("check", "--strict");
  });
});

describe("check", () => {
  test.each([
    ["has an unknown licence in LICENSE", `${MIT_LICENSE}\nIt must not be used commercially.\n`],
    ["has no licence file", null],
  ])("fails on a module that %s, until it has a license field", async (message, text) => {
    const workspace = await synced({ LICENSE: text });
    expect(await workspace.run("check")).toMatchObject({ code: 1, stdout: expect.stringContaining(message) });
    workspace.write({
      "deps.bzl": depsBzl({ name: LIB, version: "v1.0.0", license: "MIT", packages: [`${LIB}/sub`] }),
    });
    await workspace.ok("check");
  });

  test("and licenses refuse an invalid allowed licence", async () => {
    const workspace = await synced({});
    workspace.write({ "vendeps.toml": '[licenses]\nallow = ["Apache2.0"]\n' });
    for (const command of ["check", "licenses"]) {
      const { code, stderr } = await workspace.run(command);
      expect(code).toBe(2);
      expect(stderr).toMatch(/vendeps\.toml:2:10: .*\n.*Did you mean "Apache-2\.0"/);
    }
  });
});

test("update says when the licence changes", async () => {
  const next = goModule(`${LIB}@v1.1.0`, { "sub/sub.go": goFile("sub"), LICENSE: licenseText("BUSL-1.1") });
  const { stderr } = await (await synced({}, [next])).ok("update");
  expect(stderr).toMatch(/MIT.*BUSL-1\.1/);
  expect(stderr).toContain("BUSL-1.1 is not allowed");
});

test("update flags a license field when the file under it changes, and only then", async () => {
  const release = (version, LICENSE) => goModule(`${LIB}@${version}`, { "sub/sub.go": goFile("sub"), LICENSE });
  const later = [release("v1.1.0", "Ask us.\n"), release("v1.2.0", "Pay us.\n")];
  const workspace = await synced({ LICENSE: "Ask us.\n" }, later);
  workspace.write({ "deps.bzl": depsBzl({ name: LIB, version: "v1.0.0", license: "MIT", packages: [`${LIB}/sub`] }) });
  expect((await workspace.ok("update", `${LIB}@v1.1.0`)).stderr).not.toContain("licen");
  expect((await workspace.ok("update")).stderr).toContain("changed, but its license field still says MIT");
});

test("init and add warn at once of a licence that check will refuse", async () => {
  const modules = ["example.com/first", "example.com/second"].map((name) =>
    goModule(`${name}@v1.0.0`, { "lib.go": goFile("lib"), LICENSE: licenseText("MPL-2.0") }),
  );
  const goMod = "module example.com/app\n\ngo 1.21\n\nrequire example.com/first v1.0.0\n";
  const workspace = await scenario({
    modules,
    files: { "go.mod": goMod, "main.go": goFile("main", "example.com/first") },
  });
  expect((await workspace.ok("init")).stderr).toContain("example.com/first is under MPL-2.0 (LICENSE)");
  const { stderr } = await workspace.ok("add", "example.com/second");
  expect(stderr).toContain("example.com/second is under MPL-2.0 (LICENSE)");
  expect(stderr).not.toContain("example.com/first is under");
});

describe("documents", () => {
  test("the notices name each module's version, licence and changes", async () => {
    const { stdout } = await (await sbomScenario()).ok("licenses", "--format", "notices");
    expect(stdout).toContain("example.com/a v1.0.0\nLicence: MIT\nModified by: patches/a fix.patch\n");
    expect(stdout).toContain("--- NOTICE ---\n\nMade by Acme.\n");
    expect(stdout).toContain("example.com/c v1.0.0 => example.com/fork@v1.5.0\nLicence: Apache-2.0\n");
    expect(stdout).toMatch(/=> \.\/local\nLicence: unknown\n=+\n\nThe module holds no licence or notice file\.\n$/);
  });

  test("SPDX has purls, hashes, patches, custom licences and relations", async () => {
    const workspace = await sbomScenario();
    const document = JSON.parse((await workspace.ok("licenses", "--format", "spdx")).stdout);
    expect(document.creationInfo.created).toBe("2023-11-14T22:13:20Z");
    expect(document.packages.slice(1)).toMatchObject([
      {
        externalRefs: [{ referenceLocator: "pkg:golang/example.com/Big@v2.0.0%2Bincompatible" }],
        licenseDeclared: "NOASSERTION",
        licenseConcluded: "LicenseRef-Big",
      },
      { licenseConcluded: "MIT", checksums: [{ algorithm: "SHA256", checksumValue: hex(workspace.modules[0].sum) }] },
      { versionInfo: "v1.5.0", sourceInfo: expect.stringContaining("example.com/c@v1.0.0 is replaced by") },
      { name: "example.com/local", licenseConcluded: "NOASSERTION" },
    ]);
    expect(document.packages.at(-1)).not.toHaveProperty("externalRefs");
    expect(document.files[0].checksums[0].checksumValue).toBe(createHash("sha1").update(PATCH).digest("hex"));
    expect(document.hasExtractedLicensingInfos).toMatchObject([{ extractedText: "Ask first.\n" }]);
    const names = new Map([...document.packages, ...document.files].map((x) => [x.SPDXID, x.name ?? x.fileName]));
    const relations = document.relationships.map(
      (x) =>
        `${names.get(x.spdxElementId) ?? x.spdxElementId} ${x.relationshipType} ${names.get(x.relatedSpdxElement)}`,
    );
    expect(relations).toEqual([
      "SPDXRef-DOCUMENT DESCRIBES work space",
      "work space DEPENDS_ON example.com/a",
      "work space DEPENDS_ON example.com/fork",
      "work space DEPENDS_ON example.com/local",
      "example.com/a DEPENDS_ON example.com/Big",
      "./patches/a fix.patch PATCH_APPLIED example.com/a",
    ]);
  });

  test("CycloneDX has purls, hashes, patches, forks and dependencies", async () => {
    const workspace = await sbomScenario();
    const document = JSON.parse((await workspace.ok("licenses", "--format", "cyclonedx")).stdout);
    expect(document.components).toMatchObject([
      { licenses: [{ expression: "LicenseRef-Big" }] },
      { pedigree: { patches: [{ diff: { url: "patches/a%20fix.patch", text: { content: PATCH } } }] } },
      {
        purl: "pkg:golang/example.com/fork@v1.5.0",
        hashes: [{ alg: "SHA-256", content: hex(workspace.modules[2].sum) }],
        pedigree: { ancestors: [{ purl: "pkg:golang/example.com/c@v1.0.0" }] },
      },
      { properties: expect.arrayContaining([{ name: "vendeps:replace", value: "./local" }]) },
    ]);
    expect(document.dependencies.filter(({ dependsOn }) => dependsOn.length > 0)).toEqual([
      { ref: "workspace", dependsOn: ["vendor/example.com/a", "vendor/example.com/c", "vendor/example.com/local"] },
      { ref: "vendor/example.com/a", dependsOn: ["vendor/example.com/Big"] },
    ]);
  });

  test("are the same on every machine for one SOURCE_DATE_EPOCH, which must be a time", async () => {
    const [first, second] = [await sbomScenario(), await sbomScenario()];
    for (const format of ["spdx", "cyclonedx"]) {
      expect(await first.ok("licenses", "--format", format)).toEqual(await second.ok("licenses", "--format", format));
    }
    first.env.SOURCE_DATE_EPOCH = "yesterday";
    expect(await first.run("licenses", "--format", "spdx")).toMatchObject({ code: 2, stdout: "" });
  });

  test("are refused for a tree that is not synced, of which the table only warns", async () => {
    const workspace = await synced({});
    workspace.write({ [`vendor/${LIB}/LICENSE`]: "Edited.\n" });
    const stderr = expect.stringMatching(/example\.com\/lib is not synced.*\n.*vendeps sync/);
    expect(await workspace.run("licenses", "--format", "notices")).toMatchObject({ code: 2, stdout: "", stderr });
    expect(await workspace.run("licenses")).toMatchObject({ code: 0, stderr });
    expect((await workspace.run("licenses", "--format", "spdx", "--json")).stderr).toContain(
      "--json cannot be used with --format spdx",
    );
  });
});
