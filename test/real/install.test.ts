import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { isolatedEnv } from "../support/cli.js";
import { docSection } from "../support/docs.js";
import { scratchFolder, snapshot, writeFiles } from "../support/folders.js";
import { copyCorpus, go, PROXY_URL } from "./support/corpus.js";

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

/** Takes a real Go project through the daily commands, from a subfolder of a path with spaces. */
async function useOnRealProject(prefix) {
  const home = scratchFolder();
  const root = join(home, "my project");
  await copyCorpus("small", root);
  await go(home, ["mod", "download", "github.com/google/uuid@v1.5.0", "github.com/google/uuid@v1.6.0"]);
  mkdirSync(join(root, "sub"));
  const env = { ...isolatedEnv(home), GOPROXY: PROXY_URL };
  const program = join(prefix, "node_modules/.bin/vendeps");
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
  return { root, env, program };
}

test("npm start builds a fresh clone and syncs the example, and its package installs and works", async () => {
  const clone = await freshClone();
  const { stdout, stderr } = await promisify(execFile)("npm", ["start"], {
    cwd: clone,
    env: { ...process.env, ...isolatedEnv(scratchFolder()), HOME: process.env.HOME },
  });
  expect(stdout + stderr).toContain("ApplyPatches example.com/banner");
  expect(await run(clone, ["git", "status", "--porcelain"])).toBe("");

  await run(clone, ["npm", "pack"]);
  const prefix = await installed(
    join(
      clone,
      readdirSync(clone).find((name) => name.endsWith(".tgz")),
    ),
  );
  const { root, env, program } = await useOnRealProject(prefix);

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

test("it installs from a git URL, and works", async () => {
  await useOnRealProject(await installed(`git+${pathToFileURL(await freshClone()).href}`));
});
