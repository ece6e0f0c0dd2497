// Reduces a sentence to its plain words, with a capital letter in the place of each other word.
import { isSameWord, LEGAL_TERMS } from "../wording.js";
import { takeLicenseNames } from "./license-names.js";
import { ALSO_A_NAME, PLAIN_WORDS, PRODUCTS, RULE_WORD, SET_PHRASES } from "./vocabulary.js";

export interface Shape {
  /**
   * Each word has a space on either side. L is a licence's name, P a path or the module's name, U a link or an address,
   * D a number, N a name, S a noun for software, W any other word, T a legal word that may be a mere topic, M a name or
   * a rule word, F a short word of a script without capitals, and X a rule word. `only`, `except`, `non` and `to` stay.
   */
  readonly words: string;
  /** Tests for the identifiers that each L may mean. */
  readonly named: readonly RegExp[];
  /** The paths after `except`. */
  readonly excepted: readonly string[];
}

const ADDRESS = new RegExp(
  '\\b(?:(?:git\\+)?https?://|www\\.)[^\\s<>)\\]"]*|[\\w.+-]*@[\\w.-]*\\w|' +
    "[<(][\\w.+-]+ ?[[({_ ]at[\\])}_ ] ?[\\w-]+(?:(?:\\.| ?[[({ ]dot[\\])} ] ?)\\w+)+[>)]|" +
    "\\b[\\w.+-]+ at [\\w-]+(?: dot \\w+)+",
  "gi",
);
const MARKUP = /<\/?(?:a|b|br|div|em|h\d|i|li|ol|p|pre|strong|ul)(?: href=[^<>]*)?\/?>|&[a-z]+;|\*\*|['’]s\b/gi;
/** § marks a licence's name and ¤ an address. Marks outside Latin-1 would make every pattern compile a second time. */
const TOKEN = /[\p{L}\p{N}\p{M}_*/.'’§¤-]+/gu;
const PATH = /[/*_]|[\p{L}\d]\.\p{L}|^(?:LICEN[CS]E|COPYING|NOTICE|AUTHORS|CONTRIBUTORS|PATENTS|README)-\w/u;
const LONGEST_FOREIGN_NAME = 14;
const SHORTEST_MISSPELT = 7;

/** `ownNames` are the words of the module's path, in lower case. */
export function shapeOf(sentence: string, ownNames: ReadonlySet<string>): Shape {
  const bare = withoutShouting(sentence)
    .replace(/[§¤]/g, " ")
    .replace(MARKUP, " ")
    .replace(/\*(\w+)\*/g, "$1")
    .replace(ADDRESS, " ¤ ")
    .replace(/n['’]t\b/gi, " not");
  const plain = SET_PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), bare.replace(/ +/g, " "));
  const { rest, named } = takeLicenseNames(plain, " § ");
  const tokens = (rest.match(TOKEN) ?? []).map((token) => token.replace(/^[_.'’-]+|[_.'’-]+$/g, ""));
  const words = tokens.flatMap((token) => classesOf(token, ownNames));
  const exception = tokens.indexOf("except");
  const excepted = exception < 0 ? [] : tokens.slice(exception).filter((token) => PATH.test(token));
  return { words: ` ${words.map((word) => `${word} `).join("")}`, named, excepted };
}

/** Capitals tell a name only among small letters. Without any, just a lone word or the first holder is a name. */
function withoutShouting(sentence: string): string {
  if (/\p{Ll}/u.test(sentence) || !sentence.includes(" ")) return sentence;
  const holder = /^\W*(?:COPYRIGHT|\(C\)|©)(?:\(C\)|[^A-Z])*[^,(]*/.exec(sentence)?.[0] ?? "";
  return holder + sentence.slice(holder.length).toLowerCase();
}

function classesOf(token: string, ownNames: ReadonlySet<string>): string[] {
  if (token === "§") return ["L"];
  if (token === "¤") return ["U"];
  if (!/[\p{L}\p{N}]/u.test(token)) return [];
  const word = token.toLowerCase().replace("licenc", "licens");
  if (PLAIN_WORDS.has(word) || /^(?:only|except|non|to)$/.test(word)) return [word];
  if (/^v?[\d./-]+(?:st|nd|rd|th)?$/.test(word)) return ["D"];
  if (RULE_WORD.test(word)) return [ALSO_A_NAME.test(token) ? "M" : "X"];
  if (PATH.test(token)) {
    const parts = word.split(/[/_]/);
    if (!/\w\.\w|[*/]$/.test(word) && parts.some((part) => RULE_WORD.test(part))) return ["X"];
    return [/^(?:docs?|documentation|examples?)\/|\.md$/.test(word) && !/licen|copying/.test(word) ? "docs" : "P"];
  }
  if (ownNames.has(word)) return ["P"];
  if (word.includes("-")) {
    const parts = token.split("-").flatMap((part) => classesOf(part, ownNames));
    // A compound such as "lock-free" or "go-cache" is one word.
    if (/^(?!royalty)\w+-free$/.test(word)) return ["W"];
    if (!parts.includes("W") || parts.some((part) => /^(?:[XT]|only|non|except)$/.test(part))) return parts;
    return [/^\p{Lu}/u.test(token) ? "N" : "W"];
  }
  if (PRODUCTS.has(word)) return ["S"];
  if (LEGAL_TERMS.test(` ${word} `)) return ["T"];
  if (!/[\p{Lu}\p{Ll}]/u.test(token)) return [token.length <= LONGEST_FOREIGN_NAME ? "F" : "X"];
  if (/\d/.test(token) || /\p{Lu}/u.test(token)) return ["N"];
  if (word.length < SHORTEST_MISSPELT) return ["W"];
  return [[...PLAIN_WORDS].find((plain) => plain.length > word.length && isSameWord(plain, word)) ?? "W"];
}
