// The one reader of the text files that people edit.
import { isUtf8 } from "node:buffer";
import { type ErrorCode, VendepsError } from "./error.js";
import { restoreLineEnds } from "./line-ends.js";

export interface DecodedText {
  /** Without a byte-order mark, and every line, the last too, ends in LF. */
  readonly text: string;
  /** Gives edited text the file's form back: mark, encoding, line ends and a missing final newline. */
  encode(text: string): Buffer;
}

type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE";

const BYTE_ORDER_MARK = "\ufeff";
const LONE_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/;

/** Reads UTF-8, and UTF-16 with a byte-order mark. Any other encoding is an error, with `code`, that names it. */
export function decodeText(bytes: Buffer, file: string, code: ErrorCode = "workspace"): DecodedText {
  const refuse = (reason: string, line: number) =>
    new VendepsError(code, `${file} ${reason}`, { at: { file, line }, hint: "Save the file as UTF-8." });

  const encoding = detectEncoding(bytes, refuse);
  const decoded = encoding === "UTF-8" ? decodeUtf8(bytes, refuse) : decodeUtf16(bytes, encoding, refuse);
  const mark = decoded.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const original = decoded.slice(mark.length);
  const plain = original.includes("\r") ? original.replace(/\r\n?/g, "\n") : original;
  const lacksNewline = plain !== "" && !plain.endsWith("\n");
  return {
    text: lacksNewline ? `${plain}\n` : plain,
    encode(edited) {
      const restored = restoreLineEnds(edited, original);
      return toBytes(mark + (lacksNewline ? restored.replace(/\r?\n$|\r$/, "") : restored), encoding);
    },
  };
}

type Refusal = (reason: string, line: number) => VendepsError;

function detectEncoding(bytes: Buffer, refuse: Refusal): Encoding {
  const head = bytes.toString("hex", 0, 4);
  if (head === "fffe0000") throw refuse("is encoded as UTF-32LE", 1);
  if (head === "0000feff") throw refuse("is encoded as UTF-32BE", 1);
  if (head.startsWith("fffe")) return "UTF-16LE";
  if (head.startsWith("feff")) return "UTF-16BE";
  const zero = bytes.indexOf(0);
  if (zero < 0) return "UTF-8";
  const wide = unmarkedEncoding(bytes);
  if (wide !== undefined) throw refuse(`is encoded as ${wide} without a byte-order mark`, 1);
  throw refuse("holds a NUL byte, so it is not UTF-8 text", lineAtEnd(bytes.toString("latin1", 0, zero)));
}

/** These files are mostly ASCII, so the places of the zero bytes give a wide encoding away. */
function unmarkedEncoding(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 4096);
  const mostlyZero = (place: number) => {
    const column = sample.filter((_, index) => index % 4 === place);
    return column.filter((byte) => byte === 0).length * 2 > column.length ? "0" : "x";
  };
  const patterns: Record<string, string> = {
    x000: "UTF-32LE",
    "000x": "UTF-32BE",
    x0x0: "UTF-16LE",
    "0x0x": "UTF-16BE",
  };
  return patterns[[0, 1, 2, 3].map(mostlyZero).join("")];
}

function decodeUtf8(bytes: Buffer, refuse: Refusal): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const lines = bytes.toString("latin1").split(/\r\n?|\n/);
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
  throw refuse("is not UTF-8: it seems to be in a legacy code page, such as Windows-1252 or Shift JIS", line);
}

function decodeUtf16(bytes: Buffer, encoding: Encoding, refuse: Refusal): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (encoding === "UTF-16BE" ? whole.swap16() : whole).toString("utf16le");
  const damage = whole.length < bytes.length ? text.length : text.search(LONE_SURROGATE);
  if (damage >= 0) throw refuse(`starts as ${encoding}, but does not go on so`, lineAtEnd(text.slice(0, damage)));
  return text;
}

function toBytes(text: string, encoding: Encoding): Buffer {
  if (encoding === "UTF-8") return Buffer.from(text);
  const bytes = Buffer.from(text, "utf16le");
  return encoding === "UTF-16BE" ? bytes.swap16() : bytes;
}

function lineAtEnd(text: string): number {
  return text.split(/\r\n?|\n/).length;
}
