// Works out the values in a scanned file that need no interpreter: literals, the file's constants, and sums of these.
import { bodyOf, isString, type ScannedFile, type Token } from "./find-calls.js";
import { decodeEscapes } from "./unquote.js";

export type Constant = string | number | boolean | null | readonly Constant[] | ReadonlyMap<string, Constant>;

const WORDS: ReadonlyMap<string, Constant> = new Map([
  ["True", true],
  ["False", false],
  ["None", null],
]);
const MAX_STEPS = 100_000;
const MAX_DEPTH = 32;

/** Undefined when the value is computed in any other way. The file's text holds one byte a character. */
export function evaluate(source: ScannedFile, tokens: readonly Token[]): Constant | undefined {
  const reader = new Reader(source, tokens, { steps: 0 });
  const value = reader.sum(0);
  return reader.position === tokens.length ? value : undefined;
}

class Reader {
  constructor(
    private readonly source: ScannedFile,
    private readonly tokens: readonly Token[],
    /** Shared with the readers of constants, which could otherwise double a list on every line. */
    private readonly budget: { steps: number },
    public position = 0,
  ) {}

  sum(depth: number): Constant | undefined {
    let value = this.term(depth);
    while (value !== undefined && this.take("+")) {
      const other = this.term(depth);
      if (typeof value === "string" && typeof other === "string") value += other;
      else value = Array.isArray(value) && Array.isArray(other) ? [...value, ...other] : undefined;
    }
    return value;
  }

  private take(text: string): boolean {
    const isThere = this.tokens[this.position]?.text === text;
    if (isThere) this.position++;
    return isThere;
  }

  private term(depth: number): Constant | undefined {
    const token = this.tokens[this.position++];
    if (token === undefined || depth > MAX_DEPTH || this.budget.steps++ > MAX_STEPS) return undefined;
    if (isString(token)) {
      const value = decodeEscapes(Buffer.from(bodyOf(token), "latin1").toString());
      return typeof value === "string" ? value : undefined;
    }
    if (token.text === "[") return this.items("]", () => this.sum(depth + 1));
    if (token.text === "{") {
      const entries = this.items("}", () => {
        const key = this.sum(depth + 1);
        const value = this.take(":") ? this.sum(depth + 1) : undefined;
        return typeof key === "string" && value !== undefined ? ([key, value] as const) : undefined;
      });
      return entries && new Map(entries);
    }
    if (/^\d+$/.test(token.text)) return Number(token.text);
    return WORDS.has(token.text) ? WORDS.get(token.text) : this.constant(token.text, depth + 1);
  }

  private items<T>(closer: string, read: () => T | undefined): T[] | undefined {
    const items: T[] = [];
    while (!this.take(closer)) {
      const item = read();
      if (item === undefined || !(this.take(",") || this.tokens[this.position]?.text === closer)) return undefined;
      items.push(item);
    }
    return items;
  }

  /** A name counts only if one statement assigns it, and none starts with it otherwise, as `NAME.append(…)` does. */
  private constant(name: string, depth: number): Constant | undefined {
    const { tokens, text } = this.source;
    const startsLine = (token: Token | undefined) => !token || token.start === 0 || text[token.start - 1] === "\n";
    const [place, other] = tokens.flatMap((token, index) => (token.text === name && startsLine(token) ? index : []));
    if (place === undefined || other !== undefined || tokens[place + 1]?.text !== "=") return undefined;
    const reader = new Reader(this.source, tokens, this.budget, place + 2);
    const value = reader.sum(depth);
    return startsLine(tokens[reader.position]) ? value : undefined;
  }
}
