// Just enough of Go's lexical grammar to read a file's header. It works on bytes, so that the rest of a large file is
// never decoded.

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const STAR = 0x2a;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;
const BACKQUOTE = 0x60;
const CONFLICT_MARKERS = new Set<number | undefined>(Buffer.from("<|=>"));

export class Lexer {
  /** The offset of the next byte to read. */
  at: number;
  /** `skipBlank` has passed a conflict marker, so the imports of both sides are read. */
  hasConflict = false;
  /** Start and end offsets, in turn, of the comments that the last `skipBlank` found directly above the next token. */
  private doc: number[] = [];
  private blankEnd = -1;

  constructor(private readonly bytes: Buffer) {
    this.at = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  }

  /** Skips white space, comments and semicolons. */
  skipBlank(): void {
    if (this.at === this.blankEnd) return;
    this.doc = [];
    let onTokenLine = this.blankEnd >= 0;
    let newlines = 0;
    for (;;) {
      const start = this.at;
      const byte = this.bytes[start];
      if (byte === NEWLINE) {
        onTokenLine = false;
        if (++newlines === 2) this.doc.length = 0;
        this.at++;
      } else if (byte === 0x20 || byte === 0x09 || byte === 0x0d || byte === 0x3b) {
        this.at++;
      } else if (this.skipComment()) {
        newlines = 0;
        if (!onTokenLine) this.doc.push(start, this.at);
      } else if (CONFLICT_MARKERS.has(byte) && this.bytes.subarray(start, start + 7).every((next) => next === byte)) {
        this.hasConflict = true;
        this.at = this.bytes.indexOf(NEWLINE, start) + 1 || this.bytes.length;
      } else {
        this.blankEnd = start;
        return;
      }
    }
  }

  isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  /** The comments directly above the next token, for `commentText`. */
  docComments(): readonly number[] {
    this.skipBlank();
    return this.doc;
  }

  commentText(comments: readonly number[]): string {
    const texts: string[] = [];
    for (let index = 0; index < comments.length; index += 2) {
      const comment = this.bytes.toString("utf8", comments[index], comments[index + 1]);
      texts.push(comment.startsWith("/*") ? comment.slice(2, -2) : comment.slice(2));
    }
    return texts.join("\n");
  }

  /** Reads the next token if it is this punctuation mark. */
  takeMark(mark: string): boolean {
    this.skipBlank();
    if (this.bytes[this.at] !== mark.charCodeAt(0)) return false;
    this.at++;
    return true;
  }

  /** Reads the next token if it is an identifier or a keyword. */
  takeWord(): string | undefined {
    const start = this.skipWord();
    return this.at > start ? this.bytes.toString("utf8", start, this.at) : undefined;
  }

  /** Like `takeWord`, and tells whether it was one of these. It decodes nothing, which is much faster. */
  takeKeyword(...keywords: string[]): boolean {
    const start = this.skipWord();
    return keywords.some((keyword) => {
      let index = 0;
      while (index < keyword.length && keyword.charCodeAt(index) === this.bytes[start + index]) index++;
      return index === keyword.length && start + index === this.at;
    });
  }

  /** Gives the offset at which the word starts. */
  skipWord(): number {
    this.skipBlank();
    const start = this.at;
    while (isWordByte(this.bytes[this.at] ?? 0)) this.at++;
    return start;
  }

  /** Reads the next token if it is a string, and gives its value. */
  takeString(): string | undefined {
    this.skipBlank();
    const start = this.at;
    if (this.bytes[start] === APOSTROPHE || !this.skipLiteral()) return undefined;
    return unquote(this.bytes.toString("utf8", start, this.at));
  }

  /** What follows `prefix` in each remaining line comment that starts with it. */
  directives(prefix: string): string[] {
    const found: string[] = [];
    const last = this.bytes.lastIndexOf(prefix);
    while (this.at <= last) {
      const start = this.at;
      if (this.skipComment()) {
        if (this.bytes.toString("latin1", start, start + prefix.length) !== prefix) continue;
        found.push(this.bytes.toString("utf8", start + prefix.length, this.at));
      } else if (!this.skipLiteral()) {
        this.at++;
      }
    }
    return found;
  }

  private skipComment(): boolean {
    if (this.bytes[this.at] !== SLASH) return false;
    const second = this.bytes[this.at + 1];
    if (second === SLASH) this.at = this.find(NEWLINE, this.at + 2, 0);
    else if (second === STAR) this.at = this.find("*/", this.at + 2, 2);
    else return false;
    return true;
  }

  private skipLiteral(): boolean {
    const quote = this.bytes[this.at];
    if (quote === BACKQUOTE) {
      this.at = this.find(BACKQUOTE, this.at + 1, 1);
      return true;
    }
    if (quote !== QUOTE && quote !== APOSTROPHE) return false;
    for (this.at++; this.at < this.bytes.length; ) {
      const byte = this.bytes[this.at++];
      if (byte === quote || byte === NEWLINE) break;
      if (byte === BACKSLASH) this.at++;
    }
    return true;
  }

  /** The offset `past` bytes beyond the next `end`, or the end of the file. */
  private find(end: number | string, from: number, past: number): number {
    const found = this.bytes.indexOf(end, from);
    return found < 0 ? this.bytes.length : found + past;
  }
}

function isWordByte(byte: number): boolean {
  const lower = byte | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || (byte >= 0x30 && byte <= 0x39) || byte === 0x5f || byte >= 0x80;
}

const ESCAPE = /\\(?:[abfnrtv\\"]|[0-3][0-7]{2}|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5})/g;

/** The value of a Go string literal. Undefined when it is malformed. */
export function unquote(literal: string): string | undefined {
  if (literal.length < 2 || literal[0] !== literal.at(-1)) return undefined;
  const body = literal.slice(1, -1);
  if (literal[0] === "`") return body.replaceAll("\r", "");
  if (!body.includes("\\")) return body;
  if (body.replace(ESCAPE, "").includes("\\")) return undefined;
  // Escapes stand for bytes, so the text is worked on as one character per byte.
  const asBytes = (text: string) => Buffer.from(text).toString("latin1");
  const bytes = asBytes(body).replace(ESCAPE, (sequence) => {
    const kind = sequence.charAt(1);
    if (sequence.length === 2) return '\x07\b\f\n\r\t\v\\"'.charAt('abfnrtv\\"'.indexOf(kind));
    if (kind === "x") return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
    if (kind === "u" || kind === "U") return asBytes(String.fromCodePoint(Number.parseInt(sequence.slice(2), 16)));
    return String.fromCharCode(Number.parseInt(sequence.slice(1), 8));
  });
  return Buffer.from(bytes, "latin1").toString();
}
