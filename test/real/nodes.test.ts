// One package, packed once, must give the same bytes under every supported Node.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { isolatedEnv } from "../support/cli.js";
import { listFiles, scratchFolder, snapshot, writeFiles } from "../support/folders.js";
import { condaPrefix, NODE_VERSIONS } from "./support/conda.js";
import { copyCorpus, go, PROXY_URL } from "./support/corpus.js";
import { packedFile } from "./support/package.js";

const EARLIER = "github.com/BurntSushi/toml@v1.5.0";
const run = (cwd, [program, ...args], env = process.env) => promisify(execFile)(program, args, { cwd, env });

const prefix = mkdtempSync(join(tmpdir(), "vendeps-nodes-"));
const installed = join(prefix, "node_modules/vendeps");
let expected;

beforeAll(async () => {
  writeFiles(prefix, { "package.json": '{ "private": true }' });
  await run(prefix, ["npm", "install", "--no-audit", await packedFile()]);
  await go(prefix, ["mod", "download", EARLIER]);
});
afterAll(() => rmSync(prefix, { force: true, recursive: true }));

async function vendoredBy(node) {
  const home = scratchFolder();
  const root = join(home, "project");
  await copyCorpus("medium", root);
  const { bin } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  const env = { ...isolatedEnv(home), GOPROXY: PROXY_URL };
  const vendeps = (...args) => run(root, [node, join(installed, bin.vendeps), ...args], env);
  await vendeps("init");
  await vendeps("licenses", "--accept", "MPL-2.0");
  rmSync(join(root, "vendor"), { recursive: true });
  await vendeps("sync");
  expect((await vendeps("update", EARLIER)).stdout).toContain("-> v1.5.0");
  expect((await vendeps("check")).stdout).toContain("all is well");
  return snapshot(join(root, "vendor"));
}

test("the package holds source and text, and no compiled code", () => {
  const files = listFiles(join(installed, "dist"));
  expect(files).toContain("vendeps.cjs");
  expect(files.filter((file) => readFileSync(join(installed, "dist", file)).includes(0))).toEqual([]);
});

test.each(NODE_VERSIONS)("conda-forge's Node %s vendors the medium corpus as this Node does", async (version) => {
  expected ??= await vendoredBy(process.execPath);
  const found = await vendoredBy(join(await condaPrefix(`nodejs=${version}`), "bin/node"));
  expect(Object.keys(found).length).toBeGreaterThan(3000);
  expect(Object.keys({ ...expected, ...found }).filter((path) => found[path] !== expected[path])).toEqual([]);
});
