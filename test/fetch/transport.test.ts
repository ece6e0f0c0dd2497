import { join } from "node:path";
import { rootCertificates } from "node:tls";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { trustedAuthorities } from "../../src/fetch/net/trust.js";
import { writeFiles } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { goModule } from "../support/modules.js";
import { answering, failureOf, fetchFiles, machine, pinned, serve, serveModules } from "./support/fetcher.js";
import { startTlsServer } from "./support/tls.js";
import { startSocksProxy, startWebProxy } from "./support/web-proxy.js";

const lib = goModule("example.com/lib@v1.0.0", { "lib.go": "package lib\n" });
const portOf = ({ url }) => Number(new URL(url).port);
const listing = () => startTlsServer((_, response) => response.end("v1.0.0\n"));

/** A machine whose home has `server`'s certificate in certs/ours.pem, which SSL_CERT_FILE names. */
function trusting(server, env) {
  const user = machine(env);
  writeFiles(user.host.home, { "certs/ours.pem": `A comment.\n${server.certificate}`, "certs/old/notes": "" });
  user.host.env.SSL_CERT_FILE = join(user.host.home, "certs/ours.pem");
  return user;
}

describe("encoded replies", () => {
  async function encoded(encoding, body) {
    const proxy = await serve();
    proxy.intercept = answering(200, { headers: { "content-encoding": encoding }, body });
    return machine({ GOPROXY: proxy.url }).fetcher();
  }

  test.each([
    ["gzip", gzipSync],
    ["GZIP", gzipSync],
    ["br", brotliCompressSync],
    ["identity", String],
  ])("a list in %s is read", async (encoding, encode) => {
    const fetcher = await encoded(encoding, encode("v1.0.0\nv1.1.0\n"));
    expect(await fetcher.versions(lib.path)).toEqual(["v1.0.0", "v1.1.0"]);
  });

  test("a zip is stored decoded", async () => {
    expect(await fetchFiles(await encoded("gzip", gzipSync(lib.zip)), lib, pinned(lib))).toHaveProperty(["lib.go"]);
  });

  test("the limit holds for the decoded size", async () => {
    const fetcher = await encoded("gzip", gzipSync(Buffer.alloc(2 ** 20 + 1)));
    expect((await failureOf(fetcher.latest(lib.path))).message).toMatch(/larger than the limit/);
  });

  test("half a stream is no short list", async () => {
    const fetcher = await encoded("gzip", gzipSync("v1.0.0\nv1.1.0\n").subarray(0, -9));
    expect((await failureOf(fetcher.versions(lib.path))).message).toMatch(/compressed reply is damaged/);
  });

  test("a 404 stands although its body is not what it claims", async () => {
    const proxy = await serve();
    proxy.intercept = answering(404, { headers: { "content-encoding": "gzip" }, body: "plain words" });
    expect(await machine({ GOPROXY: proxy.url }).fetcher().versions(lib.path)).toBeUndefined();
  });
});

test("requests share a connection", async () => {
  const proxy = await serveModules(lib);
  const sockets = new Set();
  proxy.intercept = ({ socket }) => void sockets.add(socket);
  const fetcher = machine({ GOPROXY: proxy.url }).fetcher();
  for (const name of ["a", "lib", "b"]) await fetcher.versions(`example.com/${name}`);
  expect([proxy.requests.length, sockets.size]).toEqual([3, 1]);
});

describe("SOCKS5", () => {
  test.each(["socks5", "socks5h"])("%s carries http, and the proxy looks the name up", async (scheme) => {
    const gate = await startSocksProxy({ "modules.test:80": portOf(await serveModules(lib)) });
    const user = machine({ GOPROXY: "http://modules.test", HTTP_PROXY: `${scheme}://${gate.address}` });
    expect(await fetchFiles(user.fetcher(), lib, pinned(lib))).toHaveProperty(["lib.go"]);
    expect(gate.targets).toEqual(["modules.test:80"]);
  });

  test("it carries https, with a password", async () => {
    const server = await listing();
    const gate = await startSocksProxy({ "modules.test:443": server.port }, "eve:p@ss");
    const user = trusting(server, { GOPROXY: "https://modules.test" });
    const through = (login) => user.fetcher({ env: { HTTPS_PROXY: `socks5://${login}@${gate.address}` } });
    expect(await through("eve:p%40ss").versions(lib.path)).toEqual(["v1.0.0"]);
    const error = await failureOf(through("eve:wrong").versions(lib.path));
    expect(error.message).toMatch(/SOCKS proxy failed: .*Authentication failed$/);
    expect(error.hint).toContain("HTTPS_PROXY");
  });
});

describe("certificate authorities", () => {
  test("SSL_CERT_FILE and SSL_CERT_DIR each add one", async () => {
    const server = await listing();
    const user = trusting(server, { GOPROXY: server.url });
    expect(await user.fetcher().versions(lib.path)).toEqual(["v1.0.0"]);
    const env = {
      SSL_CERT_FILE: "",
      SSL_CERT_DIR: `${join(user.host.home, "absent")}:${join(user.host.home, "certs")}`,
    };
    expect(await user.fetcher({ env }).versions(lib.path)).toEqual(["v1.0.0"]);
  });

  test("together they leave no other", async () => {
    const server = await listing();
    const { host } = trusting(server);
    expect(trustedAuthorities(host).length).toBeGreaterThan(rootCertificates.length);
    host.env.SSL_CERT_DIR = join(host.home, "certs");
    expect(trustedAuthorities(host)).toEqual([server.certificate.trim()]);
  });

  test("a file without certificates is named", () => {
    const host = testHost({ SSL_CERT_FILE: "/absent.pem" });
    trustedAuthorities(host);
    expect(host.events).toMatchObject([{ type: "warning", problem: { message: expect.stringMatching(/absent.pem/) } }]);
  });

  test.each(["other.test", "192.0.2.1"])("behind a tunnel, a certificate must be for %s itself", async (name) => {
    const server = await listing();
    const gate = await startWebProxy({ [`${name}:443`]: server.port });
    const user = trusting(server, { GOPROXY: `https://${name}`, HTTPS_PROXY: gate.url });
    expect((await failureOf(user.fetcher().versions(lib.path))).message).toMatch(/does not match certificate/);
  });
});
