import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { digestDirectory } from "../../src/plan/digest.js";
import { buildifier } from "../support/buildifier.js";
import { docSection } from "../support/docs.js";
import { scratchFolder } from "../support/folders.js";
import { goModule } from "../support/modules.js";
import { depsBzl, scenario } from "../support/scenario.js";
import { A_BUMPED, B, MODULES, stamps, synced } from "../support/scenarios/basic.js";
import { go, PROXY_FOLDER } from "./support/corpus.js";
import { RECORDED, recordedTest } from "./support/recorded.js";

const original = (name) => readFileSync(join(RECORDED, "original", name), "utf8");
const blocksOf = (text) => text.match(/^ {4}module\(\n.*?^ {4}\),\n/gms);
const idOf = (block) => /name = "(.*)",\n\s*version = "(.*)"/.exec(block).slice(1).join("@");

async function download(id) {
  return JSON.parse(await go(scratchFolder(), ["mod", "download", "-json", id]));
}

/** A workspace whose loopback proxy serves what `go` has downloaded. */
async function onRealModules(files) {
  const w = await scenario({ files });
  w.proxy.intercept = (request, response) =>
    response.end(readFileSync(join(PROXY_FOLDER, decodeURIComponent(request.url))));
  return w;
}

recordedTest(
  "the original tool's manifest, less its patched modules, syncs and checks, and then stays quiet",
  async () => {
    const blocks = blocksOf(original("deps.bzl")).filter((block) => !block.includes("patches = "));
    expect(blocks).toHaveLength(blocksOf(original("deps.bzl")).length - 2);
    for (const block of blocks) await download(idOf(block));
    const w = await onRealModules({ "deps.bzl": `go = [\n${blocks.join("")}]\n` });
    await w.ok("sync");
    expect(w.proxy.requests).toHaveLength(blocks.length);
    await w.ok("check");
    await w.ok("verify");

    const before = stamps(w);
    w.proxy.requests.length = 0;
    w.env.VENDEPS_CACHE = join(w.home, "empty cache");
    await w.ok("sync");
    expect(w.proxy.requests).toEqual([]);
    expect(stamps(w)).toEqual(before);

    const builds = w
      .list("vendor")
      .filter((path) => path.endsWith("BUILD.bazel"))
      .map((path) => w.read(`vendor/${path}`));
    expect(builds.length).toBeGreaterThan(blocks.length);
    expect(buildifier(builds, "build")).toEqual(builds);
    expect(buildifier([w.read("vendor/manifest.bzl")], "bzl")).toEqual([w.read("vendor/manifest.bzl")]);
  },
);

recordedTest("digestDirectory gives the original tool's digest of rsc.io/diff", async () => {
  const block = blocksOf(original("manifest.bzl")).find((text) => text.includes('"rsc.io/diff"'));
  const root = scratchFolder();
  cpSync((await download(idOf(block))).Dir, join(root, "vendor/rsc.io/diff"), { recursive: true });
  expect(await digestDirectory(root, "vendor/rsc.io/diff")).toBe(/digest = "(.*)"/.exec(block)[1]);
});

test("the documented proto kind gives the filegroup shown", async () => {
  const {
    "vendeps.toml": settings,
    "deps.bzl": deps,
    ...shown
  } = docSection("docs/kinds.md", "Example: .proto files as a filegroup").files;
  await download(idOf(deps));
  const w = await onRealModules({ "vendeps.toml": settings, "deps.bzl": deps });
  await w.ok("sync");
  expect(Object.keys(shown)).toHaveLength(1);
  expect(w.snapshot()).toMatchObject(shown);
  await w.ok("check");
});

function repository(w) {
  const env = { ...w.env, GIT_CONFIG_NOSYSTEM: "1" };
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  const git = (...args) =>
    execFileSync("git", [...identity, ...args], { cwd: w.root, env, encoding: "utf8", stdio: "pipe" });
  git("init", "--initial-branch=main");
  return git;
}

test("git never sees .vendeps/, converts no line ends, and merges bumps of different modules", async () => {
  const w = await synced({}, [goModule("example.com/b@v1.1.0", { "b.go": "package b\r\n" })]);
  const git = repository(w);
  git("config", "core.autocrlf", "true");
  const commit = (message) => [git("add", "--all"), git("commit", "-m", message)];
  commit("Start");
  expect(git("ls-files")).not.toContain(".vendeps");
  git("switch", "-c", "other");
  await w.ok("update", "example.com/a");
  commit("Bump a");
  git("switch", "main");
  await w.ok("update", "example.com/b");
  commit("Bump b");
  git("merge", "other");
  w.remove("vendor");
  git("checkout", "--", "vendor");
  await w.ok("check");
  expect(w.read("vendor/manifest.bzl")).toContain(MODULES[1].sum);
  expect(git("status", "--porcelain")).toBe("");
});

test("sync warns when the user's own rules make git ignore a vendored file", async () => {
  const w = await synced({ ".gitignore": "new.*\n" });
  repository(w);
  w.write({ "deps.bzl": depsBzl(A_BUMPED, B) });
  expect((await w.ok("sync")).stderr).toContain(
    'git ignores vendor/example.com/a/new.go, by the rule "new.*" at .gitignore:1',
  );
});
