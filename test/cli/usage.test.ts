import { spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { Reporter } from "../../src/cli/reporter.js";
import { cliPath, startCli } from "../support/cli.js";
import { scenario } from "../support/scenario.js";
import { basic, refused, synced } from "../support/scenarios/basic.js";

describe("help", () => {
  test("names every command, and --version the package's version", async () => {
    const w = await scenario();
    const { stdout } = await w.ok("--help");
    for (const name of Object.keys(COMMANDS)) expect(stdout).toMatch(new RegExp(`^ {2}${name}\\b`, "m"));
    expect((await w.ok("--version")).stdout).toBe(`${JSON.parse(readFileSync("package.json", "utf8")).version}\n`);
    expect(await refused(w)).toContain("name a command");
  });

  test.each(Object.keys(COMMANDS))("of %s has examples that parse, and flags that are documented", async (name) => {
    const { command } = await COMMANDS[name]();
    const { text } = await parseArguments(["help", name], "0");
    expect(text.split("\n").filter((line) => line.length > 80)).toEqual([]);
    expect(command.examples.length).toBeGreaterThan(0);
    for (const example of command.examples) {
      expect(text).toContain(example);
      const words = example
        .split(/ [>|#]/)[0]
        .split(/ +/)
        .filter(Boolean);
      expect(await parseArguments(words.slice(1), "0")).toMatchObject({ name });
    }
    const row = readFileSync("docs/commands.md", "utf8")
      .split("\n")
      .find((line) => line.startsWith(`| [\`${name}`));
    for (const { syntax, hidden } of command.flags ?? [])
      if (!hidden) expect(row).toContain(`\`${syntax.split(" ")[0]}`);
  });
});

test.each([
  [["snyc"], "unknown command 'snyc' (did you mean sync?)"],
  [["sync", "--dry-rn"], "(did you mean --dry-run?)"],
  [["help", "snyc"], "(did you mean sync?)"],
  [["graph", "--format", "dot", "--json"], "--json cannot be used with --format dot"],
  [["sync", "extra"], "too many arguments"],
  [["why"], "missing required argument 'name'\n  hint: Write it as in `vendeps why golang.org/x/text/transform`."],
  [["outdated"], "Did you mean `vendeps update --dry-run`?"],
  [["--dry-run", "sync"], "--dry-run is a flag of sync\n  hint: Put it after sync."],
  [["sync", "--jobs", "0"], "--jobs takes a whole number"],
  [["check", "--format", "xml"], "text, github"],
  [["cache", "purge"], "cache clean"],
  [["sync", "-C", "nowhere"], "nowhere is not a folder"],
  [["sync"], "Run `vendeps init`"],
])("%j is refused with the fix", async (args, message) => {
  const w = await scenario();
  expect(await refused(w, ...args)).toContain(message);
  expect((await w.json(...args)).error.code).toMatch(/^(usage|workspace)$/);
});

test("the root is -C, else BUILD_WORKSPACE_DIRECTORY, else the nearest deps.bzl upward", async () => {
  const [w, other] = [await synced(), await basic()];
  const cwd = w.path("some/sub folder");
  mkdirSync(cwd, { recursive: true });
  const isUpToDate = async (env, ...args) =>
    JSON.parse((await startCli([...args, "status", "--json"], { cwd, env: { ...w.env, ...env } }).done).stdout)
      .upToDate;
  expect(await isUpToDate({})).toBe(true);
  expect(await isUpToDate({ BUILD_WORKSPACE_DIRECTORY: other.root })).toBe(false);
  expect(await isUpToDate({ BUILD_WORKSPACE_DIRECTORY: other.root }, "-C", "../..")).toBe(true);
});

test("a deps.bzl that defines a macro marks no workspace", async () => {
  const macro = 'load("//:x.bzl", "y")\n\ndef go_dependencies():\n    pass\n';
  const w = await synced({ "svc/deps.bzl": macro });
  expect((await startCli(["sync"], { cwd: w.path("svc"), env: w.env }).done).stdout).toContain(
    "up to date (2 modules)",
  );
  expect(await refused(w, "sync", "-C", "svc")).toContain("defines a macro");
});

test("--format json is --json", async () => {
  const w = await synced();
  expect(JSON.parse((await w.ok("graph", "--format", "json")).stdout)).toEqual(await w.json("graph"));
});

test("--quiet prints nothing of a good sync, and --verbose its requests and actions", async () => {
  expect(await (await basic()).ok("sync", "--quiet")).toMatchObject({ stdout: "", stderr: "" });
  const { stderr } = await (await basic()).ok("sync", "--verbose");
  expect(stderr).toContain("DownloadGoModule example.com/a@v1.0.0: it is not vendored yet");
  expect(stderr).toContain("example.com/a/@v/v1.0.0.zip");
});

test("sync with nothing to do and check work in a workspace that is read-only, or has a closed folder", async () => {
  // Tests may run as root, whom no mode stops.
  const refuse = `for (const [name, part] of [["mkdirSync", ".vendeps"], ["readdirSync", "closed"]]) {
    const fs = require("node:fs");
    const original = fs[name];
    fs[name] = (path, options) => {
      if (String(path).includes(part)) throw Object.assign(new Error("EACCES"), { code: "EACCES", syscall: name });
      return original(path, options);
    };
  }`;
  const w = await synced({ "../refuse.cjs": refuse, "closed/file": "" });
  w.env.NODE_OPTIONS = `--require ${JSON.stringify(w.path("../refuse.cjs"))}`;
  expect((await w.ok("sync")).stdout).toContain("up to date");
  await w.ok("check");
  w.remove("vendor/example.com/b");
  expect(await refused(w, "sync")).toContain("Check the permissions");
});

test("a closed pipe is no failure, and the sync is finished", async () => {
  const w = await basic();
  const { child, done } = w.start("sync", "--verbose");
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await done).code).toBe(0);
  await w.ok("check");
});

test.skipIf(!existsSync("/dev/full"))("output that a full disk loses is a failure", async () => {
  const w = await synced();
  const full = openSync("/dev/full", "w");
  const { status } = spawnSync(process.execPath, [cliPath(), "graph"], {
    cwd: w.root,
    env: w.env,
    stdio: ["ignore", full, "ignore"],
  });
  closeSync(full);
  expect(status).toBe(2);
});

test("escapes in a file's name do not reach the terminal, and survive in JSON", async () => {
  const w = await synced();
  const name = "vendor/\x1b[2J\x9b\u202egone";
  w.write({ [name]: "" });
  expect((await w.run("check")).stdout).toContain("vendor/\\u001b[2J\\u009b\\u202egone should not be there");
  const { stdout } = await w.run("check", "--json");
  expect(stdout).toMatch(/^[ -~\n]*$/);
  expect(JSON.parse(stdout).findings[0].files).toEqual([name]);
});

describe("colour and progress", () => {
  async function printed(columns, style) {
    let text = "";
    const stream = { columns: () => columns, write: (more) => (text += more) };
    const reporter = new Reporter(stream, stream, style);
    await new Promise((resume) => setTimeout(resume, 120));
    reporter.event({ type: "progress", task: "example.com/a-long-name", done: 1, total: 2 });
    reporter.outcome({ json: {}, summary: ["+ example.com/a"] });
    return text;
  }

  test("show on a terminal, cut to its width, and the bar is wiped", async () => {
    expect(await printed(36, { color: true })).toBe(
      "\r\x1b[K0s [====   ] 1/2 example.com/a-lo\r\x1b[K\x1b[32m+\x1b[0m example.com/a\n",
    );
    expect(await printed(36, { color: false })).not.toContain("[32m");
  });

  test("stay out of a pipe", async () => {
    expect(await printed(undefined, { color: true })).toBe("+ example.com/a\n");
  });
});
