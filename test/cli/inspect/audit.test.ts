import { expect, test } from "vitest";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { advisory, serveVulnDb } from "../../support/vulndb.js";

const WEB = "example.com/web";
const TEXT = "example.com/text";
const FAULT = advisory("GO-2026-0001", TEXT, {
  events: ["+0", "-1.0.1"],
  packages: [`${TEXT}/language`],
  aliases: ["CVE-2026-1"],
  summary: "Slow parsing",
});

/** A synced workspace whose main.go imports web, which imports text/language. */
async function audited(entries, env = {}) {
  const database = await serveVulnDb(entries);
  const text = { "language/language.go": goFile("language"), "openpgp/openpgp.go": goFile("openpgp") };
  const workspace = await scenario({
    modules: [
      goModule(`${WEB}@v1.0.0`, { "web.go": goFile("web", `${TEXT}/language`) }),
      ...["v1.0.0", "v1.0.1", "v1.1.0"].map((version) => goModule(`${TEXT}@${version}`, text)),
    ],
    env: { GOVULNDB: database.url, ...env },
    files: {
      "deps.bzl": depsBzl(
        { name: TEXT, version: "v1.0.0", packages: [`${TEXT}/language`] },
        { name: WEB, version: "v1.0.0", packages: [WEB] },
      ),
      "main.go": goFile("main", WEB),
    },
  });
  await workspace.ok("sync");
  return { ...workspace, database };
}

test("shows the id, aliases, summary, fixed version and import chain", async () => {
  const workspace = await audited([FAULT]);
  expect(await workspace.run("audit")).toMatchObject({
    code: 1,
    stderr: "",
    stdout: `error: deps.bzl:2:5: GO-2026-0001 in example.com/text@v1.0.0: Slow parsing
    aliases: CVE-2026-1
    packages: example.com/text/language
    fixed in: v1.0.1
    imported by: main.go -> example.com/web -> example.com/text/language
  hint: Run \`vendeps update --security\`.

Audited 2 modules: 1 vulnerability.
`,
  });
  expect(await workspace.json("audit")).toEqual({
    ok: false,
    audited: 2,
    vulnerabilities: [
      {
        id: "GO-2026-0001",
        aliases: ["CVE-2026-1"],
        summary: "Slow parsing",
        module: TEXT,
        version: "v1.0.0",
        packages: [`${TEXT}/language`],
        fixed: "v1.0.1",
        chain: ["main.go", WEB, `${TEXT}/language`],
      },
    ],
    ignored: [],
    unaudited: [],
    warnings: [],
  });
});

test("check audits only when asked, and the command in its hint mends the finding", async () => {
  const workspace = await audited([FAULT]);
  await workspace.ok("check");
  expect(workspace.database.requests).toEqual([]);
  expect(await workspace.run("check", "--audit")).toMatchObject({ code: 1, stdout: expect.stringContaining(FAULT.id) });
  await workspace.ok("update", "--security");
  expect(workspace.read("deps.bzl")).toContain('version = "v1.0.1"');
  await workspace.ok("check", "--audit", "--strict");
});

test("an advisory that is withdrawn, or about a package that is not vendored, is no finding", async () => {
  const workspace = await audited([
    advisory("GO-2026-0002", TEXT, { packages: [`${TEXT}/openpgp`] }),
    advisory("GO-2026-0003", TEXT, { withdrawn: "2024-01-01T00:00:00Z" }),
  ]);
  expect((await workspace.ok("audit")).stdout).toBe("Audited 2 modules: no known vulnerability.\n");
});

test("an ignore needs a reason, can expire, and is mentioned once it is stale", async () => {
  const workspace = await audited([FAULT]);
  const ignore = (fields) => workspace.write({ "vendeps.toml": `[[audit.ignore]]\nid = "CVE-2026-1"\n${fields}\n` });
  ignore("");
  expect(await workspace.run("audit")).toMatchObject({ code: 2, stderr: expect.stringContaining("reason") });
  ignore('reason = "No user input"\nuntil = 2020-01-31');
  const expired = expect.stringContaining("ignored: until 2020-01-31, which has passed (No user input)");
  expect(await workspace.run("audit")).toMatchObject({ code: 1, stdout: expired });
  ignore('reason = "No user input"');
  expect((await workspace.ok("audit")).stdout).toContain(`Ignored: GO-2026-0001 in ${TEXT}: No user input`);

  workspace.database.files["index/modules.json"] = "[]";
  expect((await workspace.ok("audit")).stderr).toContain("the ignore of CVE-2026-1 matches no vulnerability");
  expect((await workspace.run("check", "--audit", "--strict")).code).toBe(1);
});

test("a database that cannot be reached is exit 2, even with a cached copy, which only --offline takes", async () => {
  const workspace = await audited([advisory("GO-2026-0002", TEXT, { events: ["+0", "-0.1.0"] })]);
  expect(await workspace.run("audit", "--offline")).toMatchObject({ code: 2, stdout: "" });
  await workspace.ok("audit");
  workspace.database.intercept = (_, response) => response.writeHead(503).end();
  for (const command of [["audit"], ["check", "--audit"]]) {
    expect(await workspace.run(...command)).toMatchObject({ code: 2, stderr: expect.stringContaining("HTTP 503") });
  }
  expect((await workspace.ok("audit", "--offline")).stderr).toContain("less than an hour old");
});

test("no request holds a module's name, and private modules are audited all the same", async () => {
  const workspace = await audited([FAULT]);
  workspace.env.GOPRIVATE = "example.com";
  const heard = [];
  workspace.database.intercept = (request) => void heard.push(request.url, ...request.rawHeaders);
  expect((await workspace.run("audit")).code).toBe(1);
  expect(heard).toContain("/ID/GO-2026-0001.json");
  expect(heard.join(" ")).not.toContain("example.com");
});

test("a local folder is said to be unaudited, and an unsynced deps.bzl is pointed out", async () => {
  const workspace = await audited([FAULT]);
  workspace.write({ "deps.bzl": depsBzl({ name: TEXT, version: "v1.0.0", replace: "./text" }) });
  const { stdout, stderr } = await workspace.ok("audit");
  expect(stdout).toContain(`Not audited: ${TEXT}, which comes from the folder ./text.`);
  expect(stderr).toContain(`${TEXT} is not vendored as deps.bzl lists it`);
});

test("terminal escapes in an advisory stay text", async () => {
  const { stdout } = await (await audited([{ ...FAULT, summary: "Slow\u001b[2J parsing" }])).run("audit");
  expect(stdout).toContain("Slow\\u001b[2J parsing");
});
