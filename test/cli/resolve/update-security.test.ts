import { expect, test } from "vitest";
import { depsBzl, scenario } from "../../support/scenario.js";
import { library, versionsIn } from "../../support/scenarios/go-project.js";
import { advisory, serveVulnDb } from "../../support/vulndb.js";

async function affected(advisories, fields = {}) {
  const names = ["a", "b", "c"];
  const modules = names.flatMap((name) => [
    ...["v1.0.0", "v1.0.1", "v1.1.0", "v1.1.1"].map((version) => library(`${name}@${version}`)),
    library(`${name}@v1.2.0`, { rest: "retract v1.1.0" }),
  ]);
  const entries = names.map((name) => ({
    name: `example.com/${name}`,
    version: "v1.0.0",
    packages: [`example.com/${name}`],
    ...fields,
  }));
  const database = await serveVulnDb(advisories);
  return scenario({ modules, files: { "deps.bzl": depsBzl(...entries) }, env: { GOVULNDB: database.url } });
}

test("moves only affected modules, to the lowest fixed version that is not retracted", async () => {
  const project = await affected([
    advisory("GO-2026-0001", "example.com/a", { events: ["+0", "-1.0.1"] }),
    advisory("GO-2026-0002", "example.com/b", { events: ["+0", "-1.1.0"] }),
    advisory("GO-2026-0003", "example.com/c"),
  ]);
  const { stdout, stderr } = await project.ok("update", "--security");
  expect(versionsIn(project)).toEqual(["a@v1.0.1", "b@v1.1.1", "c@v1.0.0"]);
  expect(stdout).toContain("~ example.com/a v1.0.0 -> v1.0.1 (fixes GO-2026-0001)");
  expect(stderr).toContain("no version of example.com/c fixes GO-2026-0003");
});

test("names a fix that a hold or --patch keeps back", async () => {
  const advisories = [advisory("GO-2026-0001", "example.com/a", { events: ["+0", "-1.1.1"] })];
  const held = await affected(advisories, { hold: true });
  expect((await held.ok("update", "--security")).stdout).toContain(
    "Held back example.com/a v1.1.1: it has hold = True.",
  );
  const free = await affected(advisories);
  expect(await free.json("update", "--security", "--patch")).toMatchObject({
    changes: [],
    heldBack: [{ version: "v1.1.1" }],
  });
});
