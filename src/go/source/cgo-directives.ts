import { fromPlusBuild } from "./constraint.js";

const VERBS = ["CFLAGS", "CPPFLAGS", "CXXFLAGS", "FFLAGS", "LDFLAGS", "pkg-config"] as const;

export type CgoVerb = (typeof VERBS)[number];

/** One `#cgo [conditions] VERB: arguments` line. */
export interface CgoDirective {
  readonly verb: CgoVerb;
  /** Its conditions, as a build constraint. */
  readonly constraint: string;
  /** With quotes removed, and `${SRCDIR}` as written. */
  readonly args: readonly string[];
}

/** The `#cgo` lines of a preamble, and those of them that Go would refuse. */
export function cgoDirectives(preamble: string): { directives: CgoDirective[]; malformed: string[] } {
  const directives: CgoDirective[] = [];
  const malformed: string[] = [];
  for (const line of preamble.split("\n").map((text) => text.trim())) {
    if (!/^#cgo[ \t]/.test(line) || /^#cgo\s+(nocallback|noescape)\s+\S+$/.test(line)) continue;
    const directive = parseDirective(line.slice("#cgo".length));
    if (directive) directives.push(directive);
    else malformed.push(line);
  }
  return { directives, malformed };
}

function parseDirective(text: string): CgoDirective | undefined {
  const colon = text.indexOf(":");
  if (colon < 0) return undefined;
  const conditions = text.slice(0, colon).trim().split(/\s+/);
  const last = conditions.pop();
  const verb = VERBS.find((known) => known === last);
  const args = splitArguments(text.slice(colon + 1));
  if (!verb || !args) return undefined;
  const constraint = conditions.map((word) => `(${/[&|()]/.test(word) ? word : fromPlusBuild(word)})`).join(" || ");
  return { verb, constraint, args };
}

/** Splits at white space outside quotes. A backslash escapes anywhere. Undefined when a quote is left open. */
function splitArguments(text: string): string[] | undefined {
  const args: string[] = [];
  let current: string | undefined;
  let quote: string | undefined;
  let isEscaped = false;
  for (const character of `${text} `) {
    if (isEscaped) {
      current = (current ?? "") + character;
      isEscaped = false;
    } else if (character === "\\") {
      isEscaped = true;
    } else if (quote === undefined ? character === '"' || character === "'" : character === quote) {
      quote = quote === undefined ? character : undefined;
      current ??= "";
    } else if (quote !== undefined || !/\s/.test(character)) {
      current = (current ?? "") + character;
    } else if (current !== undefined) {
      args.push(current);
      current = undefined;
    }
  }
  return current === undefined ? args : undefined;
}
