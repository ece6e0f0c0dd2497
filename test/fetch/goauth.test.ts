import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createAuthenticator } from "../../src/fetch/auth/goauth.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { failureOf, machine } from "./support/fetcher.js";
import { startTlsServer } from "./support/tls.js";

const basic = (pair) => `Basic ${btoa(pair)}`;
const HEAD = { httpVersion: "1.1", statusCode: 401, statusMessage: "Unauthorized", headers: { "www-x": "a" } };

/** The headers of each request that `url` costs, at a server that accepts only the Authorization `wanted`. */
async function sentFor(auth, url, wanted?) {
  const sent = [];
  await auth.withCredentials(new URL(url), async (credentials) => {
    sent.push(credentials?.headers);
    return { status: !wanted || credentials?.headers.authorization === wanted ? 200 : 401, head: HEAD };
  });
  return sent;
}

/** A program that prints `first` when it gets no argument, and else `later`. It notes its arguments and input. */
function program(first, later = "", code = 0) {
  const folder = scratchFolder();
  const log = join(folder, "calls");
  writeFiles(folder, {
    "the program.cjs": `const fs = require("fs"), args = process.argv.slice(2).join(" ");
      if (args === "--version") process.exit();
      fs.appendFileSync(${JSON.stringify(log)}, JSON.stringify([args, fs.readFileSync(0, "utf8")]) + "\\n");
      process.stdout.write(args ? ${JSON.stringify(later)} : ${JSON.stringify(first)});
      if (${code}) { console.error("log in first"); process.exitCode = ${code}; }`,
  });
  const calls = () => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").map(JSON.parse) : []);
  return { command: `"${process.execPath}" '${join(folder, "the program.cjs")}'`, calls };
}

function authenticator(env, netrc = "") {
  const host = testHost(env);
  writeFiles(host.home, { ".netrc": netrc });
  return createAuthenticator(host);
}

describe("netrc", () => {
  const NETRC = `# machine a.test login commented password out
machine a.test login ann password one
machine a.test login second password ignored
machine a.test/team/ login team password three
machine A.test:8443\r
  account x login port\r
  password machine\r
macdef init
machine macro.test login in password macro

machine partial.test login only
default login any password thing
machine https://b.test password two login bob
default
machine late.test login too password late
`;

  test.each([
    ["https://a.test/x", "ann:one"],
    ["https://a.test/team/lib/@v/list", "team:three"],
    ["https://a.test/teammate", "ann:one"],
    ["https://a.test:444", undefined],
    ["https://a.test:8443", "port:machine"],
    ["https://b.test", "bob:two"],
    ["https://own:w%40rd@a.test", "own:w@rd"],
    ["http://a.test", undefined],
    ["https://sub.a.test", undefined],
    ["https://macro.test", undefined],
    ["https://partial.test", undefined],
    ["https://late.test", undefined],
  ])("%s gets %s", async (url, pair) => {
    expect(await sentFor(authenticator({}, NETRC), url)).toEqual([pair && { authorization: basic(pair) }]);
  });

  test("NETRC names the file, and GOAUTH=off turns it off", async () => {
    const folder = scratchFolder();
    writeFiles(folder, { other: NETRC });
    const env = { NETRC: join(folder, "other") };
    expect(await sentFor(authenticator(env), "https://b.test")).toEqual([{ authorization: basic("bob:two") }]);
    expect(await sentFor(authenticator({ ...env, GOAUTH: "off" }), "https://b.test")).toEqual([undefined]);
  });
});

describe("a command", () => {
  const grant = (token) => `https://a.test\n\nAuthorization: ${token}\n\n`;

  test("it runs once, and its headers go to the URLs under its prefixes", async () => {
    const { command, calls } = program(
      "https://a.test/x/\nhttps://b.test\n\nX-Key: 1\nX-Key: 2\n\nhttp://c.test\n\nX-Key: 3\n\n",
    );
    const auth = authenticator({ GOAUTH: command });
    const urls = ["https://a.test/x/y", "https://b.test", "https://a.test/xy", "https://c.test", "http://c.test"];
    const sent = await Promise.all(urls.map((url) => sentFor(auth, url)));
    const keys = { "x-key": "1, 2" };
    expect(sent.flat()).toEqual([keys, keys, undefined, undefined, undefined]);
    expect(calls()).toEqual([["", ""]]);
  });

  test("a crowd of refusals runs it once more, with the URL and the reply", async () => {
    const { command, calls } = program(grant("old"), grant("new"));
    const auth = authenticator({ GOAUTH: command });
    const sent = await Promise.all([1, 2, 3].map((path) => sentFor(auth, `https://a.test/${path}`, "new")));
    expect(sent).toEqual(Array(3).fill([{ authorization: "old" }, { authorization: "new" }]));
    expect(calls().slice(1)).toEqual([["https://a.test/1", "HTTP/1.1 401 Unauthorized\nWww-X: a\n\n"]]);
  });

  test("the same credentials are not sent twice, and no headers withdraw them", async () => {
    const refused = (later) =>
      sentFor(authenticator({ GOAUTH: program(grant("a"), later).command }), "https://a.test", "b");
    expect(await refused(grant("a"))).toEqual([{ authorization: "a" }]);
    expect(await refused("https://a.test\n\n\n")).toEqual([{ authorization: "a" }, undefined]);
  });

  test("the earlier entry wins, and one that fails is passed over", async () => {
    const { command } = program(grant("token"));
    const first = async (GOAUTH) =>
      (await sentFor(authenticator({ GOAUTH }, "machine a.test login u password p"), "https://a.test"))[0]
        .authorization;
    expect(await first(`${command}; netrc`)).toBe("token");
    expect(await first(`no-such-program;netrc;${command}`)).toBe(basic("u:p"));
  });

  test.each([
    [grant("hush"), 3, /exited with code 3: log in first/],
    ["https://a.test\n\nAuthorization: hush\n", 0, /a blank line is missing/],
    ["https://a.test\n\nhush\n\n", 0, /a header is not valid/],
    ["hush\n\nA: b\n\n", 0, /a URL is not valid/],
  ])("after %j and code %i, the hint says why and holds no secret", async (output, code, reason) => {
    const auth = authenticator({ GOAUTH: program(output, output, code).command });
    expect(await sentFor(auth, "https://a.test", "hush")).toEqual([undefined]);
    expect(auth.refusalHint(new URL("https://a.test"))).toMatch(reason);
    expect(auth.refusalHint(new URL("https://a.test"))).not.toContain("hush");
  });

  test("its token reaches the server, and is struck from the server's words", async () => {
    const server = await startTlsServer(({ headers }, response) =>
      response.writeHead(403).end(`${headers["private-token"].slice(4)} has expired`),
    );
    const user = machine({
      GOPROXY: server.url,
      GOAUTH: program(`${server.url}\n\nPrivate-Token: Key hush\n\n`).command,
    });
    writeFiles(user.host.home, { "ours.pem": server.certificate });
    const fetcher = user.fetcher({ env: { SSL_CERT_FILE: join(user.host.home, "ours.pem") } });
    expect((await failureOf(fetcher.versions("example.com/lib"))).message).toMatch(/403 \(\*\*\* has expired\)$/);
  });
});

describe("git", () => {
  const answer = (host) => `protocol=https\nhost=${host}\nusername=u\npassword=p\n`;

  test.each([
    ["u:p", "approve"],
    ["u:other", "reject"],
  ])("it is asked after a refusal, and where the server wants %s, told to %s", async (wanted, verdict) => {
    const { command, calls } = program("", answer("a.test"));
    const auth = authenticator({ GOAUTH: `git ${scratchFolder()}`, VENDEPS_GIT: command });
    expect(await sentFor(auth, "https://a.test/x", basic(wanted))).toEqual([
      undefined,
      { authorization: basic("u:p") },
    ]);
    expect(calls()).toEqual([
      ["credential fill", "url=https://a.test/x\n"],
      [`credential ${verdict}`, answer("a.test")],
    ]);
  });

  test("an answer for another server is not used", async () => {
    const auth = authenticator({ GOAUTH: `git ${scratchFolder()}`, VENDEPS_GIT: program("", answer("a.tes")).command });
    expect(await sentFor(auth, "https://a.test/x", basic("u:p"))).toEqual([undefined]);
    expect(auth.refusalHint(new URL("https://a.test"))).toContain("another address");
  });
});

test.each(["netrc;", "off;netrc", "git", "git relative", "git /no/such/folder", "tool 'hush"])(
  "GOAUTH=%s is refused",
  async (GOAUTH) => {
    const error = await failureOf(sentFor(authenticator({ GOAUTH }), "https://a.test"));
    expect(error).toMatchObject({ code: "settings", message: expect.stringMatching(/^GOAUTH (?!.*hush)/) });
  },
);
