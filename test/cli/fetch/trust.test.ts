import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { answering, serve } from "../../fetch/support/fetcher.js";
import { fakeGo } from "../../fetch/support/go.js";
import { filler, logOf, newSigner, startDatabase } from "../../fetch/support/log.js";
import { startTlsServer } from "../../fetch/support/tls.js";
import { startWebProxy } from "../../fetch/support/web-proxy.js";
import { aboutToBump, LIB_GO, LIB_ZIP, lib, moved, next, refused, wanting } from "../../fetch/support/workspace.js";
import { snapshot, writeFiles } from "../../support/folders.js";
import { proxyFiles } from "../../support/modules.js";
import { scenario } from "../../support/scenario.js";

const RECORDS = [...filler(300), lib.goSum, next.goSum];

describe("the checksum database", () => {
  async function withDatabase(modules = [lib, next]) {
    const database = await startDatabase(RECORDS);
    return {
      database,
      workspace: await scenario({ modules, files: wanting(lib), env: { GOSUMDB: database.setting } }),
    };
  }

  test("is on by default, under Go's key, and is reached through the proxy", async () => {
    // The proxy offers the database, and the web proxy leads nowhere, so nothing can leave this machine.
    const gate = await startWebProxy();
    const env = { GOSUMDB: "", PATH: "", HTTPS_PROXY: gate.url };
    const workspace = await scenario({ modules: [lib], files: wanting(lib), env });
    workspace.served["sumdb/sum.golang.org/supported"] = "";
    const impostor = logOf(newSigner("sum.golang.org"), RECORDS);
    workspace.served["sumdb/sum.golang.org/lookup/example.com/lib@v1.0.0"] = impostor.reply(300);
    expect(await refused(workspace, "sync")).toContain("not signed by the key sum.golang.org+033de0ae");
    expect(gate.tunnels).toEqual([]);
  });

  test("vouches for a new module once; after that vendor/manifest.bzl does", async () => {
    const { database, workspace } = await withDatabase();
    await workspace.ok("sync");
    expect(database.server.requests).toContain("lookup/example.com/lib@v1.0.0");
    expect(workspace.read("vendor/manifest.bzl")).toContain(lib.sum);
    database.server.requests.length = 0;
    await workspace.ok("cache", "clean");
    await workspace.ok("sync", "--no-cache");
    expect(database.server.requests).toEqual([]);
  });

  test("exposes a proxy that serves other content", async () => {
    const { workspace } = await withDatabase([moved]);
    const printed = await refused(workspace, "sync");
    expect(printed).toContain(`expected ${lib.sum} from the checksum database sum.test`);
    expect(printed).toContain(`got      ${moved.sum} from ${workspace.proxy.url}/${LIB_ZIP}`);
  });

  test("is caught when it forks, even after `cache clean`", async () => {
    const { database, workspace } = await withDatabase();
    await workspace.ok("sync");
    await workspace.ok("cache", "clean");
    database.log = logOf(database.signer, [...filler(400, "fork"), next.goSum]);
    workspace.write(wanting(next));
    expect(await refused(workspace, "sync")).toContain("the checksum database sum.test has forked");
  });

  test("is never skipped when it is unreachable, and each way out that the error names works", async () => {
    const { database, workspace } = await withDatabase();
    database.server.intercept = ({ socket }) => socket.resetAndDestroy();
    const printed = await refused(workspace, "sync");
    expect(printed).toContain("cannot verify example.com/lib@v1.0.0 with the checksum database sum.test");
    expect(printed).toMatch(/hint: .*go.sum.*`sum`.*GOPRIVATE.*GONOSUMDB.*GOSUMDB/);
    const waysOut = [
      { files: { "go.mod": "module example.com/app\n", "go.sum": lib.goSum } },
      { files: wanting({ ...lib, pin: lib.sum }) },
      { env: { GOPRIVATE: "example.com", GONOPROXY: "none" } },
      { env: { GONOSUMDB: "example.com/lib" } },
      { env: { GOSUMDB: "off" } },
    ];
    for (const { files, env } of waysOut) {
      const setUp = { files: { ...wanting(lib), ...files }, env: { GOSUMDB: database.setting, ...env } };
      const freed = await scenario({ modules: [lib], ...setUp });
      const { stderr } = await freed.ok("sync", "--verbose");
      expect(stderr.includes("taking example.com/lib@v1.0.0 on trust")).toBe(env !== undefined);
      expect(freed.exists(LIB_GO)).toBe(true);
    }
  });
});

describe("private modules", () => {
  test.each(["the environment", "the `go env -w` file"])(
    "with GOPRIVATE in %s, no command tells a service the name",
    async (place) => {
      const [go, database] = [fakeGo(lib), await startDatabase(RECORDS)];
      const advisories = await serve({
        "index/modules.json": JSON.stringify([{ path: "example.com/public", vulns: [{ id: "GO-2020-0001" }] }]),
      });
      const env = { VENDEPS_GO: go.env.VENDEPS_GO, GOSUMDB: database.setting, GOVULNDB: advisories.url };
      const workspace = await scenario({ modules: [moved], files: wanting(), env });
      writeFiles(workspace.home, { "go.env": "GOPRIVATE=example.com/lib\n" });
      const setting = place === "the environment" ? { GOPRIVATE: lib.path } : { GOENV: join(workspace.home, "go.env") };
      Object.assign(workspace.env, setting);
      for (const args of [["add", lib.path], ["update"], ["verify"], ["audit"]]) await workspace.ok(...args);
      expect(workspace.read(LIB_GO)).not.toContain("moved");
      expect([...workspace.proxy.requests, ...database.server.requests]).toEqual([]);
      expect(advisories.requests).toEqual(["index/modules.json"]);
    },
  );
});

describe("credentials", () => {
  const BASIC = `Basic ${btoa("alice:hush/hush")}`;
  const SECRETS = /alice|hush|YWxpY2U/;
  const withPassword = (url) => url.replace("//", "//alice:hush%2Fhush@");

  /** An https proxy of `lib` that wants the password, and a workspace that trusts its certificate. */
  async function guarded(answer = (request, response) => response.end(proxyFiles([lib])[request.url.slice(1)])) {
    const server = await startTlsServer((request, response) =>
      request.headers.authorization === BASIC ? answer(request, response) : response.writeHead(401).end(),
    );
    const workspace = await scenario({ files: wanting(lib), env: { GOPROXY: server.url } });
    workspace.env.NODE_EXTRA_CA_CERTS = join(workspace.home, "authority.pem");
    writeFiles(workspace.home, { "authority.pem": server.certificate });
    return { server, workspace };
  }

  test("those in a URL appear in no output and no file, in success or failure", async () => {
    const workspace = await aboutToBump();
    const seen = new Set();
    workspace.proxy.intercept = ({ headers }) => void seen.add(headers.authorization);
    workspace.env.GOPROXY = withPassword(workspace.proxy.url);
    const results = [await workspace.ok("sync", "--verbose"), await workspace.ok("config", "--json")];
    workspace.write(wanting({ ...lib, version: "v1.9.0" }));
    for (const status of [404, 401]) {
      workspace.proxy.intercept = answering(status, { body: `${workspace.env.GOPROXY}, ${BASIC}, hush/hush` });
      results.push(await workspace.run("sync", "--verbose", "--json"));
    }
    expect([...seen]).toEqual([BASIC]);
    expect(results.map(({ code }) => code)).toEqual([0, 0, 2, 2]);
    const files = [snapshot(workspace.home), snapshot(workspace.path(".vendeps"))];
    expect(JSON.stringify([results, files])).not.toMatch(SECRETS);
  });

  test("netrc serves https, and the error without it says so", async () => {
    const { server, workspace } = await guarded();
    expect(await refused(workspace, "sync")).toMatch(/HTTP 401\n.*netrc/);
    writeFiles(workspace.home, { ".netrc": `machine ${new URL(server.url).host} login alice password hush/hush\n` });
    expect(JSON.stringify(await workspace.ok("sync", "--verbose"))).not.toMatch(SECRETS);
    expect(workspace.exists(LIB_GO)).toBe(true);
  });

  test("they do not follow a redirect to another server", async () => {
    const seen = [];
    const storage = await startTlsServer((request, response) => {
      seen.push(request.headers.authorization);
      response.end(lib.zip);
    });
    const { server, workspace } = await guarded(answering(302, { headers: { location: `${storage.url}/blob` } }));
    writeFiles(workspace.home, { "authority.pem": server.certificate + storage.certificate });
    workspace.env.GOPROXY = withPassword(server.url);
    await workspace.ok("sync");
    expect(seen).toEqual([undefined]);
  });

  test("a redirect from https to http is refused", async () => {
    const plain = await serve({ blob: lib.zip });
    const { server, workspace } = await guarded(answering(302, { headers: { location: `${plain.url}/blob` } }));
    workspace.env.GOPROXY = withPassword(server.url);
    expect(await refused(workspace, "sync")).toContain("refused a redirect from https to http");
    expect(plain.requests).toEqual([]);
  });

  test("HTTPS_PROXY tunnels, and sees its own password only", async () => {
    const { server, workspace } = await guarded();
    const gate = await startWebProxy({ "modules.test:443": server.port });
    Object.assign(workspace.env, {
      GOPROXY: withPassword("https://modules.test"),
      HTTPS_PROXY: gate.url.replace("//", "//bob:hush@"),
    });
    expect(JSON.stringify(await workspace.ok("sync", "--verbose"))).not.toMatch(SECRETS);
    expect(gate.tunnels).toMatchObject([
      { target: "modules.test:443", headers: { "proxy-authorization": `Basic ${btoa("bob:hush")}` } },
    ]);
    expect(gate.tunnels[0].headers).not.toHaveProperty("authorization");
  });

  test("a web proxy's refusal is final, and names the variable", async () => {
    const gate = await startWebProxy();
    const env = { GOPROXY: "https://modules.test", HTTPS_PROXY: withPassword(gate.url) };
    const printed = await refused(await scenario({ files: wanting(lib), env }), "sync");
    expect(printed).toMatch(/the web proxy answered HTTP 407\n.*HTTPS_PROXY/);
    expect(printed).not.toMatch(SECRETS);
    expect(gate.tunnels).toHaveLength(1);
  });

  test("HTTP_PROXY carries plain requests", async () => {
    const gate = await serve();
    gate.intercept = ({ url }, response) => url === `http://modules.test/${LIB_ZIP}` && response.end(lib.zip);
    const env = { GOPROXY: "http://modules.test", http_proxy: gate.url };
    const workspace = await scenario({ files: wanting(lib), env });
    await workspace.ok("sync");
    expect(workspace.exists(LIB_GO)).toBe(true);
  });
});
