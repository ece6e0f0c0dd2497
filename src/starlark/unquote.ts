import { isUtf8 } from "node:buffer";

const ESCAPE = /\\(?:([0-7]{1,3})|x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))/gsu;
const SIMPLE: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
  "'": "'",
  '"': '"',
  "\n": "",
};

/**
 * The value of what stands between a string's quotes, or what is wrong with it. As in Bazel and buildifier, octal and
 * `\x` escapes are bytes of UTF-8, and a backslash that starts no escape stands for itself.
 */
export function decodeEscapes(body: string): string | { fault: string } {
  const pieces: Buffer[] = [];
  let done = 0;
  for (const match of body.matchAll(ESCAPE)) {
    const bytes = bytesOf(match);
    if (bytes === undefined) return { fault: `the escape ${match[0]} is incomplete or out of range` };
    pieces.push(Buffer.from(body.slice(done, match.index)), bytes);
    done = match.index + match[0].length;
  }
  const value = Buffer.concat([...pieces, Buffer.from(body.slice(done))]);
  return isUtf8(value) ? value.toString() : { fault: "the escapes in this string do not spell UTF-8 text" };
}

function bytesOf([whole, octal, hex, short, long, other]: RegExpExecArray): Buffer | undefined {
  if (other !== undefined) return "xuU".includes(other) ? undefined : Buffer.from(SIMPLE[other] ?? whole);
  const code = Number.parseInt(octal ?? hex ?? short ?? long ?? "", octal === undefined ? 16 : 8);
  if (octal !== undefined || hex !== undefined) return code <= 0xff ? Buffer.of(code) : undefined;
  const isCharacter = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return isCharacter ? Buffer.from(String.fromCodePoint(code)) : undefined;
}
