import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { cliIn, isolatedEnv } from "../support/cli.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { depsBzl } from "../support/scenario.js";
import { copyProject, PROXY_URL } from "./support/corpus.js";
import { RECORDED, recordedTest } from "./support/recorded.js";

const DATABASE = join(RECORDED, "vulndb");
const readJson = (path) => JSON.parse(readFileSync(join(DATABASE, path), "utf8"));

function workspaceIn(root) {
  return cliIn(root, { ...isolatedEnv(scratchFolder()), GOPROXY: PROXY_URL, GOVULNDB: pathToFileURL(DATABASE).href });
}

async function auditOfText(name) {
  const root = scratchFolder();
  await copyProject(`text-v0.3.7-${name}`, [`golang.org/x/text/${name}@v0.3.7`], root);
  const workspace = workspaceIn(root);
  await workspace.ok("init");
  return workspace.json("audit");
}

recordedTest("x/text v0.3.7 with language vendored reports GO-2022-1059", async () => {
  expect((await auditOfText("language")).vulnerabilities).toContainEqual(
    expect.objectContaining({
      id: "GO-2022-1059",
      aliases: ["CVE-2022-32149", "GHSA-69ch-w2m2-3vjp"],
      fixed: "v0.3.8",
      chain: ["main.go", "golang.org/x/text/language"],
    }),
  );
});

recordedTest("x/text v0.3.7 with only transform vendored reports nothing", async () => {
  expect(await auditOfText("transform")).toMatchObject({ audited: 1, vulnerabilities: [] });
});

recordedTest("each real entry shows for the first version that it affects, unless it is withdrawn", async () => {
  const index = readJson("index/modules.json").filter(({ path }) => path.includes("."));
  const counts = { shown: 0, withdrawn: 0 };
  for (const { path: name, vulns } of index) {
    const byVersion = new Map();
    for (const entry of vulns.map(({ id }) => readJson(`ID/${id}.json`))) {
      const { ranges, ecosystem_specific } = entry.affected.find((part) => part.package.name === name);
      const version = firstVersion(name, ranges[0].events[0].introduced);
      const packages = ecosystem_specific.imports?.map(({ path }) => path) ?? [];
      byVersion.set(version, [...(byVersion.get(version) ?? []), { ...entry, packages }]);
    }
    for (const [version, entries] of byVersion) {
      const root = scratchFolder();
      const packages = [...new Set(entries.flatMap((entry) => entry.packages))];
      writeFiles(root, { "deps.bzl": depsBzl({ name, version, packages }) });
      const shown = (await workspaceIn(root).json("audit")).vulnerabilities.map(({ id }) => id);
      for (const { id, withdrawn } of entries) {
        expect(shown.includes(id), `${id} in ${name}@${version}`).toBe(withdrawn === undefined);
        counts[withdrawn ? "withdrawn" : "shown"]++;
      }
    }
  }
  expect(counts.withdrawn).toBeGreaterThan(0);
  expect(counts.shown).toBeGreaterThan(100);
});

function firstVersion(path, introduced) {
  const major = /[/.]v(\d+)$/.exec(path)?.[1];
  if (introduced === "0") return `v${major ?? 0}.0.0-20100101000000-abcdefabcdef`;
  const isIncompatible = major === undefined && Number.parseInt(introduced, 10) > 1;
  return `v${introduced.replace("+incompatible", "")}${isIncompatible ? "+incompatible" : ""}`;
}
