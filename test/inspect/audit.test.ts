import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { audit } from "../../src/inspect/audit/audit.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { depsBzl } from "../support/scenario.js";
import { advisory, serveVulnDb, vulnDbFiles } from "../support/vulndb.js";

const LIB = "example.com/lib";
const NOW = new Date("2026-06-15T12:00:00Z");
const ONLINE = { offline: false };
const OFFLINE = { offline: true };

function workspaceOf(module = {}, settings = "") {
  const root = scratchFolder();
  const name = module.name ?? LIB;
  const deps = depsBzl({ name, version: "v1.0.0", packages: [name], ...module });
  writeFiles(root, { "deps.bzl": deps, "vendeps.toml": settings });
  return loadWorkspace(root);
}

function folderHost(files) {
  const folder = scratchFolder();
  writeFiles(folder, files);
  return testHost({ GOVULNDB: pathToFileURL(folder).href }, { now: () => NOW });
}

function auditOf(entries, module?, settings?) {
  return audit({ host: folderHost(vulnDbFiles(entries)), ...ONLINE }, workspaceOf(module, settings));
}

const ids = (found) => found.map((vulnerability) => vulnerability.advisory.id);

describe("versions", () => {
  const REPEATED = ["-2.0.0", "+1.5.0", "-1.2.0", "+1.1.0", "+1.7.0", "-1.6.0"];

  test.each([
    ["v1.0.0", ["+0", "-1.0.1"], "v1.0.1"],
    ["v1.0.1", ["+0", "-1.0.1"], "clean"],
    ["v1.0.1-rc.1", ["+0", "-1.0.1"], "v1.0.1"],
    ["v1.9.0", ["+0", "-1.10.0"], "v1.10.0"],
    ["v0.0.0-20200101000000-abcdefabcdef", ["+0", "-0.1.0"], "v0.1.0"],
    ["v0.0.0-20200101000000-abcdefabcdef", ["+0", "-0.0.0-20190101000000-abcdefabcdef"], "clean"],
    ["v1.0.0", REPEATED, "clean"],
    ["v1.1.0", REPEATED, "v1.2.0"],
    ["v1.3.0", REPEATED, "clean"],
    ["v1.5.9", REPEATED, "v1.6.0"],
    ["v1.7.0", REPEATED, "v2.0.0+incompatible"],
    ["v1.4.0", ["+0", "-1.2.0", "+1.4.0"], undefined],
    ["v1.0.0", ["+0", "+1.2.0", "-1.2.0", "-1.3.0"], "v1.3.0"],
    ["v20.10.0+incompatible", ["+0", "-20.10.1+incompatible"], "v20.10.1+incompatible"],
    ["v20.10.1+incompatible", ["+0", "-20.10.1"], "clean"],
  ])("%s against %j: %s", async (version, events, fixed) => {
    const { vulnerabilities } = await auditOf([advisory("GO-1", LIB, { events })], { version });
    expect(vulnerabilities.map((found) => found.fixed)).toEqual(fixed === "clean" ? [] : [fixed]);
  });

  test("a fix in another major version is none for this module", async () => {
    const name = `${LIB}/v2`;
    const report = await auditOf([advisory("GO-1", name, { events: ["+0", "-3.0.0"] })], { name, version: "v2.0.0" });
    expect(report.vulnerabilities).toMatchObject([{ fixed: undefined }]);
    expect(report.fixes.size).toBe(0);
  });

  test("last_affected is inclusive, and an entry without ranges affects every version", async () => {
    const bounded = advisory("GO-1", LIB);
    bounded.affected[0].ranges[0].events.push({ last_affected: "1.0.0" });
    const unbounded = advisory("GO-2", LIB, { affected: [{ package: { name: LIB } }] });
    expect(ids((await auditOf([bounded, unbounded])).vulnerabilities)).toEqual(["GO-1", "GO-2"]);
    expect(ids((await auditOf([bounded, unbounded], { version: "v1.0.1" })).vulnerabilities)).toEqual(["GO-2"]);
  });

  test("the lowest fix steps over what it would bring in, but not over what cannot harm", async () => {
    const entries = [
      advisory("GO-1", LIB, { events: ["+1.1.0", "-1.3.0"] }),
      advisory("GO-2", LIB, { events: ["+0", "-1.2.0"] }),
      advisory("GO-3", LIB, { events: ["+0", "-1.4.0"], packages: [`${LIB}/unused`] }),
      advisory("GO-4", LIB, { events: ["+0", "-1.5.0"] }),
      advisory("GO-5", LIB),
    ];
    const report = await auditOf(entries, {}, '[[audit.ignore]]\nid = "GO-4"\nreason = "unreachable"\n');
    expect(ids(report.vulnerabilities)).toEqual(["GO-2", "GO-5"]);
    expect([...report.fixes]).toEqual([[LIB, "v1.3.0"]]);
  });
});

describe("packages", () => {
  test("an advisory counts when it names a vendored package, or none", async () => {
    const { vulnerabilities } = await auditOf([
      advisory("GO-1", LIB, { packages: [`${LIB}/openpgp`] }),
      advisory("GO-2", LIB, { packages: [`${LIB}/openpgp`, LIB] }),
      advisory("GO-3", LIB),
      advisory("GO-4", `${LIB}/v2`),
      advisory("GO-5", "stdlib"),
    ]);
    expect(ids(vulnerabilities)).toEqual(["GO-2", "GO-3"]);
    expect(vulnerabilities.map(({ packages }) => packages)).toEqual([[LIB], []]);
  });

  test("each of several parts of one entry has its own versions and packages", async () => {
    const affected = [
      ...advisory("", LIB, { events: ["+0", "-0.9.0"], packages: [LIB] }).affected,
      ...advisory("", LIB, { events: ["+0", "-1.1.0"], packages: [`${LIB}/a`] }).affected,
    ];
    const { vulnerabilities } = await auditOf([advisory("GO-1", LIB, { affected })], { packages: [LIB, `${LIB}/a`] });
    expect(vulnerabilities).toMatchObject([{ packages: [`${LIB}/a`], fixed: "v1.1.0" }]);
  });

  test("a package with a build_file brings its subfolders", async () => {
    const packages = [{ name: LIB, build_file: "lib.BUILD" }];
    const report = await auditOf([advisory("GO-1", LIB, { packages: [`${LIB}/sub`] })], { packages });
    expect(ids(report.vulnerabilities)).toEqual(["GO-1"]);
  });

  test("a fork is matched by its own path and version, and a folder by nothing", async () => {
    const fork = "example.com/fork";
    const entries = [advisory("GO-1", LIB), advisory("GO-2", fork, { events: ["+1.5.0", "-1.6.0"], packages: [fork] })];
    const forked = await auditOf(entries, { replace: `${fork}@v1.5.0` });
    expect(forked.vulnerabilities).toMatchObject([{ advisory: { id: "GO-2" }, packages: [LIB], fixed: "v1.6.0" }]);
    const local = await auditOf(entries, { replace: "./lib" });
    expect(local).toMatchObject({ vulnerabilities: [], audited: 0, unaudited: [{ name: LIB }] });
  });

  test("an entry is skipped once it is withdrawn", async () => {
    const report = await auditOf([
      advisory("GO-1", LIB, { withdrawn: "2026-06-15T00:00:00Z" }),
      advisory("GO-2", LIB, { withdrawn: "2026-06-16T00:00:00Z" }),
    ]);
    expect(ids(report.vulnerabilities)).toEqual(["GO-2"]);
  });
});

test("ignores match ids and aliases, hold through their last day, and can be stale", async () => {
  const ignore = (id, until?) => `[[audit.ignore]]\nid = "${id}"\nreason = "why"\n${until ? `until = ${until}\n` : ""}`;
  const report = await auditOf(
    [advisory("GO-1", LIB, { aliases: ["CVE-2026-1"] }), advisory("GO-2", LIB), advisory("GO-3", LIB)],
    {},
    ignore("cve-2026-1") + ignore("GO-2", "2026-06-15") + ignore("GO-3", "2026-06-14") + ignore("GO-9"),
  );
  expect(ids(report.ignored)).toEqual(["GO-1", "GO-2"]);
  expect(report.vulnerabilities).toMatchObject([{ advisory: { id: "GO-3" }, ignore: { until: "2026-06-14" } }]);
  expect(report.staleIgnores).toMatchObject([{ id: "GO-9" }]);
});

describe("the database", () => {
  const ENTRY = advisory("GO-1", LIB);
  const withEntry = (fields) => ({ "ID/GO-1.json": JSON.stringify({ ...ENTRY, ...fields }) });
  const withEvents = (events) => withEntry(advisory("GO-1", LIB, { events }));

  test.each([
    ["a web page", { "index/modules.json": "<html>Log in</html>" }, "modules.json is malformed"],
    ["an index that is no list", { "index/modules.json": "{}" }, "the index is not a list"],
    [
      "an id that is a path",
      { "index/modules.json": `[{"path":"${LIB}","vulns":[{"id":"../x"}]}]` },
      "id is not valid",
    ],
    ["a missing entry", { "index/modules.json": `[{"path":"${LIB}","vulns":[{"id":"GO-2"}]}]` }, "has no"],
    ["a cut entry", { "ID/GO-1.json": '{"id":"GO-1","aff' }, "GO-1.json is malformed"],
    ["another entry", withEntry({ id: "GO-2" }), "its id is not GO-1"],
    ["an entry that affects nothing", withEntry({ affected: undefined }), "affected is not a list"],
    ["a bad version", withEvents(["+0", "-soon"]), "fixed is not a version"],
    ["a bad time", withEntry({ withdrawn: "lately" }), "withdrawn is not a time"],
  ])("with %s is an error", async (_, files, message) => {
    const host = folderHost({ ...vulnDbFiles([ENTRY]), ...files });
    await expect(audit({ host, ...ONLINE }, workspaceOf())).rejects.toThrow(message);
  });

  test("may hold only compressed files, and in a folder is read under --offline too", async () => {
    const files = Object.entries(vulnDbFiles([ENTRY])).map(([path, json]) => [`${path}.gz`, gzipSync(json)]);
    const report = await audit({ host: folderHost(Object.fromEntries(files)), ...OFFLINE }, workspaceOf());
    expect(ids(report.vulnerabilities)).toEqual(["GO-1"]);
  });

  test("may be a folder of OSV files, each named after its id", async () => {
    const other = JSON.stringify(advisory("GO-2", "example.com/other"));
    const files = { "GO-1.json": JSON.stringify(ENTRY), "GO-2.json": other, "README.md": "Ours." };
    const run = (held) => audit({ host: folderHost(held), ...OFFLINE }, workspaceOf());
    expect(ids((await run(files)).vulnerabilities)).toEqual(["GO-1"]);
    await expect(run({ ...files, "GO-3.json": other })).rejects.toThrow("its id is not GO-3");
    await expect(run({ "README.md": "Ours." })).rejects.toThrow("has no");
  });

  test.each([
    ["403", 403, {}],
    ["a web page, and calls the compression an encoding", 200, { "content-encoding": "gzip" }],
  ])("may serve only .gz files, and answer the others with %s", async (_, status, headers) => {
    const server = await serveVulnDb([ENTRY]);
    server.intercept = ({ url }, response) =>
      url.endsWith(".gz")
        ? response.writeHead(200, headers).end(gzipSync(server.files[url.slice(1, -3)]))
        : response.writeHead(status).end("<html>");
    const report = await audit({ host: testHost({ GOVULNDB: server.url }), ...ONLINE }, workspaceOf());
    expect(ids(report.vulnerabilities)).toEqual(["GO-1"]);
    expect(server.requests).toEqual(["index/modules.json", "index/modules.json.gz", "ID/GO-1.json.gz"]);
  });

  test("is asked for its index every time, and for an entry only when that has changed", async () => {
    const server = await serveVulnDb([ENTRY, advisory("GO-2", "example.com/other")]);
    const host = testHost({ GOVULNDB: server.url });
    const run = async () => ids((await audit({ host, ...ONLINE }, workspaceOf())).vulnerabilities);
    expect([await run(), await run()]).toEqual([["GO-1"], ["GO-1"]]);
    expect(server.requests).toEqual(["index/modules.json", "ID/GO-1.json", "index/modules.json"]);
    server.files = vulnDbFiles([advisory("GO-1", LIB, { events: ["+0", "-0.5.0"], modified: "2025-01-01T00:00:00Z" })]);
    expect(await run()).toEqual([]);
  });

  test("is asked again for entries whose times are unset", async () => {
    const modified = "0001-01-01T00:00:00Z";
    const server = await serveVulnDb([advisory("GO-1", LIB, { events: ["+0", "-0.5.0"], modified })]);
    const host = testHost({ GOVULNDB: server.url });
    await audit({ host, ...ONLINE }, workspaceOf());
    server.files = vulnDbFiles([advisory("GO-1", LIB, { modified })]);
    expect(ids((await audit({ host, ...ONLINE }, workspaceOf())).vulnerabilities)).toEqual(["GO-1"]);
  });

  test("is taken from the cache under --offline, with its age, and only if all of it is there", async () => {
    const server = await serveVulnDb([ENTRY, advisory("GO-2", "example.com/other")]);
    const host = testHost({ GOVULNDB: server.url }, { now: () => NOW });
    await expect(audit({ host, ...OFFLINE }, workspaceOf())).rejects.toMatchObject({ code: "offline" });
    await audit({ host, ...ONLINE }, workspaceOf());
    server.requests.length = 0;

    host.now = () => new Date("2026-06-18T13:00:00Z");
    expect(ids((await audit({ host, ...OFFLINE }, workspaceOf())).vulnerabilities)).toEqual(["GO-1"]);
    expect(host.events.at(-1).problem.message).toContain("is 3 days old");
    await expect(audit({ host, ...OFFLINE }, workspaceOf({ name: "example.com/other" }))).rejects.toThrow(
      "GO-2 is not cached",
    );
    host.env.GOVULNDB = `${server.url}/another`;
    await expect(audit({ host, ...OFFLINE }, workspaceOf())).rejects.toMatchObject({ code: "offline" });
    expect(server.requests).toEqual([]);
  });

  test("replaces a damaged entry in the cache, and works without a cache", async () => {
    const server = await serveVulnDb([ENTRY]);
    const host = testHost({ GOVULNDB: server.url });
    await audit({ host, ...ONLINE }, workspaceOf());
    const folder = join(host.env.VENDEPS_CACHE, "vulndb");
    const entry = join(folder, readdirSync(folder)[0], "ID", "GO-1.json");
    writeFileSync(entry, JSON.stringify({ stamp: ENTRY.modified, value: "{" }));
    await expect(audit({ host, ...OFFLINE }, workspaceOf())).rejects.toMatchObject({ code: "offline" });
    expect(ids((await audit({ host, ...ONLINE }, workspaceOf())).vulnerabilities)).toEqual(["GO-1"]);

    host.env.VENDEPS_CACHE = entry;
    expect(ids((await audit({ host, ...ONLINE }, workspaceOf())).vulnerabilities)).toEqual(["GO-1"]);
    expect(host.events.filter(({ problem }) => problem?.message.startsWith("cannot cache"))).toHaveLength(1);
  });
});
