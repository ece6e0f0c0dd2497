import { expect, test } from "vitest";
import { goModule } from "../support/modules.js";
import { failureOf, fetchFiles, machine, pinned, serveModules } from "./support/fetcher.js";
import { fakeGo } from "./support/go.js";
import { startDatabase } from "./support/log.js";

const lib = goModule("corp.test/lib@v1.0.0", { "lib.go": "package lib\n" });

test("a private module goes to the go command, and its name to no proxy or database", async () => {
  const [go, proxy, database] = [fakeGo(lib), await serveModules(lib), await startDatabase([lib.goSum])];
  const user = machine({ ...go.env, GOPROXY: proxy.url, GOSUMDB: database.setting, GOPRIVATE: "corp.test" });
  const fetcher = user.fetcher();
  expect(await fetcher.versions(lib.path)).toEqual(["v0.9.0", "v1.0.0"]);
  expect(await fetcher.info(lib.path, "main")).toEqual({ version: "v1.0.0" });
  expect((await fetcher.goMod(lib, [])).sum).toBe(lib.modSum);
  expect(await fetchFiles(fetcher, lib)).toHaveProperty(["lib.go"]);
  expect([proxy.requests, database.server.requests]).toEqual([[], []]);
  expect(go.calls().at(-1)).toMatchObject({
    args: "mod download -json corp.test/lib@v1.0.0",
    GOPROXY: "direct",
    GOSUMDB: "off",
    GOTOOLCHAIN: "local",
    GOMODCACHE: expect.stringContaining(user.cache),
  });
  await fetcher.close();
  expect(user.cached().filter((path) => path.startsWith("tmp/"))).toEqual([]);
});

test("what go brings is checked like any download", async () => {
  const error = await failureOf(fetchFiles(machine(fakeGo(lib).env).fetcher(), lib, pinned({ sum: lib.modSum })));
  expect(error.message).toContain(`got      ${lib.sum} from version control`);
});

test("direct follows a proxy's 404, except for a guess", async () => {
  const [go, proxy] = [fakeGo(lib), await serveModules()];
  const fetcher = machine({ ...go.env, GOPROXY: `${proxy.url},direct` }).fetcher();
  expect(await fetcher.versions(lib.path, { guess: true })).toBeUndefined();
  expect(go.calls()).toEqual([]);
  expect(await fetcher.versions(lib.path)).toHaveLength(2);
});

test("offline, go is not run", async () => {
  const go = fakeGo(lib);
  expect((await failureOf(fetchFiles(machine(go.env).fetcher({ offline: true }), lib))).code).toBe("offline");
  expect(go.calls()).toEqual([]);
});

test.each([
  [{ complaint: "invalid version: unknown revision v1.0.0" }, "not-found", /unknown revision/],
  [{ answer: { Error: "unknown revision v1.0.0" } }, "not-found", /unknown revision/],
  [{ answer: { Version: "v1.0.1" } }, "not-found", /to mean v1.0.1/],
  [{ complaint: 'unrecognized import path "corp.test/lib": dial tcp: no such host' }, "tool", /no such host/],
  [{ complaint: "invalid version: git ls-remote: fatal: could not read Username" }, "tool", /Username/],
  [
    { complaint: "cannot reach https://me:hush@corp.test/lib" },
    "tool",
    /code 1: cannot reach https:\/\/corp.test\/lib$/,
  ],
])("%j is a failure of kind %s", async (behaviour, code, message) => {
  const error = await failureOf(fetchFiles(machine(fakeGo(lib, behaviour).env).fetcher(), lib));
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});

test("without go, the error names the ways out", async () => {
  const error = await failureOf(machine({ GOPROXY: "direct", PATH: "" }).fetcher().versions(lib.path));
  expect(error).toMatchObject({ code: "tool", hint: expect.stringMatching(/VENDEPS_GO.*GOPROXY.*\[sources\]/) });
});

test("a branch with a slash is asked of version control only", async () => {
  const [go, proxy] = [fakeGo(lib), await serveModules(lib)];
  const user = machine({ ...go.env, GOPROXY: `${proxy.url},direct` });
  expect(await user.fetcher().info(lib.path, "topic/faster")).toEqual({ version: "v1.0.0" });
  expect(go.calls().map(({ args }) => args)).toEqual(["list -m -json corp.test/lib@topic/faster"]);
  expect(await user.fetcher({ env: { GOPROXY: proxy.url } }).info(lib.path, "../../x")).toBeUndefined();
  expect(proxy.requests).toEqual([]);
});

const TOO_NEW = "corp.test/lib@v1.0.0 requires go >= 1.80.2 (running go 1.26.0; GOTOOLCHAIN=local)";

test("for a module that needs a newer Go, go may switch toolchains, and the name stays private", async () => {
  const go = fakeGo(lib, { complaint: TOO_NEW, when: { GOTOOLCHAIN: "local" } });
  const env = { GOPROXY: "https://proxy.test", GOPRIVATE: "corp.test", GOTOOLCHAIN: "auto" };
  expect(await fetchFiles(machine({ ...go.env, ...env }).fetcher(), lib)).toHaveProperty(["lib.go"]);
  expect(go.calls().at(-1)).toMatchObject({ ...env, GONOPROXY: lib.path, GONOSUMDB: lib.path });
});

test("where no newer Go can be had, the error names the version", async () => {
  const error = await failureOf(fetchFiles(machine(fakeGo(lib, { complaint: TOO_NEW }).env).fetcher(), lib));
  expect(error).toMatchObject({ code: "tool", hint: expect.stringMatching(/^Install Go 1.80.2 or later/) });
});
