import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { isolatedEnv } from "../support/cli.js";
import { docSection } from "../support/docs.js";
import { scratchFolder, snapshot, writeFiles } from "../support/folders.js";
import { condaPrefix } from "./support/conda.js";
import { copyCorpus, go, PROXY_URL } from "./support/corpus.js";
import { packedFile } from "./support/package.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const run = async (cwd, [program, ...args], env = process.env) =>
  (await promisify(execFile)(program, args, { cwd, env })).stdout;

/** A repository of the files that are here now, committed or not. */
async function freshClone() {
  const clone = join(scratchFolder(), "fresh clone");
  const files = (await run(".", ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"])).split("\0");
  for (const file of files.filter((file) => existsSync(file))) cpSync(file, join(clone, file));
  await run(clone, ["git", "init"]);
  await run(clone, ["git", "add", "--all"]);
  await run(clone, ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "All"]);
  return clone;
}

async function installed(source) {
  const prefix = join(scratchFolder(), "my tools");
  writeFiles(prefix, { "package.json": '{ "private": true }' });
  await run(prefix, ["npm", "install", "--no-audit", source]);
  return prefix;
}

/** Resolves to the path of the program. */
async function installedGlobally(source) {
  const prefix = join(scratchFolder(), "my tools");
  await run(scratchFolder(), ["npm", "install", "--global", "--prefix", prefix, "--no-audit", source]);
  return join(prefix, "bin/vendeps");
}

/** Takes a real Go project through the daily commands, from a subfolder of a path with spaces. */
async function useOnRealProject(program) {
  const home = scratchFolder();
  const root = join(home, "my project");
  await copyCorpus("small", root);
  await go(home, ["mod", "download", "github.com/google/uuid@v1.5.0", "github.com/google/uuid@v1.6.0"]);
  mkdirSync(join(root, "sub"));
  const env = { ...isolatedEnv(home), GOPROXY: PROXY_URL };
  const vendeps = (...args) => run(join(root, args[0] === "init" ? "" : "sub"), [program, ...args], env);

  await vendeps("init");
  expect(await vendeps("sync")).toContain("up to date");
  expect(await vendeps("check")).toContain("all is well");
  expect(await vendeps("add", "github.com/google/uuid@v1.5.0")).toContain("+ github.com/google/uuid v1.5.0");
  expect(await vendeps("update", "github.com/google/uuid")).toContain("v1.5.0 -> v1.6.0");
  const file = "vendor/github.com/google/uuid/doc.go";
  writeFiles(root, { [file]: `${readFileSync(join(root, file))}// Ours.\n` });
  const edited = snapshot(root);
  await vendeps("patch", "github.com/google/uuid");
  await vendeps("verify");
  await go(root, ["vet", "-mod=vendor", "."]);
  await vendeps("undo");
  expect(snapshot(root)).toEqual(edited);
  return { root, env };
}

test("npm start builds a fresh clone and syncs the example, and its package installs and works", async () => {
  const clone = await freshClone();
  const { stdout, stderr } = await promisify(execFile)("npm", ["start"], {
    cwd: clone,
    env: { ...process.env, ...isolatedEnv(scratchFolder()), HOME: process.env.HOME },
  });
  expect(stdout + stderr).toContain("ApplyPatches example.com/banner");
  expect(await run(clone, ["git", "status", "--porcelain"])).toBe("");

  const prefix = await installed(await packedFile());
  const program = join(prefix, "node_modules/.bin/vendeps");
  const { root, env } = await useOnRealProject(program);

  // `script` lends the program a terminal.
  const inTerminal = (more) =>
    run(root, ["script", "-qec", `rm -r vendor; '${program}' sync`, "/dev/null"], { ...env, ...more });
  expect(await inTerminal({})).toContain("\x1b[32m+\x1b[0m github.com/spf13/cobra");
  expect(await inTerminal({ NO_COLOR: "1" })).not.toContain("\x1b[32m");

  const example = docSection("docs/library.md", "Example").blocks.js;
  writeFiles(prefix, { "example.mjs": example, "typed.mts": example.replace("argv[2]", 'argv[2] ?? "."') });
  expect(await run(prefix, [process.execPath, "example.mjs", root], env)).toBe("Wrote 0 files.\n");
  const types = ["--types", "node", "--typeRoots", resolve("node_modules/@types")];
  await run(prefix, [
    resolve("node_modules/.bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    ...types,
    "typed.mts",
  ]);
});

describe.each([
  ["the packed file", packedFile],
  ["a git URL", async () => `git+${pathToFileURL(await freshClone()).href}`],
])("from %s", (_, sourceOf) => {
  test("it installs globally, and works", async () => {
    await useOnRealProject(await installedGlobally(await sourceOf()));
  });

  test("it installs in a project, where npx finds it", async () => {
    const project = await installed(await sourceOf());
    expect(await run(project, ["npx", "--no", "--", "vendeps", "--version"])).toContain(version);
  });
});

test("npx runs the packed file without an install", async () => {
  const command = ["npx", "--yes", "--package", await packedFile(), "vendeps", "--version"];
  expect(await run(scratchFolder(), command)).toContain(version);
});

test("pre-commit's hooks mend and guard a workspace", async () => {
  const preCommit = join(await condaPrefix("pre-commit"), "bin/pre-commit");
  const [clone, root, home] = [await freshClone(), scratchFolder(), scratchFolder()];
  const revision = (await run(clone, ["git", "rev-parse", "HEAD"])).trim();
  const config = docSection("docs/install.md", "With pre-commit")
    .blocks.yaml.replace("URL_OF_THIS_REPOSITORY", clone)
    .replace("TAG_OR_COMMIT", revision);
  for (const path of ["deps.bzl", "vendeps.toml", "MODULE.bazel", "patches", "example", "vendor"]) {
    cpSync(path, join(root, path), { recursive: true });
  }
  // Where Node is not the system's, pre-commit would download one.
  const more = "      - id: vendeps-sync\n      - id: vendeps-tidy\ndefault_language_version:\n  node: system\n";
  writeFiles(root, { ".pre-commit-config.yaml": config + more });
  rmSync(join(root, "vendor/example.com/banner/banner.go"));
  await run(root, ["git", "init"]);
  await run(root, ["git", "add", "--all"]);
  const env = { ...process.env, ...isolatedEnv(home), HOME: process.env.HOME, PRE_COMMIT_HOME: join(home, "hooks") };
  const hook = (id) => run(root, [preCommit, "run", id], env);

  await expect(hook("vendeps-check")).rejects.toMatchObject({ stdout: expect.stringContaining("example.com/banner") });
  for (const id of ["vendeps-sync", "vendeps-tidy", "vendeps-check"]) expect(await hook(id)).toContain("Passed");
});

test("actionlint accepts the workflow for GitHub", async () => {
  const actionlint = join(await condaPrefix("actionlint"), "bin/actionlint");
  expect(await run(".", [actionlint, ".github/workflows/test.yml"])).toBe("");
});
