import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { answering, cutShort, serve } from "../../fetch/support/fetcher.js";
import {
  aboutToBump,
  LIB_GO,
  LIB_ZIP,
  lib,
  moved,
  NEXT_ZIP,
  next,
  refused,
  wanting,
} from "../../fetch/support/workspace.js";
import { listFiles, snapshot, writeFiles } from "../../support/folders.js";
import { goFile, goModule, proxyFiles } from "../../support/modules.js";
import { scenario } from "../../support/scenario.js";
import { zipOf } from "../../support/zip.js";

const cached = ({ env }, ending = "") =>
  listFiles(env.VENDEPS_CACHE)
    .filter((path) => path.endsWith(ending))
    .map((path) => join(env.VENDEPS_CACHE, path));

describe("downloads", () => {
  test("each module costs one request, and all are asked for before any is answered", async () => {
    const modules = Array.from({ length: 12 }, (_, n) => goModule(`example.com/m${n}@v1.0.0`, { "m.go": goFile("m") }));
    const workspace = await scenario({ modules, files: wanting(...modules) });
    const held = [];
    workspace.proxy.intercept = () =>
      new Promise((release) => {
        if (held.push(release) === modules.length) for (const each of held) each(false);
      });
    await workspace.ok("sync");
    expect(workspace.proxy.requests.toSorted()).toEqual(modules.map(({ path }) => `${path}/@v/v1.0.0.zip`).sort());
  });

  test("capitals are escaped in the request, and kept in the tree", async () => {
    const module = goModule("example.com/Big@v1.0.0-RC3", { "big.go": goFile("big") });
    const workspace = await scenario({ modules: [module], files: wanting(module) });
    await workspace.ok("sync");
    expect(workspace.proxy.requests).toEqual(["example.com/!big/@v/v1.0.0-!r!c3.zip"]);
    expect(workspace.list("vendor/example.com")).toContain("Big/big.go");
  });

  test("a server, a file proxy, a [sources] folder and Go's module cache give the same tree", async () => {
    const served = await scenario({ modules: [lib], files: wanting(lib) });
    await served.ok("sync");
    const setUps = [
      ({ home, env }) => {
        writeFiles(join(home, "a proxy"), proxyFiles([lib]));
        env.GOPROXY = pathToFileURL(join(home, "a proxy")).href;
      },
      ({ write, path }) => {
        writeFiles(path("proxy"), proxyFiles([lib]));
        write({ "vendeps.toml": '[sources]\n"example.com/*" = "proxy"\n' });
      },
      ({ env }) => writeFiles(join(env.GOMODCACHE, "cache", "download"), proxyFiles([lib])),
    ];
    for (const setUp of setUps) {
      const workspace = await scenario({ files: wanting(lib) });
      setUp(workspace);
      await workspace.ok("sync", "--offline");
      expect(workspace.snapshot("vendor")).toEqual(served.snapshot("vendor"));
    }
  });

  test("an unknown version is named, with what the proxy said", async () => {
    const workspace = await aboutToBump();
    workspace.write(wanting({ ...lib, version: "v1.9.0" }));
    const printed = await refused(workspace, "sync");
    expect(printed).toContain("example.com/lib@v1.9.0 was not found");
    expect(printed).toContain(`${workspace.proxy.url}/example.com/lib/@v/v1.9.0.zip: HTTP 404`);
    expect((await workspace.json("sync")).error.code).toBe("not-found");
  });
});

describe("hashes", () => {
  test.each([
    ["deps.bzl:2:5", wanting({ ...next, pin: lib.sum })],
    ["go.sum", { "go.mod": "module example.com/app\n", "go.sum": `example.com/lib v1.1.0 ${lib.sum}\n` }],
  ])("a wrong one in %s stops the run, and the zip is not cached", async (origin, files) => {
    const workspace = await aboutToBump();
    workspace.write(files);
    const printed = await refused(workspace, "sync");
    expect(printed).toContain(`expected ${lib.sum} from ${origin}`);
    expect(printed).toContain(`got      ${next.sum} from ${workspace.proxy.url}/${NEXT_ZIP}`);
    expect(cached(workspace, ".zip")).toHaveLength(1);
  });

  test("a moved tag stops even a forced sync, with both hashes and their origins", async () => {
    const workspace = await scenario({ modules: [lib], files: wanting(lib) });
    await workspace.ok("sync");
    await workspace.ok("cache", "clean");
    workspace.served[LIB_ZIP] = moved.zip;
    const printed = await refused(workspace, "sync", "--no-cache", "--force");
    expect(printed).toContain(`expected ${lib.sum} from vendor/manifest.bzl`);
    expect(printed).toContain(`got      ${moved.sum} from ${workspace.proxy.url}/${LIB_ZIP}`);
  });

  test("a `sum` that disagrees with vendor/manifest.bzl stops the run before any request", async () => {
    const workspace = await aboutToBump();
    workspace.write(wanting({ ...lib, pin: moved.sum }));
    const printed = await refused(workspace, "sync");
    expect(printed).toContain(`${moved.sum} from deps.bzl:2:5`);
    expect(printed).toContain(`${lib.sum} from vendor/manifest.bzl`);
    expect(workspace.proxy.requests).toEqual([]);
  });
});

describe("network faults", () => {
  test("a dead proxy is named, and is passed over only after a pipe", async () => {
    const workspace = await aboutToBump();
    const dead = await serve();
    dead.intercept = ({ socket }) => socket.resetAndDestroy();
    workspace.env.GOPROXY = `${dead.url},${workspace.proxy.url}`;
    expect(await refused(workspace, "sync")).toMatch(`cannot get ${dead.url}/${NEXT_ZIP}: `);
    expect(workspace.proxy.requests).toEqual([]);
    workspace.env.GOPROXY = `${dead.url}|${workspace.proxy.url}`;
    await workspace.ok("sync");
    expect(workspace.read(LIB_GO)).toContain("next");
  });

  test("a 429, a 503 and a body cut short are outlasted", async () => {
    const workspace = await aboutToBump();
    const faults = [answering(429, { headers: { "retry-after": "0" } }), answering(503), cutShort(next.zip)];
    workspace.proxy.intercept = (request, response) => faults.shift()?.(request, response);
    await workspace.ok("sync");
    expect(workspace.proxy.requests).toEqual(Array(4).fill(NEXT_ZIP));
    expect(workspace.read(LIB_GO)).toContain("next");
  });

  test.each([
    ["is always cut short", cutShort(next.zip), {}, /closed before the reply was complete, after 4 attempts/],
    ["stalls", (_, response) => response.write("PK") || true, { VENDEPS_HTTP_TIMEOUT: "0.5" }, /timed out after 0.5 s/],
  ])("a body that %s ends the run, and no part of it is cached", async (_, intercept, env, message) => {
    const workspace = await aboutToBump();
    const before = cached(workspace);
    workspace.proxy.intercept = intercept;
    Object.assign(workspace.env, env);
    expect(await refused(workspace, "sync")).toMatch(message);
    expect(cached(workspace)).toEqual(before);
  });

  test("one module's failure ends the other downloads", async () => {
    const slow = { path: "example.com/a", version: "v1.0.0" };
    const workspace = await scenario({ files: wanting(slow, lib), env: { VENDEPS_HTTP_TIMEOUT: "3600" } });
    workspace.proxy.intercept = ({ url }) => url.startsWith("/example.com/a/");
    expect(await refused(workspace, "sync")).toContain("example.com/lib@v1.0.0 was not found");
  });

  test("a server's words cannot drive the terminal", async () => {
    const workspace = await aboutToBump();
    workspace.proxy.intercept = answering(403, { body: "\x1b]0;title\x07no\r\x9b2J \u202eentry" });
    const printed = await refused(workspace, "sync", "--verbose");
    expect(printed).toMatch(/HTTP 403 \(.*no.*entry\)/);
    expect(printed.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test("--offline uses the cache, and names what is not in it", async () => {
    const workspace = await aboutToBump();
    expect(await refused(workspace, "sync", "--offline")).toContain("lib@v1.1.0 is not cached, and --offline is set");
    workspace.write(wanting(lib));
    workspace.remove("vendor");
    await workspace.ok("sync", "--offline");
    expect(workspace.read(LIB_GO)).toBe(goFile("lib"));
    expect(workspace.proxy.requests).toEqual([]);
  });
});

describe("hostile zips", () => {
  const entry = (path, more = {}) => ({ name: `example.com/lib@v1.1.0/${path}`, content: goFile("lib"), ...more });

  test.each([
    ["escapes", [entry("../../../../escaped.go")], /escaped.go/],
    ["collides", [entry("LIB.go")], /differ only in case/],
    ["lies about its size", [entry("bomb", { content: Buffer.alloc(2 ** 24), size: 9 })], /declared size of 9 bytes/],
    ["is past Go's limit", [entry("huge", { size: 501 * 2 ** 20 })], /more than 500 MiB/],
    ["would end a Starlark string", [entry('a"]) + evil(["b.go')], /the character .* is not allowed/],
    ["holds a terminal escape", [entry("\x1b[2J.go")], /\\u001b\[2J/],
  ])("an entry that %s is refused, and nothing is written", async (_, entries, message) => {
    const workspace = await aboutToBump();
    workspace.served[NEXT_ZIP] = zipOf([entry("lib.go"), ...entries]);
    const before = snapshot(workspace.home);
    const printed = await refused(workspace, "sync");
    expect(printed).toContain("the zip of example.com/lib@v1.1.0 is refused");
    expect(printed).toMatch(message);
    expect(snapshot(workspace.home)).toEqual(before);
  });

  test("links and modes in a zip become plain files", async () => {
    const workspace = await aboutToBump();
    workspace.served[NEXT_ZIP] = zipOf([
      entry("lib.go", { mode: 0o104777 }),
      entry("link", { content: "../../../deps.bzl", mode: 0o120777 }),
    ]);
    await workspace.ok("sync");
    expect(workspace.snapshot("vendor/example.com/lib")).toMatchObject({
      "lib.go": goFile("lib"),
      link: "../../../deps.bzl",
    });
  });
});

describe("the shared cache", () => {
  test.each([
    ["zip", "module.zip", (file) => writeFileSync(file, moved.zip)],
    ["index", "index", (file) => writeFileSync(file, readFileSync(file).subarray(0, -9))],
    ["entry without its zip", "module.zip", rmSync],
  ])("a damaged %s is never used, and is fetched again", async (_, name, damage) => {
    const workspace = await scenario({ modules: [lib], files: wanting(lib) });
    await workspace.ok("sync");
    const tree = workspace.snapshot("vendor");
    damage(cached(workspace, name)[0]);
    workspace.remove("vendor");
    await workspace.ok("sync");
    expect(workspace.snapshot("vendor")).toEqual(tree);
    expect(workspace.proxy.requests).toEqual([LIB_ZIP, LIB_ZIP]);
    damage(cached(workspace, name)[0]);
    workspace.remove("vendor");
    expect(await refused(workspace, "sync", "--offline")).toContain("is not cached");
  });

  test("workspaces fill it at the same moment", async () => {
    const modules = Array.from({ length: 8 }, (_, n) => goModule(`example.com/m${n}@v1.0.0`, { "m.go": goFile("m") }));
    const first = await scenario({ modules, files: wanting(...modules) });
    const { VENDEPS_CACHE, GOPROXY } = first.env;
    const other = () => scenario({ files: wanting(...modules), env: { VENDEPS_CACHE, GOPROXY } });
    const workspaces = [first, await other(), await other()];
    const held = [];
    first.proxy.intercept = () =>
      new Promise((release) => {
        if (held.push(release) >= workspaces.length * modules.length) for (const each of held) each(false);
      });
    const results = await Promise.all(workspaces.map(({ ok }) => ok("sync")));
    expect(results.map(({ stderr }) => stderr).join("")).not.toContain("warning");
    for (const workspace of workspaces) expect(workspace.snapshot()).toEqual(first.snapshot());
    expect(cached(first, ".zip")).toHaveLength(modules.length);
    await first.ok("verify", "--offline");
  });

  test("one that cannot be written is an error, not a crash", async () => {
    const workspace = await scenario({ modules: [lib], files: wanting(lib) });
    writeFileSync(workspace.env.VENDEPS_CACHE, "a file");
    expect(await refused(workspace, "sync")).toContain(workspace.env.VENDEPS_CACHE);
  });
});
