// These only inspect what is parsed. None of them sends anything.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { VendepsError } from "../../src/base/error.js";
import { cacheFolder } from "../../src/fetch/cache/folder.js";
import { goModuleCache, readGoEnv } from "../../src/fetch/go-env.js";
import { webProxyFor } from "../../src/fetch/net/web-proxy.js";
import { createRoutes } from "../../src/fetch/proxy/routes.js";
import { locateDatabase, parseDatabaseSetting } from "../../src/fetch/sumdb/setting.js";
import { writeFiles } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { machine } from "./support/fetcher.js";

const routesOf = (env, sources = []) => createRoutes((name) => env[name], "/root", sources);
const stepsOf = (env, path = "example.com/m", sources?) =>
  routesOf(env, sources)
    .routeOf(path)
    .steps.map(({ to, passesFailures }) => `${to}${passesFailures ? " |" : ""}`);

describe("routes", () => {
  test.each([
    [undefined, ["https://proxy.golang.org/", "direct"]],
    ["a.test/x| http://b.test ,,off,c.test", ["https://a.test/x |", "http://b.test/", "off"]],
    ["direct,a.test", ["direct"]],
    ["a.test:8443", ["https://a.test:8443/"]],
  ])("GOPROXY=%s", (GOPROXY, steps) => {
    expect(stepsOf({ GOPROXY })).toEqual(steps);
  });

  test.each([
    ",",
    "drect",
    "/a/folder",
    "ftp://me:hush@a.test",
    "https://me:hush,hush@a.test",
    "https://me:1/hush@a.test",
    "http://me:hush@a.test",
  ])("GOPROXY=%s is refused without being repeated", (GOPROXY) => {
    expect(() => stepsOf({ GOPROXY })).toThrow(/^(?!.*hush).*GOPROXY/);
  });

  test("GOPRIVATE goes direct, even under off, unless GONOPROXY says otherwise", () => {
    const env = { GOPROXY: "off", GOPRIVATE: "other.test,*.corp.test/team" };
    expect(stepsOf(env, "git.corp.test/team/lib")).toEqual(["direct"]);
    expect(stepsOf(env, "git.corp.test/teammate")).toEqual(["off"]);
    expect(stepsOf({ ...env, GONOPROXY: "none" }, "git.corp.test/team/lib")).toEqual(["off"]);
  });

  test("the first matching source beats every variable", () => {
    const sources = [
      ["example.com/a", "https://first.test"],
      ["example.com/*", "https://second.test"],
    ];
    expect(stepsOf({ GOPRIVATE: "*" }, "example.com/a/v2", sources)).toEqual(["https://first.test/"]);
    expect(stepsOf({ GOPRIVATE: "*" }, "example.com/ab", sources)).toEqual(["https://second.test/"]);
  });

  test.each([
    [{}, [], false, true],
    [{ GOSUMDB: "off" }, [], false, false],
    [{ GOPRIVATE: "example.com" }, [], true, false],
    [{ GOPRIVATE: "example.com", GONOSUMDB: "none" }, [], true, true],
    [{ GONOSUMDB: "example.com" }, [], true, false],
    [{}, [["example.com", "folder"]], true, false],
    [{}, [["example.com", "https://proxy.test"]], true, true],
  ])("%j with sources %j: private %s, in the database %s", (env, sources, isPrivate, isCovered) => {
    const fetcher = machine({ GOSUMDB: "sum.invalid", ...env }).fetcher({ sources });
    expect([fetcher.isPrivate("example.com/m"), fetcher.hasChecksumDatabase("example.com/m")]).toEqual([
      isPrivate,
      isCovered,
    ]);
  });
});

describe("GOSUMDB", () => {
  test.each([
    [undefined, "https://sum.golang.org/", true],
    ["sum.golang.google.cn", "https://sum.golang.google.cn/", false],
    ["sum.golang.org https://mirror.test/db", "https://mirror.test/db", false],
  ])("%s", (setting, url, asksProxies) => {
    const parsed = parseDatabaseSetting(setting);
    expect([parsed.verifier.keyId, parsed.url.href, parsed.asksProxies]).toEqual(["033de0ae", url, asksProxies]);
  });

  test.each(["on", "sum.test+00000000+AAAA", "sum.golang.org a b", "sum.golang.org nonsense"])(
    "%s is refused",
    (text) => {
      expect(() => parseDatabaseSetting(text)).toThrow(/GOSUMDB/);
    },
  );

  test.each([
    ["missing.test,good.test", "https://good.test/sumdb/sum.golang.org"],
    ["broken.test|good.test", "https://good.test/sumdb/sum.golang.org"],
    ["broken.test,good.test", "network"],
    ["broken.test|direct", "https://sum.golang.org/"],
    ["missing.test", "https://sum.golang.org/"],
    ["off", "https://sum.golang.org/"],
  ])("with GOPROXY=%s, it is sought at %s", async (GOPROXY, expected) => {
    const read = async ({ hostname }) => {
      if (hostname !== "good.test") throw new VendepsError(hostname === "broken.test" ? "network" : "not-found", "no");
    };
    const located = locateDatabase(parseDatabaseSetting(), routesOf({ GOPROXY }).proxies, { read });
    expect(await located.then(String, ({ code }) => code)).toBe(expected);
  });
});

describe("variables", () => {
  test("the environment beats the `go env -w` file, which beats go.env", () => {
    const host = testHost({ GOENV: "", A: "env", B: "" }, { platform: "linux" });
    host.env.GOROOT = join(host.home, "goroot");
    writeFiles(host.home, {
      ".config/go/env": "A=file\r\nB=file=1\r\nE=\n",
      "goroot/go.env": "# C=no\nB=root\nC=root\nE=root\n",
    });
    expect(["A", "B", "C", "D", "E"].map(readGoEnv(host))).toEqual(["env", "file=1", "root", undefined, undefined]);
    host.env.GOENV = "off";
    expect(readGoEnv(host)("B")).toBe("root");
  });

  test.each([
    [{ GOMODCACHE: "/m", GOPATH: "/p" }, "/m"],
    [{ GOPATH: "/p:/q" }, join("/p", "pkg", "mod")],
    [{}, join("/home", "go", "pkg", "mod")],
  ])("Go's module cache under %j", (env, folder) => {
    expect(goModuleCache({ home: "/home", platform: "linux" }, (name) => env[name])).toBe(folder);
  });

  test("the cache folder comes from the variable, the global file or the platform", () => {
    const host = testHost({}, { platform: "darwin" });
    const unset = { ...host, env: { ...host.env, VENDEPS_CACHE: "" } };
    expect(cacheFolder(unset)).toBe(join(host.home, "Library", "Caches", "vendeps"));
    writeFiles(host.home, { "config.toml": 'cache_dir = "elsewhere"\n' });
    expect([cacheFolder(unset), cacheFolder(host)]).toEqual([join(host.home, "elsewhere"), host.env.VENDEPS_CACHE]);
  });
});

describe("web proxies", () => {
  test.each([
    ["", "https://a.test", true],
    ["", "http://a.test", false],
    ["", "https://localhost", false],
    ["", "https://127.0.0.9", false],
    ["*", "https://a.test", false],
    ["x.test, A.test", "https://sub.a.test", false],
    ["a.test", "https://aa.test", true],
    [".a.test", "https://a.test", true],
    ["*.a.test", "https://b.a.test", false],
    ["a.test:443", "https://a.test", false],
    ["a.test:8443", "https://a.test", true],
    ["192.0.2.0/24", "https://192.0.2.7", false],
    ["192.0.2.0/30,192.0.2.0/99,2.7", "https://192.0.2.7", true],
    ["2001:db8::/32", "https://[2001:db8::1]", false],
    ["[2001:db8:0::1]:443", "https://[2001:db8::1]", false],
  ])("with NO_PROXY=%s, HTTPS_PROXY applies to %s: %s", (no_proxy, url, applies) => {
    const proxy = webProxyFor({ HTTPS_PROXY: "gate.test:3128", no_proxy }, new URL(url));
    expect(proxy?.href).toBe(applies ? "http://gate.test:3128/" : undefined);
  });

  test("a bad one is refused without being repeated", () => {
    expect(() => webProxyFor({ https_proxy: "ftp://me:hush@a" }, new URL("https://a.test"))).toThrow(
      /^HTTPS_PROXY is not a valid [\w ,]+$/,
    );
  });
});
