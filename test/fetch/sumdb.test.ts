import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeFiles } from "../support/folders.js";
import { goModule, proxyFiles } from "../support/modules.js";
import { answering, failureOf, fetchFiles, machine, pinned, serveModules } from "./support/fetcher.js";
import { filler, logOf, newSigner, startDatabase } from "./support/log.js";

const lib = goModule("example.com/Lib@v1.0.0", { "lib.go": "honest" });
const evil = goModule("example.com/Lib@v1.0.0", { "lib.go": "evil" });
const other = goModule("example.com/other@v1.0.0");
const RECORDS = [...filler(300), lib.goSum, ...filler(300, "later"), other.goSum];
const LOOKUP = "lookup/example.com/!lib@v1.0.0";

async function setUp({ records = RECORDS, served = lib } = {}) {
  const [proxy, database] = [await serveModules(served, other), await startDatabase(records)];
  const user = machine({ GOPROXY: proxy.url, GOSUMDB: database.setting });
  const fetch = (module = lib, options?) => fetchFiles(user.fetcher(options), module);
  const answerLookups = (reply) => {
    database.tamper = (path, body) => (path.startsWith("lookup/") ? reply(body) : body);
  };
  return { proxy, database, user, fetch, answerLookups };
}

async function expectRefusal(promise, message) {
  expect(await failureOf(promise)).toMatchObject({ code: "checksum", message: expect.stringMatching(message) });
}

describe("lookups", () => {
  test.each([
    [0, 0],
    [1, 0],
    [0, 6],
    [255, 0],
    [256, 0],
    [255, 257],
    [700, 77],
    [65_535, 0],
    [513, 65_600],
  ])("a record with %i before it and %i after it is proven", async (before, after) => {
    const { fetch } = await setUp({ records: [...filler(before), lib.goSum, ...filler(after, "later")] });
    expect(await fetch()).toHaveProperty(["lib.go"], "honest");
  });

  test("one lookup serves the zip and the go.mod, and its proof serves later runs, offline too", async () => {
    const { database, user, fetch } = await setUp();
    const fetcher = user.fetcher();
    await Promise.all([fetchFiles(fetcher, lib), fetcher.goMod(lib, [])]);
    expect(database.server.requests.toSorted()).toEqual([
      LOOKUP,
      "tile/8/0/001",
      "tile/8/0/002.p/90",
      "tile/8/1/000.p/2",
    ]);
    await fetch();
    await fetch(lib, { offline: true });
    expect(database.server.requests).toHaveLength(4);
  });

  test("pinned modules and private ones are not asked about, but those of a server in [sources] are", async () => {
    const { proxy, database, user, fetch } = await setUp();
    await fetchFiles(user.fetcher(), lib, pinned(lib));
    await fetch(lib, { env: { GONOSUMDB: "*.com" } });
    await fetch(lib, { env: { GOPRIVATE: "example.com", GONOPROXY: "none" } });
    expect(database.server.requests).toEqual([]);
    await fetch(lib, { sources: [["example.com", proxy.url]] });
    expect(database.server.requests).toContain("lookup/example.com/!lib@v1.0.0");
  });

  test("a proxy that supports the database is used in its place", async () => {
    const signer = newSigner("127.0.0.1:1");
    const log = logOf(signer, RECORDS);
    const [plain, proxy] = [await serveModules(), await serveModules(lib)];
    proxy.intercept = ({ url }, response) => {
      const [, path] = url.split("/sumdb/127.0.0.1:1/");
      return path !== undefined && response.end(log.get(path));
    };
    await fetchFiles(machine({ GOPROXY: `${plain.url},${proxy.url}`, GOSUMDB: signer.key }).fetcher(), lib);
    expect(plain.requests.filter((path) => path.startsWith("sumdb"))).toEqual(["sumdb/127.0.0.1:1/supported"]);
    expect(proxy.requests).toContain(`sumdb/127.0.0.1:1/${LOOKUP}`);
  });

  test("a full tile stands in for a partial one that is gone", async () => {
    const { database, fetch } = await setUp();
    const grown = logOf(database.signer, [...RECORDS, ...filler(200, "new")]);
    database.tamper = (path, body) =>
      path.includes("0/002") ? (path.includes(".p") ? undefined : grown.get(path)) : body;
    expect(await fetch()).toHaveProperty(["lib.go"]);
  });

  test.each([
    ["refuses", answering(403), "network"],
    ["does not know the module", answering(404), "checksum"],
  ])("a database that %s is an error that names the ways out", async (_, intercept, code) => {
    const { database, user, fetch } = await setUp();
    database.server.intercept = intercept;
    const error = await failureOf(fetch());
    expect(error).toMatchObject({ code, hint: expect.stringMatching(/go.sum.*GOPRIVATE.*GONOSUMDB.*GOSUMDB/) });
    expect(user.cached()).toEqual([]);
  });

  test("offline, a cached zip without a proof is not enough", async () => {
    const { fetch } = await setUp();
    await fetch(lib, { env: { GOSUMDB: "off" } });
    expect(await failureOf(fetch(lib, { offline: true }))).toMatchObject({
      code: "offline",
      message: expect.stringMatching(/cannot verify/),
    });
  });

  test("a version that exists nowhere is reported as not found", async () => {
    const { fetch } = await setUp();
    expect((await failureOf(fetch({ path: lib.path, version: "v1.9.9" }))).code).toBe("not-found");
  });
});

describe("lies", () => {
  test("a zip that the log does not hold is refused", async () => {
    const { fetch } = await setUp({ served: evil });
    const { message } = await failureOf(fetch());
    expect(message).toContain(
      `expected ${lib.sum} from the checksum database sum.test\n  got      ${evil.sum} from http`,
    );
  });

  test("neither cache is trusted more than a download", async () => {
    const { proxy, user, fetch } = await setUp({ served: evil });
    await fetch(lib, { env: { GOSUMDB: "off" } });
    writeFiles(join(user.host.env.GOMODCACHE, "cache", "download"), proxyFiles([evil]));
    await expectRefusal(fetch(), /checksum mismatch/);
    Object.assign(proxy.served, proxyFiles([lib]));
    expect(await fetch()).toHaveProperty(["lib.go"], "honest");
  });

  test("a true record of another module is refused, and not kept", async () => {
    const { database, fetch, answerLookups } = await setUp();
    answerLookups(() => database.log.reply(5));
    await expectRefusal(fetch(), /has no hash for that zip/);
    answerLookups((body) => body);
    expect(await fetch()).toHaveProperty(["lib.go"]);
  });

  test("a record with only the go.mod line does not vouch for the zip", async () => {
    const { fetch } = await setUp({ records: [`${lib.goSum.split("\n")[1]}\n`] });
    await expectRefusal(fetch(), /has no hash for that zip/);
  });

  test("a record with two hashes vouches for neither", async () => {
    const { fetch } = await setUp({ records: [lib.goSum + evil.goSum], served: evil });
    await expectRefusal(fetch(), /several hashes/);
  });

  test.each([
    ["in the record", ({ log }) => `5\n${RECORDS[5]}${evil.goSum}\n${log.head()}`, /not in the signed tree/],
    ["before the note", ({ log }) => `5\n${RECORDS[5]}\n${evil.goSum}${log.head()}`, /signature/],
    ["after the note", ({ log }) => log.reply(5) + evil.goSum, /malformed/],
    [
      "in the signed text",
      ({ log, signer }) => `5\n${RECORDS[5]}\n${signer.note(`${log.head().split("\n\n")[0]}\n${evil.goSum}`)}`,
      /has no hash/,
    ],
  ])("a hash smuggled %s is not believed", async (_, reply, message) => {
    const { database, fetch, answerLookups } = await setUp({ served: evil });
    answerLookups(() => reply(database));
    await expectRefusal(fetch(), message);
  });

  test("a record beyond the tree is refused", async () => {
    const { database, fetch, answerLookups } = await setUp();
    answerLookups(() => database.log.reply(300, 300));
    await expectRefusal(fetch(), /beyond the signed tree/);
  });

  test("a log under another key of the same name is refused", async () => {
    const { database, fetch } = await setUp({ served: evil });
    database.log = logOf(newSigner(), [evil.goSum]);
    await expectRefusal(fetch(), /not signed by the key sum.test/);
  });

  test("a true head over forged tiles is refused", async () => {
    const { database, fetch } = await setUp({ served: evil });
    const forged = logOf(database.signer, RECORDS.with(300, evil.goSum));
    const reply = `300\n${evil.goSum}\n${database.log.head()}`;
    database.tamper = (path, body) => (path === LOOKUP ? reply : path === "tile/8/0/001" ? forged.get(path) : body);
    await expectRefusal(fetch(), /tile\/8\/0\/001 does not fit/);
  });

  test.each(["tile/8/0/001", "tile/8/0/002.p/90", "tile/8/1/000.p/2"])("any change in %s is refused", async (tile) => {
    const { database, fetch } = await setUp();
    const flip = (at) => (body) =>
      body.map((byte, index) => (index === (at + body.length) % body.length ? byte ^ 1 : byte));
    for (const change of [flip(0), flip(-1), (body) => body.subarray(1), (body) => Buffer.concat([body, body])]) {
      database.tamper = (path, body) => (path === tile ? change(body) : body);
      await expectRefusal(fetch(), /tile/);
    }
  });

  test("a kept proof that was edited is fetched again", async () => {
    const { user, fetch } = await setUp();
    await fetch();
    const file = user.cachedFile(".json");
    const proof = readFileSync(file, "utf8");
    for (const text of [proof.replace(lib.sum, evil.sum), proof.replace("602", "603"), "{", '{"index":-1}']) {
      writeFileSync(file, text);
      expect(await fetch()).toHaveProperty(["lib.go"], "honest");
      expect(readFileSync(file, "utf8")).toBe(proof);
    }
  });
});

describe("the stored head", () => {
  const storedSize = (user) => Number(readFileSync(user.cachedFile("head"), "utf8").split("\n")[1]);

  test("grows with the log, and stays when an older one is served", async () => {
    const { database, user, fetch, answerLookups } = await setUp({ records: RECORDS.slice(0, 301) });
    await fetch();
    expect(storedSize(user)).toBe(301);
    database.log = logOf(database.signer, RECORDS);
    await fetch(other);
    expect(storedSize(user)).toBe(602);
    rmSync(user.cachedFile("!lib@v1.0.0.json"));
    answerLookups(() => database.log.reply(300, 411));
    expect(await fetch()).toHaveProperty(["lib.go"]);
    expect(storedSize(user)).toBe(602);
  });

  test.each([
    ["larger", [...RECORDS.with(300, evil.goSum), ...filler(9, "new")]],
    ["equal", RECORDS.with(300, evil.goSum)],
    ["smaller", [evil.goSum, ...filler(9)]],
  ])("a forked log of %s size is refused", async (_, records) => {
    const { database, user, fetch, answerLookups } = await setUp({ served: evil });
    await fetch(other);
    const fork = logOf(database.signer, records);
    if (records.length < RECORDS.length) answerLookups(() => fork.get(LOOKUP));
    else database.log = fork;
    await expectRefusal(fetch(), /has forked/);
    expect(storedSize(user)).toBe(602);
  });

  test("a fork between two lookups of one run is refused", async () => {
    const { database, user } = await setUp({ served: evil });
    const fork = logOf(database.signer, [...RECORDS.with(300, evil.goSum), ...filler(300, "new")]);
    const isForFork = (path) => path === LOOKUP || /0\/003|\.p\/3$|0\/002$/.test(path);
    database.tamper = (path, body) => (isForFork(path) ? fork.get(path) : body);
    const fetcher = user.fetcher();
    await expectRefusal(Promise.all([lib, other].map((module) => fetchFiles(fetcher, module))), /forked|does not fit/);
  });

  test("a damaged one is replaced, with a warning", async () => {
    const { user, fetch } = await setUp();
    await fetch();
    writeFileSync(user.cachedFile("head"), "rubbish");
    await fetch(other);
    expect(storedSize(user)).toBe(602);
    expect(user.host.events.filter(({ type }) => type === "warning")).toHaveLength(1);
  });
});
