import { createServer } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { goModule } from "../support/modules.js";
import { answering, cutShort, failureOf, fetchFiles, machine, pinned, serve, serveModules } from "./support/fetcher.js";
import { startTlsServer } from "./support/tls.js";

const lib = goModule("example.com/lib@v1.0.0", { "lib.go": "package lib\n" });
const ZIP = "example.com/lib/@v/v1.0.0.zip";

async function setUp(env = {}) {
  const proxy = await serveModules(lib);
  const user = machine({ GOPROXY: proxy.url, ...env });
  return { proxy, user, fetch: (options?) => fetchFiles(user.fetcher(options), lib, pinned(lib)) };
}

describe("retries", () => {
  test.each([408, 429, 500, 503])("a passing %i is outlasted", async (status) => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = answering(status, { times: 1 });
    expect(await fetch()).toHaveProperty(["lib.go"]);
    expect(proxy.requests).toEqual([ZIP, ZIP]);
  });

  test("they are bounded, and the server's words are cut short", async () => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = answering(502, { body: `\x1b[2Jbad\ngateway ${"x".repeat(1e6)}` });
    const error = await failureOf(fetch());
    expect(error.code).toBe("network");
    expect(error.message).toMatch(/v1.0.0.zip: HTTP 502 \(\[2Jbad gateway x{1,300}…\), after 4 attempts$/);
    expect(proxy.requests).toHaveLength(4);
  });

  test.each([400, 401, 403])("a %i is final", async (status) => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = answering(status);
    expect(await failureOf(fetch())).toMatchObject({ code: "network", message: expect.stringContaining(`${status}`) });
    expect(proxy.requests).toHaveLength(1);
  });

  test("Retry-After sets the wait", async () => {
    const { proxy, user, fetch } = await setUp();
    proxy.intercept = answering(429, { headers: { "retry-after": "1" }, times: 1 });
    await fetch();
    expect(user.host.events).toContainEqual({ type: "detail", message: expect.stringMatching(/retry in 1000 ms/) });
  });

  test.each(["3600", new Date(Date.now() + 3_600_000).toUTCString()])(
    "a long Retry-After ends the run",
    async (when) => {
      const { proxy, fetch } = await setUp();
      proxy.intercept = answering(503, { headers: { "retry-after": when } });
      expect((await failureOf(fetch())).hint).toMatch(/^Try again in \d\d minutes/);
      expect(proxy.requests).toHaveLength(1);
    },
  );

  test("a body that is cut short starts again from its first byte", async () => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = cutShort(lib.zip, 2);
    expect(await fetch()).toHaveProperty(["lib.go"]);
    expect(proxy.requests).toHaveLength(3);
  });

  test("no part of a body is ever cached", async () => {
    const { proxy, user, fetch } = await setUp();
    proxy.intercept = cutShort(lib.zip);
    expect((await failureOf(fetch())).message).toMatch(/closed before the reply was complete/);
    expect(user.cached()).toEqual([]);
  });

  test("a server that never answers is waited for only once", async () => {
    const { proxy, user } = await setUp({ VENDEPS_HTTP_TIMEOUT: "0.3" });
    proxy.intercept = () => true;
    const fetcher = user.fetcher({ jobs: 1 });
    const errors = await Promise.all(["a", "b", "c"].map((name) => failureOf(fetcher.versions(`example.com/${name}`))));
    expect(errors.map(({ message }) => /timed out/.test(message))).toEqual([true, true, true]);
    expect(proxy.requests.filter((path) => !path.startsWith("example.com/a/"))).toEqual([]);
  });

  test("a closed port is named", async () => {
    const { proxy, fetch } = await setUp();
    await proxy.close();
    expect((await failureOf(fetch())).message).toMatch(/ECONNREFUSED 127.0.0.1/);
  });
});

describe("limits", () => {
  test.each([
    ["stops", 60_000],
    ["trickles", 20],
  ])("a body that %s times out", async (_, interval) => {
    const { proxy, fetch } = await setUp({ VENDEPS_HTTP_TIMEOUT: "0.3" });
    proxy.intercept = (_, response) => {
      const timer = setInterval(() => response.write("x"), interval);
      return response.on("close", () => clearInterval(timer)).write("PK") || true;
    };
    const error = await failureOf(fetch());
    expect(error.message).toMatch(/timed out after 0.3 s, after 2 attempts/);
    expect(error.hint).toContain("VENDEPS_HTTP_TIMEOUT");
  });

  test("a bad time-out is refused", async () => {
    const { fetch } = await setUp({ VENDEPS_HTTP_TIMEOUT: "soon" });
    expect((await failureOf(fetch())).message).toMatch(/VENDEPS_HTTP_TIMEOUT must be a number/);
  });

  test("a zip announced as too large is not read", async () => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = (_, response) => response.writeHead(200, { "content-length": 501 * 2 ** 20 }).write("PK") || true;
    expect((await failureOf(fetch())).message).toMatch(/larger than the limit/);
  });

  test("a reply that outgrows its limit is dropped", async () => {
    const { proxy, user } = await setUp();
    proxy.intercept = (_, response) => response.write(Buffer.alloc(2 ** 20 + 1)) || true;
    expect((await failureOf(user.fetcher().latest(lib.path))).message).toMatch(/larger than the limit/);
  });

  test.each([
    [2, 2],
    [undefined, 20],
  ])("with jobs = %s, %i requests run at once", async (jobs, expected) => {
    const { proxy, user } = await setUp();
    const held = [];
    let most = 0;
    proxy.intercept = async () => {
      const released = new Promise((release) => held.push(release));
      most = Math.max(most, held.length);
      if (held.length === expected) setTimeout(() => held.splice(0).map((release) => release(false)), 20);
      return released;
    };
    const fetcher = user.fetcher({ jobs });
    await Promise.all(Array.from({ length: 20 }, (_, index) => fetcher.versions(`example.com/m${index}`)));
    expect(most).toBe(expected);
  });
});

describe("interrupts", () => {
  test.each([
    ["a request", () => true],
    ["a wait", answering(429, { headers: { "retry-after": "50" } })],
  ])("end %s", async (_, intercept) => {
    const { proxy, user, fetch } = await setUp();
    const interrupt = new AbortController();
    proxy.intercept = intercept;
    const failure = failureOf(fetch({ signal: interrupt.signal }));
    await vi.waitUntil(() => proxy.requests.length > 0, 30_000);
    setTimeout(() => interrupt.abort(), 50);
    expect((await failure).code).toBe("interrupted");
    expect(proxy.requests).toHaveLength(1);
    expect(user.cached()).toEqual([]);
  });

  test("closing ends a connection that is still being made", async () => {
    const sockets = [];
    const silent = createServer((socket) => sockets.push(socket.resume().on("error", () => {})));
    await new Promise((listening) => silent.listen(0, "127.0.0.1", listening));
    onTestFinished(() => void silent.close());
    const env = { GOPROXY: `https://127.0.0.1:${silent.address().port}`, VENDEPS_HTTP_TIMEOUT: "600" };
    const fetcher = machine(env).fetcher();
    const failure = failureOf(fetcher.versions(lib.path));
    await vi.waitUntil(() => sockets.length > 0, 30_000);
    await fetcher.close();
    expect((await failure).code).toBe("interrupted");
    await vi.waitUntil(() => sockets[0].closed, 30_000);
  });
});

describe("redirects and credentials", () => {
  const withPassword = (url) => url.replace("//", "//alice:s3cr%2Ft@");
  const AUTHORIZATION = `Basic ${btoa("alice:s3cr/t")}`;

  test("credentials follow a redirect within the server, and no further", async () => {
    const storage = await serve({ blob: lib.zip });
    const { proxy, user, fetch } = await setUp();
    const seen = [];
    storage.intercept = (request) => void seen.push(request.headers.authorization);
    proxy.intercept = (request, response) => {
      seen.push(request.headers.authorization);
      return response.writeHead(302, { location: request.url === "/next" ? `${storage.url}/blob` : "/next" }).end();
    };
    await fetch({ env: { GOPROXY: withPassword(proxy.url) } });
    expect(seen).toEqual([AUTHORIZATION, AUTHORIZATION, undefined]);
    expect(JSON.stringify([user.host.events, user.cached()])).not.toMatch(/alice|s3cr/);
  });

  test("a server that repeats the credentials does not get them printed", async () => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = answering(401, { body: `refused s3cr/t in ${AUTHORIZATION}` });
    const error = await failureOf(fetch({ env: { GOPROXY: withPassword(proxy.url) } }));
    expect(error.message).toBe(`cannot get ${proxy.url}/${ZIP}: HTTP 401 (refused *** in Basic ***)`);
  });

  test("the query of a signed address stays out of the log", async () => {
    const storage = await serve({ "blob?signature=hush": lib.zip });
    const { proxy, user, fetch } = await setUp();
    proxy.intercept = answering(307, { headers: { location: `${storage.url}/blob?signature=hush` } });
    await fetch();
    expect(user.host.events.at(-1).message).toBe(`GET ${storage.url}/blob: 200`);
  });

  test.each([
    ["/again", /stopped after 10 redirects/],
    ["file:///nowhere", /refused a redirect/],
  ])("a redirect to %s is refused", async (location, message) => {
    const { proxy, fetch } = await setUp();
    proxy.intercept = answering(302, { headers: { location } });
    expect((await failureOf(fetch())).message).toMatch(message);
  });

  test("an unknown certificate is refused at once, with the way to trust it", async () => {
    const server = await startTlsServer((_, response) => response.end());
    const error = await failureOf(machine({ GOPROXY: server.url }).fetcher().versions(lib.path));
    expect(error.message).toContain("self-signed certificate");
    expect(error.hint).toContain("SSL_CERT_FILE");
  });
});

describe("GOPROXY lists", () => {
  test.each([
    [",", 404, true],
    [",", 410, true],
    [",", 403, false],
    ["|", 404, true],
    ["|", 403, true],
  ])("after %s and a %i, the next proxy is asked: %s", async (separator, status, isAsked) => {
    const first = await serve();
    first.intercept = answering(status);
    const { proxy, fetch } = await setUp();
    const outcome = await fetch({ env: { GOPROXY: first.url + separator + proxy.url } }).catch(({ code }) => code);
    expect(outcome).toEqual(isAsked ? expect.objectContaining({ "lib.go": "package lib\n" }) : "network");
    expect(proxy.requests).toEqual(isAsked ? [ZIP] : []);
  });

  test("a failure is not hidden behind a later 404", async () => {
    const [first, second] = [await serve(), await serve()];
    first.intercept = answering(403);
    const fetcher = machine({ GOPROXY: `${first.url}|${second.url}` }).fetcher();
    expect((await failureOf(fetcher.versions(lib.path))).message).toMatch(/403/);
  });

  test("an unknown version lists what each place said", async () => {
    const empty = await serve();
    const error = await failureOf(fetchFiles(machine({ GOPROXY: `${empty.url},direct`, PATH: "" }).fetcher(), lib));
    expect(error.code).toBe("not-found");
    expect(error.message.split("\n")).toEqual([
      "example.com/lib@v1.0.0 was not found",
      `  ${empty.url}/${ZIP}: HTTP 404 (not found)`,
      "  fetching example.com/lib@v1.0.0 from version control needs the go command",
    ]);
  });

  test("off ends the list", async () => {
    const { proxy, fetch } = await setUp();
    expect((await failureOf(fetch({ env: { GOPROXY: `off,${proxy.url}` } }))).message).toMatch(/GOPROXY=off/);
    expect(proxy.requests).toEqual([]);
  });
});
