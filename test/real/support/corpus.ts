import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { CORPORA } from "./corpus-packages.js";

/** Real modules and prepared projects, kept between runs because fetching them is slow. */
export const REAL_FOLDER = process.env.VENDEPS_REAL_DIR ?? join(tmpdir(), "vendeps-real");
export const MODULE_CACHE = join(REAL_FOLDER, "modcache");

/** What `go` has downloaded, which is a valid proxy. */
export const PROXY_FOLDER = join(MODULE_CACHE, "cache", "download");
export const PROXY_URL = pathToFileURL(PROXY_FOLDER).href;

/** Runs `go` over the tests' own module cache. It is the only program here that reaches the network. */
export async function go(cwd, args, env = {}) {
  const options = {
    cwd,
    maxBuffer: 2 ** 30,
    env: {
      ...process.env,
      GOMODCACHE: MODULE_CACHE,
      GOFLAGS: "-modcacherw -buildvcs=false",
      GOTOOLCHAIN: "local",
      ...env,
    },
  };
  return (await promisify(execFile)("go", args, options)).stdout;
}

export function corpusPackages(name) {
  return CORPORA[name];
}

/** Resolves to the folder of a tidy Go project, module example.com/app, whose main.go imports `packages`. */
export async function projectFolder(name, packages) {
  const prepared = join(REAL_FOLDER, "projects", name);
  if (!existsSync(prepared)) await prepareProject(packages, prepared);
  return prepared;
}

export async function copyProject(name, packages, target) {
  cpSync(await projectFolder(name, packages), target, { recursive: true });
}

export function copyCorpus(name, target) {
  return copyProject(name, corpusPackages(name), target);
}

async function prepareProject(packages, prepared) {
  mkdirSync(join(REAL_FOLDER, "projects"), { recursive: true });
  const folder = mkdtempSync(`${prepared}-`);
  const imports = packages.map((line) => `\t_ "${line.split("@")[0]}"\n`).sort();
  const main = `package main\n\nimport (\n${imports.join("")})\n\nfunc main() { println("ok") }\n`;
  writeFileSync(join(folder, "main.go"), main);
  await go(folder, ["mod", "init", "example.com/app"]);
  await go(folder, ["get", ...packages]);
  await go(folder, ["mod", "tidy"]);
  await go(folder, ["mod", "download"]);
  if (existsSync(prepared)) rmSync(folder, { recursive: true });
  else renameSync(folder, prepared);
}
