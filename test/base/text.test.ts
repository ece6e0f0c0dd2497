import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { closestWord } from "../../src/base/suggest.js";
import { decodeText } from "../../src/base/text.js";
import { refusals } from "../support/problems.js";

const CLEAN = "# Grüße 😀\ngo = [\n]\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (letter) => letter.codePointAt(0)).buffer);

const FORMS = {
  clean: (text) => Buffer.from(text),
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "no final newline": (text) => Buffer.from(text.slice(0, -1)),
  "UTF-16LE with CRLF and no final newline": (text) => utf16(`\ufeff${text.slice(0, -1).replaceAll("\n", "\r\n")}`),
  "UTF-16BE": (text) => utf16(`\ufeff${text}`).swap16(),
};

describe("decodeText", () => {
  test.each(Object.entries(FORMS))("reads a file with %s, and writes an edit in the same form", (_, save) => {
    const { text, encode } = decodeText(save(CLEAN), "f");
    expect(text).toBe(CLEAN);
    expect(encode(`${text}more = []\n`)).toEqual(save(`${CLEAN}more = []\n`));
  });

  test("where line ends are mixed, each line keeps its own and a new one takes that above it", () => {
    const { text, encode } = decodeText(Buffer.from("a\r\n)\nb\n)\r\nc\r\n)\nd\n"), "f");
    const edited = text.replace("a\n", "A\n").replace("b\n", "b\nnew\n").replace("d\n", "D\n");
    expect(encode(edited).toString()).toBe("A\r\n)\nb\nnew\n)\r\nc\r\n)\nD\n");
  });

  test.each([
    [utf16(CLEAN), "f:1: f is encoded as UTF-16LE without a byte-order mark"],
    [utf16(CLEAN).swap16(), "f:1: f is encoded as UTF-16BE without a byte-order mark"],
    [utf32(`\ufeff${CLEAN}`), "f:1: f is encoded as UTF-32LE"],
    [utf32(`\ufeff${CLEAN}`).swap32(), "f:1: f is encoded as UTF-32BE"],
    [utf32(CLEAN), "f:1: f is encoded as UTF-32LE without a byte-order mark"],
    [Buffer.from("a\r\nb\r\n# Grüße\r\n", "latin1"), "f:3: f is not UTF-8: it seems to be in a legacy code page"],
    [Buffer.concat([utf16("\ufeffa\n"), Buffer.from("odd")]), "f:2: f starts as UTF-16LE, but does not go on so"],
    [Buffer.from("first line\nsecond\0line\n"), "f:2: f holds a NUL byte"],
  ])("names an encoding that it does not read (%#)", (bytes, message) => {
    expect(refusals(() => decodeText(bytes, "f"))).toEqual([expect.stringContaining(message)]);
  });

  test("any bytes are either refused or written back as they were", () => {
    const piece = fc.constantFrom("a", "b", "\n", "\r\n", "\r", "é", "\ufeff");
    const texts = fc.array(piece, { maxLength: 30 }).map((pieces) => pieces.join(""));
    const files = fc.oneof(texts.map(FORMS.clean), texts.map(FORMS["UTF-16BE"]), fc.uint8Array().map(Buffer.from));
    fc.assert(
      fc.property(files, (bytes) => {
        refusals(() => {
          const { text, encode } = decodeText(bytes, "f");
          expect(text).not.toContain("\r");
          expect(encode(text)).toEqual(bytes);
        });
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

test.each([
  ["verison", "version"],
  ["Name", "name"],
  ["patch-args", "patch_args"],
  ["patchs", "patches"],
  ["colour", undefined],
  ["", undefined],
])("closestWord takes %j for %j", (word, meant) => {
  expect(closestWord(word, ["name", "version", "patches", "patch_args", "hold"])).toBe(meant);
});
