// Windows' own Node, under Wine, must give the bytes that this Node gives: on real modules, fetched over HTTP.
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cliIn, cliPath, isolatedEnv } from "../support/cli.js";
import { listFiles, scratchFolder, snapshot, writeFiles } from "../support/folders.js";
import { goFile, goModule, proxyFiles } from "../support/modules.js";
import { depsBzl } from "../support/scenario.js";
import { startServer } from "../support/server.js";
import { copyCorpus, go, PROXY_FOLDER } from "./support/corpus.js";
import { onDriveZ, startWine } from "./support/wine.js";

const TOML = "github.com/BurntSushi/toml";
const DEEP = `${"a-long-name-for-a-folder/".repeat(11)}file.go`;
const [PIPES, TABLES] = ["example.com/Acme/pipes", "example.com/acme/tables"];
const made = proxyFiles([
  goModule(`${PIPES}@v1.0.0`, { "x.go": goFile("x"), [DEEP]: goFile("deep") }),
  goModule(`${TABLES}@v1.0.0`, { "x.go": goFile("x") }),
  goModule(`${TABLES}@v1.1.0`, { "X.go": goFile("x") }),
]);
const OWNERS = depsBzl(
  { name: PIPES, version: "v1.0.0", packages: [PIPES, `${PIPES}/${DEEP.replace("/file.go", "")}`] },
  { name: TABLES, version: "v1.0.0", packages: [TABLES] },
);

let wine;
let proxy;

beforeAll(async () => {
  const real = (file) => (existsSync(file) ? readFileSync(file) : undefined);
  proxy = await startServer((path) => made[path] ?? real(join(PROXY_FOLDER, path)));
  await go(".", ["mod", "download", `${TOML}@v1.5.0`]);
  wine = await startWine();
});
afterAll(() => Promise.all([wine?.stop(), proxy?.close()]));

/** The workspace `folder` on Windows, with the cache on another drive. */
function onWindows(folder) {
  const env = { GOPROXY: proxy.url, GOSUMDB: "off", GOVULNDB: "file:///C:/none", VENDEPS_CACHE: "D:\\the cache" };
  async function run(args, { cwd = folder, preload = "" } = {}) {
    writeFiles(wine.toLinux("C:"), { "preload.cjs": `const fs = require("node:fs");\n${preload}` });
    return wine.run([wine.nodePath, "--require", "C:\\preload.cjs", onDriveZ(cliPath()), ...args], { cwd, env });
  }
  async function ok(args, options?) {
    const { code, output } = await run(args, options);
    expect(code, output).toBe(0);
    return output;
  }
  return { root: wine.toLinux(folder), env, run, ok };
}

function onLinux() {
  const home = scratchFolder();
  return cliIn(join(home, "project"), { ...isolatedEnv(home), GOPROXY: proxy.url });
}

function differing(one, other) {
  const [a, b] = [snapshot(one.root), snapshot(other.root)];
  return Object.keys({ ...a, ...b }).filter((path) => a[path] !== b[path]);
}

test("init, patch, update, verify and undo give the bytes that they give on Linux", async () => {
  const [windows, linux] = [onWindows("C:\\My Work\\project"), onLinux()];
  for (const { root } of [windows, linux]) await copyCorpus("small", root);
  async function both(args, options?) {
    await Promise.all([windows.ok(args, options), linux.ok(...args)]);
    expect(differing(windows, linux), args.join(" ")).toEqual([]);
  }
  await both(["init"]);
  expect(listFiles(windows.root).length).toBeGreaterThan(300);
  expect(readdirSync(wine.toLinux("D:\\the cache\\modules\\github.com"))).toContain("!burnt!sushi");
  for (const { root } of [windows, linux]) appendFileSync(join(root, "vendor/go.uber.org/zap/level.go"), "// Ours.\n");
  await both(["patch", "go.uber.org/zap"], { cwd: "c:\\MY WORK\\Project\\VENDOR" });
  await both(["update", `${TOML}@v1.5.0`]);
  await both(["verify"]);
  await both(["undo"]);
  await windows.ok(["check", "-C", "c:/my work/PROJECT"], { cwd: "D:\\" });
  expect(await windows.ok(["sync"])).toContain("up to date");
});

test("owners that differ only in case, and long paths, work on both kinds of disk", async () => {
  const [windows, linux] = [onWindows("C:\\owners"), onLinux()];
  for (const { root } of [windows, linux]) writeFiles(root, { "deps.bzl": OWNERS });
  expect(await windows.ok(["sync"])).toContain("are one folder on this disk");
  expect(readdirSync(join(windows.root, "vendor/example.com"))).toHaveLength(1);
  expect(Math.max(...listFiles(windows.root).map(({ length }) => length))).toBeGreaterThan(260);
  const before = snapshot(windows.root);
  await windows.ok(["update", TABLES]);
  await windows.ok(["check"]);
  await windows.ok(["undo"]);
  expect(snapshot(windows.root)).toEqual(before);

  await linux.ok("sync");
  const clone = cliIn(join(scratchFolder(), "clone"), linux.env);
  cpSync(windows.root, clone.root, { recursive: true, filter: (path) => !path.endsWith(".vendeps") });
  expect((await clone.run("check")).stdout).toContain("it was committed from a disk that ignores case");
  await clone.ok("sync");
  expect(differing(clone, linux)).toEqual([]);
});

test("a kill in mid-commit is rolled back, and a file that is held open is waited for", async () => {
  const windows = onWindows("C:\\troubled");
  writeFiles(windows.root, { "deps.bzl": depsBzl({ name: TABLES, version: "v1.0.0", packages: [TABLES] }) });
  await windows.ok(["sync"]);
  const before = snapshot(windows.root);
  const onRename = (body) => `const rename = fs.renameSync; fs.renameSync = (from, to) => { ${body} };`;

  const preload = onRename('rename(from, to); if (from.endsWith("deps.bzl")) process.kill(process.pid, "SIGKILL");');
  expect((await windows.run(["update"], { preload })).code).not.toBe(0);
  expect(existsSync(join(windows.root, "deps.bzl"))).toBe(false);
  expect(await windows.ok(["check"])).toContain("Rolled back an unfinished");
  expect(snapshot(windows.root)).toEqual(before);

  // The flag has Windows share the file with nobody, as some scanners do. It is let go after three refusals.
  const holding = `let held, refusals = 0; ${onRename(`
    if (from.endsWith("x.go")) held ??= fs.openSync(from, 0x10000000);
    try { rename(from, to); } catch (error) {
      if (++refusals === 3) { fs.closeSync(held); console.log("released after", error.code); }
      throw error;
    }`)}`;
  expect(await windows.ok(["update"], { preload: holding })).toContain("released after EBUSY");
  expect(listFiles(windows.root)).toContain(`vendor/${TABLES}/X.go`);
});

describe("bazel/launcher.bat", () => {
  const WORKSPACE = "C:/Bazel (x86)/my app";

  /** Lays the script and its manifest out as Bazel does, with forward slashes, and runs it from Bazel's folder. */
  function launch(args, { values, manifest = "C:/out/vendeps.bat.runfiles_manifest", env = {} }) {
    const filled = { entry: "vendeps+/dist/vendeps.cjs", node: "", node_path: "", workspace_root: "", ...values };
    const runfiles = {
      "node+/node.exe": wine.nodePath,
      "root+/path.txt": "C:/out/the path.txt",
      "vendeps+/dist/vendeps.cjs": onDriveZ(cliPath()),
    };
    const lines = Object.entries(runfiles).map(([name, path]) => `${name} ${path.replaceAll("\\", "/")}\n`);
    rmSync(wine.toLinux("C:/out"), { force: true, recursive: true });
    writeFiles(wine.toLinux("C:"), {
      "out/vendeps.bat": readFileSync("bazel/launcher.bat", "utf8").replace(/{{(\w+)}}/g, (_, key) => filled[key]),
      "out/the path.txt": `${WORKSPACE}\n`,
      [manifest.slice(3)]: lines.join(""),
      [`${WORKSPACE.slice(3)}/deps.bzl`]: depsBzl({ name: TABLES, version: "v1.0.0", packages: [TABLES] }),
      [`${WORKSPACE.slice(3)}/sub/file`]: "",
    });
    return wine.run(["C:\\out\\vendeps.bat", ...args], {
      cwd: "C:\\out",
      env: { ...onWindows(WORKSPACE).env, ...env },
    });
  }

  test("under `bazel run`, starts where the user stands, and passes on arguments and the exit code", async () => {
    const env = { BUILD_WORKSPACE_DIRECTORY: WORKSPACE, BUILD_WORKING_DIRECTORY: `${WORKSPACE}/sub` };
    const { code, output } = await launch(["check", "-C", "../../my app"], { values: { node: "node+/node.exe" }, env });
    expect(output).toContain('Run `bazel run @vendeps -- -C "../../my app" sync`');
    expect(code).toBe(1);
  });

  test("as a test, starts in the workspace, here with a Node that the toolchain gives as a path", async () => {
    const manifest = "C:/out/tests/MANIFEST";
    const values = { node_path: wine.nodePath, workspace_root: "root+/path.txt" };
    const env = { RUNFILES_MANIFEST_FILE: manifest };
    const { code, output } = await launch(["status", "-C", "."], { values, manifest, env });
    expect(output).toContain(`+ ${TABLES}`);
    expect(code).toBe(0);
  });

  test("names a file that the manifest lacks", async () => {
    const { code, output } = await launch(["status"], { values: { node: "other+/node.exe" } });
    expect(output).toContain("error: other+/node.exe is not among the runfiles of");
    expect(code).toBe(2);
  });
});
