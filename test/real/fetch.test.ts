import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { machine } from "../fetch/support/fetcher.js";
import { startWebProxy } from "../fetch/support/web-proxy.js";
import { refused, wanting } from "../fetch/support/workspace.js";
import { scratchFolder, snapshot, writeFiles } from "../support/folders.js";
import { goFile, MIT_LICENSE } from "../support/modules.js";
import { scenario } from "../support/scenario.js";
import { copyCorpus, go, MODULE_CACHE, PROXY_URL } from "./support/corpus.js";

test("every module of the large corpus has the hashes that go gives it", async () => {
  const project = scratchFolder();
  await copyCorpus("large", project);
  const downloads = JSON.parse(`[${(await go(project, ["mod", "download", "-json"])).replaceAll("}\n{", "},{")}]`);
  expect(downloads.length).toBeGreaterThan(100);
  const fetcher = machine({ GOPROXY: PROXY_URL }).fetcher();
  for (const { Path: path, Version: version, Sum, GoModSum } of downloads) {
    const sum = await fetcher.withArchive({ path, version }, [], async (archive) => archive.sum);
    expect([path, sum, (await fetcher.goMod({ path, version }, [])).sum]).toEqual([path, Sum, GoModSum]);
  }
});

test("Go's module cache alone gives the tree that a proxy gives", async () => {
  const [fromProxy, fromCache] = [
    await scenario({ env: { GOPROXY: PROXY_URL } }),
    await scenario({ env: { GOMODCACHE: MODULE_CACHE } }),
  ];
  for (const workspace of [fromProxy, fromCache]) {
    await copyCorpus("small", workspace.root);
    await workspace.ok("init");
  }
  expect(fromCache.proxy.requests).toEqual([]);
  expect(fromCache.list("vendor").length).toBeGreaterThan(20);
  expect(fromCache.snapshot()).toEqual(fromProxy.snapshot());
});

describe("direct, through the real go and git", () => {
  // The ".git" tells go the repository without a request, and git's settings turn its address into a folder.
  const PATH = "corp.test/lib.git";
  const LIB_GO = `vendor/${PATH}/lib.go`;

  async function withRepository(files) {
    const gate = await startWebProxy();
    const workspace = await scenario({ files, env: { GOPRIVATE: "corp.test", HTTPS_PROXY: gate.url } });
    const repository = join(workspace.home, "server", "lib");
    writeFiles(workspace.home, {
      "server/lib/go.mod": `module ${PATH}\n\ngo 1.21\n`,
      "server/lib/LICENSE": MIT_LICENSE,
      ".gitconfig": `[user]\nname = test\nemail = test@example.com\n[protocol]\nallow = never\n[protocol "file"]\nallow = always
[url "${pathToFileURL(join(workspace.home, "server"))}/"]\ninsteadOf = https://corp.test/\n`,
    });
    const git = (...args) =>
      execFileSync("git", args, { cwd: repository, env: workspace.env, encoding: "utf8" }).trim();
    git("init", "--quiet", "--initial-branch=main");
    function commit(comment, tag?) {
      writeFiles(repository, { "lib.go": `${goFile("lib")}// ${comment}\n` });
      git("add", ".");
      git("commit", "--quiet", "--message", comment);
      if (tag) git("tag", "--force", tag);
      return git("rev-parse", "HEAD");
    }
    return { workspace, commit };
  }

  test("adds, updates and follows a branch, with go's own hash and no word to the proxy", async () => {
    const { workspace, commit } = await withRepository(wanting());
    commit("first", "v1.0.0");
    await workspace.ok("add", PATH);
    expect(workspace.read(LIB_GO)).toContain("first");

    commit("second", "v1.1.0");
    await workspace.ok("update");
    const env = { ...workspace.env, GOMODCACHE: scratchFolder() };
    const { Sum } = JSON.parse(await go(scratchFolder(), ["mod", "download", "-json", `${PATH}@v1.1.0`], env));
    expect(workspace.read("deps.bzl")).toContain(`sum = "${Sum}"`);

    const revision = commit("third");
    await workspace.ok("update", `${PATH}@main`);
    expect(workspace.read("deps.bzl")).toMatch(new RegExp(`v1\\.1\\.1-0\\.\\d{14}-${revision.slice(0, 12)}`));
    expect(workspace.read(LIB_GO)).toContain("third");
    expect(workspace.proxy.requests).toEqual([]);
    expect(snapshot(join(workspace.env.VENDEPS_CACHE, "tmp"))).toEqual({});
  });

  test("names an unknown version, and stops at a moved tag", async () => {
    const { workspace, commit } = await withRepository(wanting({ path: PATH, version: "v1.9.0" }));
    commit("first", "v1.0.0");
    expect(await refused(workspace, "sync")).toMatch(/v1.9.0 was not found\n.*unknown revision v1.9.0/);
    workspace.write(wanting({ path: PATH, version: "v1.0.0" }));
    await workspace.ok("sync");
    await workspace.ok("cache", "clean");
    commit("moved", "v1.0.0");
    const printed = await refused(workspace, "sync", "--no-cache");
    expect(printed).toMatch(/expected h1:.* from vendor\/manifest.bzl\n.*got +h1:.* from version control/);
  });
});
