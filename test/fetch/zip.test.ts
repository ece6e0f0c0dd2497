import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { VendepsError } from "../../src/base/error.js";
import { goModSum } from "../../src/fetch/h1.js";
import { openArchive } from "../../src/fetch/zip/archive.js";
import { buildIndex, decodeIndex, encodeIndex } from "../../src/fetch/zip/archive-index.js";
import { indexZip } from "../../src/fetch/zip/index-zip.js";
import { moduleFileRules } from "../../src/fetch/zip/module-file-rules.js";
import { scratchFolder } from "../support/folders.js";
import { h1 } from "../support/modules.js";
import { zipOf } from "../support/zip.js";
import { failureOf, readArchive } from "./support/fetcher.js";

const ID = "example.com/m@v1.0.0";
const MIB = 2 ** 20;
const entry = (path, content: string | Buffer = "text", more = {}) => ({ name: `${ID}/${path}`, content, ...more });

async function archiveOf(zip, file = join(scratchFolder(), "m.zip")) {
  writeFileSync(file, zip);
  return { ...(await indexZip({ file, id: ID, zipSize: zip.length, hasExpectedSum: false })), id: ID, file };
}

/** The zip with a 16-bit field of its first directory record changed. */
function withField(zip, offset, value) {
  zip.writeUInt16LE(value, zip.indexOf("PK\x01\x02") + offset);
  return zip;
}

describe("hashes", () => {
  test("a go.mod has the hash that Go gives it", () => {
    const sum = goModSum(Buffer.from("module golang.org/x/text\n"));
    expect(sum).toBe("h1:NqM8EUOU14njkJ3fqMW+pc6Ldnwhi/IjpwHt7yyuwOQ=");
  });

  test("names sort by their UTF-8 bytes, and folder entries are hashed but are no files", async () => {
    const entries = [entry("𠀀.go"), entry("ｚ.go"), entry("a/", ""), entry("", ""), entry("a/b"), entry("a.b", "")];
    const archive = await archiveOf(zipOf(entries));
    expect(archive.sum).toBe(h1(entries));
    expect(readArchive(archive)).toEqual({ "𠀀.go": "text", "ｚ.go": "text", "a/b": "text", "a.b": "" });
  });

  test.each([false, true])("a large entry is streamed (stored: %s)", async (stored) => {
    const entries = [entry("big", Buffer.alloc(9 * MIB + 1, "abcdefg"), { stored }), entry("small")];
    const archive = await archiveOf(zipOf(entries));
    expect(archive).toMatchObject({ sum: h1(entries), unpackedSize: 9 * MIB + 5 });
    const tree = openArchive(archive);
    const chunks = [];
    for await (const chunk of tree.chunks("big")) chunks.push(chunk);
    tree.close();
    expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThanOrEqual(MIB);
    expect(Buffer.concat(chunks).equals(entries[0].content)).toBe(true);
  });
});

describe("rules", () => {
  test.each([
    ["a name that climbs out", [entry("../x")], /"example.com\/m@v1.0.0\/..\/x"/],
    ["an absolute name", [{ name: "/etc/x" }], /does not start with/],
    ["another version's prefix", [{ name: "example.com/m@v1.0.1/x" }], /does not start with/],
    ["a backslash", [entry("a\\..\\x")], /entry/],
    ["an empty element", [entry("a//b")], /double slash/],
    ["a newline", [entry("a\nb")], /a\\nb/],
    ["a quote", [entry('a"b')], /entry/],
    ["a terminal escape", [entry("a\x1b[2J")], /a\\u001b/],
    ["a name that is not UTF-8", [{ name: Buffer.concat([Buffer.from(`${ID}/a`), Buffer.of(0xff)]) }], /entry/],
    ["a device name", [entry("dir/Aux.txt")], /Aux/],
    ["a duplicate", [entry("a"), entry("a")], /occurs twice/],
    ["a file that is also a folder", [entry("a/b"), entry("a")], /both a file and a folder/],
    ["files that differ in case", [entry("a.go"), entry("A.go")], /differ only in case/],
    ["folders that differ in case", [entry("x/a/1"), entry("X/b/2")], /differ only in case/],
    ["a Kelvin sign beside a k", [entry("\u212a"), entry("k")], /differ only in case/],
    ["both small sigmas", [entry("aς"), entry("aσ")], /differ only in case/],
    ["a nested go.mod", [entry("sub/go.mod")], /at the module's root/],
    ["a go.mod in capitals", [entry("GO.MOD")], /lower case/],
    ["a huge go.mod", [entry("go.mod", "", { size: 16 * MIB + 1 })], /16 MiB/],
    ["a huge LICENSE", [entry("LICENSE", "", { size: 16 * MIB + 1 })], /16 MiB/],
    ["over 500 MiB", [entry("a", "", { size: 300 * MIB }), entry("b/", "", { size: 201 * MIB })], /500 MiB/],
    ["more content than declared", [entry("a", Buffer.alloc(MIB), { size: 10 })], /declared size of 10/],
    ["content where none is declared", [entry("a", "x", { size: 0 })], /declared size of 0/],
    ["less content than declared", [entry("a", "x", { size: 10 })], /declared size of 10/],
    ["a large entry that overflows", [entry("a", Buffer.alloc(12 * MIB), { size: 9 * MIB })], /declared size/],
    ["a large entry that falls short", [entry("a", "x", { size: 9 * MIB })], /declared size/],
    ["a very long name", [entry("a/".repeat(3000))], /^.{0,500}longer than 4096/],
  ])("refuses %s", async (_, entries, message) => {
    const error = await failureOf(archiveOf(zipOf(entries)));
    expect(error).toMatchObject({ code: "zip", message: expect.stringMatching(message) });
  });

  test.each([
    ["what is no zip", Buffer.from("<html>Sign in</html>"), /not a zip/],
    ["an empty file", Buffer.alloc(0), /not a zip/],
    ["an encrypted entry", withField(zipOf([entry("a")]), 8, 1), /encrypted/],
    ["an unknown method", withField(zipOf([entry("a")]), 10, 93), /method 93/],
    ["a wrong CRC", withField(zipOf([entry("a")]), 16, 7), /CRC/],
    ["data that overlaps", withField(zipOf([entry("a")]), 20, 60_000), /overlaps/],
    ["a header that is not where it should be", withField(zipOf([entry("a")]), 42, 3), /header is missing/],
  ])("refuses %s", async (_, zip, message) => {
    expect(await failureOf(archiveOf(zip))).toMatchObject({ code: "zip", message: expect.stringMatching(message) });
  });

  test("accepts what Go accepts, and takes a link for a plain file", async () => {
    const names = ["vendor/modules.txt", "ı", "i", "ß", "ss", "with space/(x)+[y]{z}~!#$%&,=@^", "..a", "go.mod"];
    const archive = await archiveOf(
      zipOf([...names.map((name) => entry(name)), entry("link", "/etc", { mode: 0o120777 })]),
    );
    expect(readArchive(archive)).toEqual({ ...Object.fromEntries(names.map((name) => [name, "text"])), link: "/etc" });
  });

  test("folders count towards the limit on paths", () => {
    const faultOf = moduleFileRules();
    const faults = Array.from({ length: 25_001 }, (_, index) => faultOf(`${index}/a/a/a/a/a/a/a/a/a`, false));
    expect(faults.filter(Boolean)).toEqual(["the module has more than 250000 files and folders"]);
  });

  test("a zip with any bytes changed is refused or read, never a crash", async () => {
    const zip = zipOf([entry("a.go", "package a\n".repeat(9)), entry("b/c", "stored", { stored: true })]);
    const file = join(scratchFolder(), "m.zip");
    const changes = fc.array(fc.tuple(fc.nat(zip.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(changes, async (pairs) => {
      const changed = Buffer.from(zip);
      for (const [at, value] of pairs) changed[at] = value;
      const outcome = await archiveOf(changed, file).catch((error) => error);
      if (outcome instanceof Error) return void expect(outcome).toBeInstanceOf(VendepsError);
      const read = Object.entries(readArchive(outcome));
      expect(h1(read.map(([path, content]) => entry(path, content)))).toBe(outcome.sum);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe("index", () => {
  test("with any byte changed, it is rejected, or reading fails, or the content is still right", async () => {
    const archive = await archiveOf(zipOf([entry("a", "first ".repeat(9)), entry("b", "second", { stored: true })]));
    const bytes = encodeIndex(archive);
    expect(readArchive({ ...archive, ...decodeIndex(bytes, archive.sum) })).toEqual(readArchive(archive));
    for (let at = 0; at < bytes.length; at++) {
      const changed = Buffer.from(bytes);
      changed[at] ^= 1;
      const index = decodeIndex(changed, archive.sum);
      const outcome = index && (await (async () => readArchive({ ...archive, ...index }))().catch(({ code }) => code));
      expect([undefined, "damaged-cache", readArchive(archive)]).toContainEqual(outcome);
    }
  });

  test.each([`${ID}/../x`, `${ID}/a/..`, `${ID}/a\\b`, "example.com/other@v1.0.0/x"])(
    "cannot name %s",
    async (name) => {
      const archive = await archiveOf(zipOf([entry("a")]));
      const forged = buildIndex([
        { name, hash: "0".repeat(64), layout: { offset: 0, packedSize: 0, size: 0, method: 0 } },
      ]);
      expect(() => openArchive({ ...archive, ...forged })).toThrow(/damaged/);
    },
  );

  test("only the entry that was changed fails, whole or in chunks", async () => {
    const zip = zipOf([entry("a", "intact", { stored: true }), entry("b", "before", { stored: true })]);
    const archive = await archiveOf(zip);
    zip.write("after!", zip.indexOf("before"));
    writeFileSync(archive.file, zip);
    const tree = openArchive(structuredClone(archive));
    expect(tree.read("a").toString()).toBe("intact");
    expect(() => tree.read("b")).toThrow(/b does not have its recorded hash/);
    const chunks = tree.chunks("b")[Symbol.asyncIterator]();
    await expect(chunks.next().then(() => chunks.next())).rejects.toMatchObject({ code: "damaged-cache" });
    tree.close();
  });
});
