import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { snapshot, writeFiles } from "../support/folders.js";
import { goModule, proxyFiles } from "../support/modules.js";
import { zipOf } from "../support/zip.js";
import { failureOf, fetchFiles, machine, pinned, readArchive, serve, serveModules } from "./support/fetcher.js";

const lib = goModule("example.com/lib@v1.0.0", { "lib.go": "original" });
const moved = goModule("example.com/lib@v1.0.0", { "lib.go": "moved", "go.mod": "module example.com/lib\n" });
const ZIP = "example.com/lib/@v/v1.0.0.zip";
const contentOf = async (fetcher, pins = []) => (await fetchFiles(fetcher, lib, pins))["lib.go"];

async function setUp(...modules) {
  const proxy = await serveModules(...modules);
  return { proxy, user: machine({ GOPROXY: proxy.url }) };
}

describe("downloads", () => {
  test("a pinned module costs one request, however many ask, and none the next time", async () => {
    const { proxy, user } = await setUp(lib);
    const fetcher = user.fetcher();
    expect(await Promise.all([1, 2].map(() => contentOf(fetcher, pinned(lib))))).toEqual(["original", "original"]);
    expect(await contentOf(user.fetcher(), pinned(lib))).toBe("original");
    expect(proxy.requests).toEqual([ZIP]);
  });

  test("capitals are escaped in the version as in the path", async () => {
    const module = goModule("example.com/Big@v1.0.0-RC3");
    const { proxy, user } = await setUp(module);
    await fetchFiles(user.fetcher(), module);
    expect(proxy.requests).toEqual(["example.com/!big/@v/v1.0.0-!r!c3.zip"]);
    expect(user.cached().filter((path) => /[A-Z]/.test(path))).toEqual([]);
  });

  test("a moved tag stops the run, shows both hashes with their origins, and is not cached", async () => {
    const { proxy, user } = await setUp(moved);
    const error = await failureOf(contentOf(user.fetcher(), pinned(lib)));
    expect(error.code).toBe("checksum");
    expect(error.message.split("\n")).toEqual([
      "checksum mismatch for example.com/lib@v1.0.0",
      `  expected ${lib.sum} from go.sum`,
      `  got      ${moved.sum} from ${proxy.url}/${ZIP}`,
    ]);
    expect(user.cached()).toEqual([]);
  });

  test("pins that disagree stop the run before any request", async () => {
    const { proxy, user } = await setUp(lib);
    const error = await failureOf(contentOf(user.fetcher(), [...pinned(lib), ...pinned(moved, "deps.bzl:4:9")]));
    expect(error.message).toContain(`${lib.sum} from go.sum\n  ${moved.sum} from deps.bzl:4:9`);
    expect(proxy.requests).toEqual([]);
  });

  test("the hash of an older version does not find that version's zip", async () => {
    const next = goModule("example.com/lib@v1.1.0");
    const { user } = await setUp(lib, next);
    await contentOf(user.fetcher());
    expect((await failureOf(fetchFiles(user.fetcher(), next, pinned(lib)))).code).toBe("checksum");
  });

  test("a hostile zip leaves nothing behind", async () => {
    const { user } = await setUp({ ...lib, zip: zipOf([{ name: "example.com/lib@v1.0.0/../../x" }]) });
    expect((await failureOf(contentOf(user.fetcher()))).code).toBe("zip");
    expect(user.cached()).toEqual([]);
  });

  test.each([
    ["example.com/../x", "v1.0.0"],
    ["-flag.example.com/x", "v1.0.0"],
    ["example.com/lib", "v1.0.0/../../x"],
  ])("%s@%s never becomes a request", async (path, version) => {
    const { proxy, user } = await setUp();
    expect((await failureOf(fetchFiles(user.fetcher(), { path, version }))).message).toMatch(/^cannot fetch/);
    expect(await user.fetcher().info(path, version)).toBeUndefined();
    expect(proxy.requests).toEqual([]);
  });

  test("a go.mod is checked, cached and checked again", async () => {
    const { proxy, user } = await setUp(lib);
    const pins = pinned({ sum: lib.modSum });
    expect(await user.fetcher().goMod(lib, pins)).toEqual({ text: lib.mod, sum: lib.modSum });
    expect((await user.fetcher({ offline: true }).goMod(lib, [])).text).toBe(lib.mod);
    writeFileSync(user.cachedFile(".mod"), "module tampered\n");
    expect((await user.fetcher().goMod(lib, pins)).text).toBe(lib.mod);
    expect(proxy.requests).toHaveLength(2);
    expect((await failureOf(user.fetcher().goMod(lib, pinned({ sum: moved.modSum })))).code).toBe("checksum");
  });
});

describe("versions", () => {
  test("the list is cleaned and sorted", async () => {
    const list =
      "v1.10.0 2020-01-01\r\n\nv1.2.0\nv1.2.0\nv1.3\nnonsense\nv2.0.0\nv0.0.0-20200101000000-abcdefabcdef\nv1.2.0-rc.1";
    const proxy = await serve({ "example.com/lib/@v/list": list, "example.com/untagged/@v/list": "" });
    const fetcher = machine({ GOPROXY: proxy.url }).fetcher();
    expect(await fetcher.versions("example.com/lib")).toEqual(["v1.2.0-rc.1", "v1.2.0", "v1.10.0"]);
    expect(await fetcher.versions("example.com/untagged")).toEqual([]);
    expect(await fetcher.versions("example.com/unknown")).toBeUndefined();
  });

  test("without @latest, the listed pseudo-version with the latest time stands in", async () => {
    const [older, newer] = ["v1.0.1-0.20200101000000-abcdefabcdef", "v0.0.0-20210304050607-abcdefabcdef"];
    const proxy = await serve({
      "example.com/lib/@v/list": `${newer}\n${older}\nv1.0.0\n`,
      "example.com/tagged/@v/list": "v1.0.0\n",
    });
    const fetcher = machine({ GOPROXY: proxy.url }).fetcher();
    expect(await fetcher.latest(lib.path)).toEqual({ version: newer, time: new Date("2021-03-04T05:06:07Z") });
    expect(await fetcher.latest("example.com/tagged")).toBeUndefined();
    expect(await fetcher.latest("example.com/unknown")).toBeUndefined();
  });

  test("a full version's date is kept, and a branch is asked about each time", async () => {
    const { proxy, user } = await setUp(goModule("example.com/lib@v1.0.0", {}, { aliases: ["Main", "latest"] }));
    const info = { version: "v1.0.0", time: new Date("2020-01-01T00:00:00Z") };
    for (const query of ["v1.0.0", "v1.0.0", "Main", "Main"])
      expect(await user.fetcher().info(lib.path, query)).toEqual(info);
    expect(await user.fetcher().latest(lib.path)).toEqual(info);
    const asked = proxy.requests.map((path) => path.split("/").at(-1));
    expect(asked).toEqual(["v1.0.0.info", "!main.info", "!main.info", "@latest"]);
  });

  test.each(["", ',"Time":"0001-01-01T00:00:00Z"', ',"Time":"soon"'])("an unusable date is none: %s", async (time) => {
    const proxy = await serve({ "example.com/lib/@latest": `{"Version":"v1.0.0"${time}}` });
    expect(await machine({ GOPROXY: proxy.url }).fetcher().latest(lib.path)).toEqual({ version: "v1.0.0" });
  });

  test.each(["<html>", "null", '{"Version":"../x"}'])("the reply %s is an error", async (reply) => {
    const proxy = await serve({ "example.com/lib/@latest": reply });
    const error = await failureOf(machine({ GOPROXY: proxy.url }).fetcher().latest(lib.path));
    expect(error.message).toMatch(/names no valid version/);
  });
});

describe("sources and --offline", () => {
  test("a folder in [sources] is found from the root, beats GOPROXY, works offline and is read afresh", async () => {
    const { proxy, user } = await setUp(moved);
    const options = { sources: [["example.com/*", "my #1 proxy"]], offline: true };
    writeFiles(join(user.host.home, "my #1 proxy"), proxyFiles([lib]));
    expect(await contentOf(user.fetcher(options))).toBe("original");
    expect(await user.fetcher(options).versions(lib.path)).toEqual(["v1.0.0"]);
    writeFiles(join(user.host.home, "my #1 proxy"), proxyFiles([moved]));
    expect(await contentOf(user.fetcher(options))).toBe("moved");
    expect(await user.fetcher({ ...options, offline: false }).versions("example.com/other")).toBeUndefined();
    expect(proxy.requests).toEqual([]);
  });

  test("offline, the cache and file proxies are used and no server is", async () => {
    const other = goModule("example.com/other@v1.0.0");
    const { proxy, user } = await setUp(lib, other);
    await contentOf(user.fetcher());
    expect(await contentOf(user.fetcher({ offline: true }))).toBe("original");
    expect(await contentOf(user.fetcher({ env: { GOPROXY: "off" } }))).toBe("original");
    const error = await failureOf(fetchFiles(user.fetcher({ offline: true }), other));
    expect(error).toMatchObject({ code: "offline", message: expect.stringMatching(/other@v1.0.0 is not cached/) });
    expect((await failureOf(user.fetcher({ offline: true }).versions(lib.path))).code).toBe("offline");
    writeFiles(join(user.host.home, "files"), proxyFiles([other]));
    const env = { GOPROXY: `${proxy.url},${pathToFileURL(join(user.host.home, "files"))}` };
    expect(await fetchFiles(user.fetcher({ offline: true, env }), other)).toHaveProperty(["go.mod"]);
    expect(proxy.requests).toEqual([ZIP]);
  });
});

describe("the shared cache", () => {
  test("workspaces that mean different things by one version do not disturb each other", async () => {
    const { user } = await setUp(lib);
    const elsewhere = await serveModules(moved);
    for (const offline of [false, true]) {
      expect(await contentOf(user.fetcher({ offline }))).toBe("original");
      expect(await contentOf(user.fetcher({ offline, sources: [["example.com", elsewhere.url]] }))).toBe("moved");
      expect(await contentOf(user.fetcher({ offline, env: { GOPROXY: elsewhere.url } }))).toBe("moved");
      expect(await contentOf(user.fetcher({ offline }), pinned(lib))).toBe("original");
    }
  });

  test("runs may publish one module at once, even from zips that are packed differently", async () => {
    const entries = ["a", "b"].map((name) => ({ name: `example.com/lib@v1.0.0/${name}`, content: name.repeat(99) }));
    const zips = [zipOf(entries), zipOf(entries.toReversed().map((entry) => ({ ...entry, stored: true })))];
    const proxies = await Promise.all([...zips, ...zips].map((zip) => serveModules({ ...lib, zip })));
    const user = machine();
    const trees = await Promise.all(proxies.map(({ url }) => fetchFiles(user.fetcher({ env: { GOPROXY: url } }), lib)));
    expect(trees).toEqual(Array(4).fill({ a: "a".repeat(99), b: "b".repeat(99) }));
    expect(user.cached().filter((path) => path.endsWith(".zip"))).toHaveLength(1);
    expect(user.host.events.filter(({ type }) => type === "warning")).toEqual([]);
  });

  test.each([
    ["a truncated zip", "module.zip", (file) => truncateSync(file, 40)],
    ["a swapped zip", "module.zip", (file) => writeFileSync(file, moved.zip)],
    ["a missing zip", "module.zip", rmSync],
    ["an empty index", "index", (file) => truncateSync(file)],
    ["a missing index", "index", rmSync],
    [
      "an edited index",
      "index",
      (file) => writeFileSync(file, readFileSync(file, "latin1").replace("lib.go", "bad.go"), "latin1"),
    ],
    ["garbled notes", "notes", (file) => writeFileSync(file, "../../x")],
  ])("%s is noticed and mended", async (_, name, damage) => {
    const { proxy, user } = await setUp(lib);
    await contentOf(user.fetcher());
    for (const path of user.cached().filter((path) => path.endsWith(name))) damage(join(user.cache, path));
    const fetcher = user.fetcher();
    expect(await Promise.all([contentOf(fetcher), contentOf(fetcher)])).toEqual(["original", "original"]);
    expect(await contentOf(user.fetcher())).toBe("original");
    expect(proxy.requests).toEqual([ZIP, ZIP]);
  });

  test("what a killed run left is removed a day later", async () => {
    const { user } = await setUp(lib, goModule("example.com/lib@v1.1.0"));
    mkdirSync(join(user.cache, "tmp", "left"), { recursive: true });
    await contentOf(user.fetcher());
    expect(readdirSync(join(user.cache, "tmp"))).toEqual(["left"]);
    user.host.now = () => new Date(Date.now() + 25 * 3_600_000);
    await fetchFiles(user.fetcher(), { path: lib.path, version: "v1.1.0" });
    expect(readdirSync(join(user.cache, "tmp"))).toEqual([]);
  });
});

describe("Go's module cache", () => {
  async function withGoCache(files) {
    const { proxy, user } = await setUp(lib);
    writeFiles(join(user.host.env.GOMODCACHE, "cache", "download"), files);
    return { proxy, user, before: snapshot(user.host.env.GOMODCACHE) };
  }

  test("saves the download, and is left as it was", async () => {
    const { proxy, user, before } = await withGoCache(proxyFiles([lib]));
    expect(await contentOf(user.fetcher(), pinned(lib))).toBe("original");
    expect((await user.fetcher().goMod(lib, [])).sum).toBe(lib.modSum);
    expect(proxy.requests).toEqual([]);
    expect(snapshot(user.host.env.GOMODCACHE)).toEqual(before);
  });

  test.each([
    ["has another hash than the pin", { [ZIP]: moved.zip, [`${ZIP}hash`]: lib.sum }, pinned(lib)],
    ["has another hash than go recorded", { [ZIP]: moved.zip, [`${ZIP}hash`]: lib.sum }, []],
    ["is broken", { [ZIP]: "PK" }, []],
  ])("a copy that %s is passed over", async (_, files, pins) => {
    const { user, before } = await withGoCache(files);
    expect(await contentOf(user.fetcher(), pins)).toBe("original");
    expect(snapshot(user.host.env.GOMODCACHE)).toEqual(before);
  });

  test("does not stand in for [sources]", async () => {
    const { proxy, user } = await withGoCache(proxyFiles([moved]));
    expect(await contentOf(user.fetcher({ sources: [["example.com", proxy.url]] }))).toBe("original");
  });

  test("cachedArchive reads it without a request or a write", async () => {
    const { proxy, user } = await withGoCache(proxyFiles([moved]));
    expect(readArchive(await user.fetcher().cachedArchive(lib, moved.sum))["lib.go"]).toBe("moved");
    expect(await user.fetcher().cachedArchive(lib, lib.sum)).toBeUndefined();
    expect([proxy.requests, existsSync(user.cache)]).toEqual([[], false]);
  });
});
