// What the forms of sentences are built from. They are patterns over a shape, so each word ends in a space.
import { OTHER_PARTS, PARTS } from "./vocabulary.js";

export function anyOf(patterns: Iterable<string>): string {
  return `(?:${[...patterns].join("|")})`;
}

export const PART = anyOf([...PARTS, ...OTHER_PARTS]);

/** With one of these words, a name or a description goes on to say something about the licence. */
export const SCOPE_WORD =
  "is|are|was|were|under|for|to|only|except|non|licens\\w+|terms|appl(?:y|ies)|cover\\w+|govern\\w+|see";

/** One word of a holder's name, without its space. */
export const IN_NAME = `(?:[NMPUDFLS]|(?!(?:${SCOPE_WORD}) )[a-z]+)`;
