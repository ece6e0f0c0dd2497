// `why`, `graph` and `patch` on a real project, against the go command and git.
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cliIn, isolatedEnv } from "../support/cli.js";
import { scratchFolder, snapshot } from "../support/folders.js";
import { copyCorpus, go, PROXY_URL } from "./support/corpus.js";

async function initialized(corpus) {
  const home = scratchFolder();
  const root = join(home, "app");
  await copyCorpus(corpus, root);
  const cli = cliIn(root, { ...isolatedEnv(home), GOPROXY: PROXY_URL });
  await cli.ok("init");
  return cli;
}

test("the graph has every import that go list sees, and why gives a shortest chain", async () => {
  const cli = await initialized("medium");
  const { nodes } = await cli.json("graph");
  expect(nodes.filter(({ need }) => need !== "build")).toEqual([]);
  const importsOf = new Map(nodes.map(({ name, imports }) => [name, imports]));

  const format = '{{if .Module}}{{.ImportPath}} {{join .Imports " "}}{{end}}';
  const listing = await go(cli.root, ["list", "-mod=vendor", "-deps", "-f", format, "."], { GOPROXY: "off" });
  const rows = listing
    .trim()
    .split("\n")
    .map((line) => line.split(" ").filter((path) => /^[^/]*\./.test(path)));
  const [, ...direct] = rows.pop();
  expect(rows.length).toBeGreaterThan(200);
  for (const [name, ...imports] of rows) expect(importsOf.get(name), name).toEqual(expect.arrayContaining(imports));

  const depths = new Map(direct.map((name) => [name, 1]));
  for (const [name, depth] of depths) {
    for (const imported of importsOf.get(name)) if (!depths.has(imported)) depths.set(imported, depth + 1);
  }
  for (const [name, depth] of [...depths].filter((_, index) => index % 40 === 0 || index === depths.size - 1)) {
    const chain = (await cli.json("why", name)).chain.map((link) => link.name);
    expect(chain).toHaveLength(depth);
    expect(direct).toContain(chain[0]);
    for (const [index, next] of chain.slice(1).entries()) expect(importsOf.get(chain[index])).toContain(next);
  }
});

test("edits to every module become patches that git applies upstream, and the project still builds", async () => {
  const cli = await initialized("small");
  const { nodes } = await cli.json("graph");
  const modules = new Map(nodes.map((node) => [node.module, node]));
  expect(modules.size).toBeGreaterThan(5);
  const sourceOf = (name) =>
    join(
      name,
      readdirSync(join(cli.root, "vendor", name)).find((file) => file.endsWith(".go")),
    );
  for (const { name } of modules.values()) {
    appendFileSync(join(cli.root, "vendor", sourceOf(name)), "\n// Edited.\n");
    writeFileSync(join(cli.root, "vendor", name, "NOTES.txt"), "Ours.");
  }
  for (const [module, { name, version }] of modules) {
    const { patch } = await cli.json("patch", module);
    const upstream = join(scratchFolder(), module);
    const { Dir } = JSON.parse(await go(cli.root, ["mod", "download", "-json", `${module}@${version}`]));
    mkdirSync(upstream, { recursive: true });
    cpSync(Dir, upstream, { recursive: true });
    execFileSync("git", ["apply", join(cli.root, patch)], { cwd: upstream });
    const edited = readFileSync(join(upstream, sourceOf(name).slice(module.length)), "utf8");
    expect(edited).toBe(readFileSync(join(cli.root, "vendor", sourceOf(name)), "utf8"));
    expect(edited).toContain("// Edited.");
  }
  const patched = snapshot(join(cli.root, "vendor"));
  rmSync(join(cli.root, "vendor"), { recursive: true });
  await cli.ok("sync");
  expect(snapshot(join(cli.root, "vendor"))).toEqual(patched);
  await go(cli.root, ["build", "-mod=vendor", "-trimpath", "-o", join(cli.root, "..", "built/"), "."], {
    GOPROXY: "off",
  });
});
