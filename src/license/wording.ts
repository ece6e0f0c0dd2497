// Which differences from a known text leave its meaning alone.
import { ALSO_A_NAME, RULE_WORD } from "./remarks/vocabulary.js";

/** Words that grant, demand or forbid. The first of them in a known text ends its title. */
export const LEGAL_TERMS = new RegExp(
  " (?:not|non|no|nor|neither|never|cannot|only|solely|must|shall|should|unless|except|excepted|exceptions?|" +
    "without|provided|conditions?|subject|hereby|grant(?:s|ed)|banned|limitations?|proprietary|confidential|" +
    "agrees?|acknowledges?|void|fees?|pay|payments?|sell|sold|resell|evil|military|nuclear|liable|liability|" +
    "clause|purposes?|personal|educational|academic|evaluation|trial|competitors?|competing|" +
    "(?:exclud|permi[st]|allow|disallow|prohibit|forbid|restrict|(?:non)?commercial|requir|oblig|terminat|" +
    "revo[ck]|expir|purchas|royalt|warrant|redistribut)[^ ]*) ",
);

/** Articles, list markers, and the names that texts give to the licensed thing. */
const FILLER = new RegExp(
  "^(?:the|an?|this|these|its|their|of|and|or|is|are|be|by|to|in|on|that|such|[a-z]|[ivx]{2,4}|1?\\d|" +
    "software|code|source|materials?|work|library|program|project|files?|documentation|associated|" +
    "above|below|following|specific|express(?:ed)?|brief|gnu|lesser|general|public|license)$",
);

/** Where a text names its authors, each copy has other words. */
const PARTY = /^(?:copyright|holders?|owners?|authors?|contributors?|names?|organization|regents|isc|foundation|inc)$/;

/** The licensed thing. A copy may have another word for it, but not none. */
const SOFTWARE = /^(?:software|code|source|materials?|work|library|program|project)$/;

/** Stands in a known wording for all the names that a copy lists there. */
export const ANY_NAMES = "anynames";

const LONGEST_NAME = 16;

export interface Difference {
  /** Words of the known text that the copy lacks, and what it has in their place. */
  readonly missing: readonly string[];
  readonly added: readonly string[];
  /** The shared words on either side. `after` is empty at the end of the known text. */
  readonly before: string;
  readonly after: string;
}

/** `hasNames` when copies of the text put their own authors' names in it. */
export function isHarmless(difference: Difference, hasNames: boolean): boolean {
  const { before, after } = difference;
  if (difference.missing.join("") === difference.added.join("")) return true;
  if (before === "version") return false;
  const missing = difference.missing.filter((word) => !difference.added.some((other) => isSameWord(word, other)));
  const added = difference.added.filter((word) => !difference.missing.some((other) => isSameWord(word, other)));
  const changed = [...missing, ...added];
  if (missing.includes(ANY_NAMES)) {
    if (precedesPhrase(difference)) return false;
    return (
      missing.every((word) => word === ANY_NAMES || FILLER.test(word)) &&
      added.every((word) => word === "nor" || isName(word))
    );
  }
  if (changed.every((word) => FILLER.test(word))) return !narrowsGrant(difference, missing, added);
  if (changed.every((word) => FILLER.test(word) || PARTY.test(word)) && (hasNames || after === "")) return true;
  // With nothing after it, a difference is a text cut short.
  if (after === "" || !hasNames || Math.max(missing.length, added.length) > LONGEST_NAME) return false;
  if (LEGAL_TERMS.test(` ${missing.join(" ")} `) || !added.every(isName) || precedesPhrase(difference)) return false;
  // Words that replace nothing are a name only in the middle of a phrase.
  const isInPhrase = difference.missing.length > 0 || /^(?:the|of|by|and|or|nor)$/.test(before);
  return [before, ...difference.missing, ...(isInPhrase ? [after] : [])].some((word) => PARTY.test(word));
}

/** "This documentation" for "this software and documentation", or "binary forms" for "source and binary forms". */
function narrowsGrant({ before, after, added: all }: Difference, missing: readonly string[], added: readonly string[]) {
  const isJoined = (words: readonly string[]) => words.includes("and") || words.includes("or");
  const namesSoftware = (words: readonly string[]) => words.some((word) => SOFTWARE.test(word));
  if (added.includes("documentation") && !isJoined(added)) return true;
  const isBeforeRest = [...all, after].some((word) => /^(?:associated|documentation|binary)$/.test(word));
  if (isBeforeRest && isJoined(missing) && !isJoined(added)) return true;
  return isBeforeRest && namesSoftware(missing) && !namesSoftware([before, ...all]);
}

/** New words before "Neither the name of" are a sentence of their own, however near the names are. */
function precedesPhrase({ missing, added }: Difference): boolean {
  const isWord = (word: string) => !FILLER.test(word);
  const lead = missing.find(isWord) ?? "";
  return (!PARTY.test(lead) || lead.startsWith("name")) && added.includes(lead) && added.find(isWord) !== lead;
}

function isName(word: string): boolean {
  if (ALSO_A_NAME.test(word.charAt(0).toUpperCase() + word.slice(1))) return true;
  return !LEGAL_TERMS.test(` ${word} `) && (word === "free" || !RULE_WORD.test(word));
}

/** Equal but for a plural, a spelling or a slip of one letter. Short words have too many close neighbours. */
export function isSameWord(a: string, b: string): boolean {
  if (a === b) return true;
  if (Math.min(a.length, b.length) < 5 || Math.abs(a.length - b.length) > 1) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  // A first letter can turn a word into its opposite.
  if (same === 0) return false;
  return a.slice(same + (a.length >= b.length ? 1 : 0)) === b.slice(same + (b.length >= a.length ? 1 : 0));
}
