// Which differences from a known text leave its meaning alone.

/** Words that grant, demand or forbid. Text that has one is terms, not a title, a name or a remark. */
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
    "brief|gnu|lesser|general|public|license)$",
);

/** Where a text names its authors, each copy has other words. */
const PARTY = /^(?:copyright|holders?|owners?|authors?|contributors?|names?|organization|regents|isc|foundation|inc)$/;

const LONGEST_NAME = 16;

export interface Difference {
  /** Words of the known text that the copy lacks, and what it has in their place. */
  readonly missing: readonly string[];
  readonly added: readonly string[];
  /** The shared words on either side. `after` is empty at the end of the known text. */
  readonly before: string;
  readonly after: string;
}

export function isHarmless(difference: Difference): boolean {
  const { before, after } = difference;
  if (difference.missing.join("") === difference.added.join("")) return true;
  if (before === "version") return false;
  const missing = difference.missing.filter((word) => !difference.added.some((other) => isSameWord(word, other)));
  const added = difference.added.filter((word) => !difference.missing.some((other) => isSameWord(word, other)));
  const changed = [...missing, ...added];
  if (changed.every((word) => FILLER.test(word))) return true;
  // With nothing after it, a difference is a text cut short, unless only a name is lost.
  if (after === "") return changed.every((word) => FILLER.test(word) || PARTY.test(word));
  if (Math.max(missing.length, added.length) > LONGEST_NAME || LEGAL_TERMS.test(` ${changed.join(" ")} `)) return false;
  return [before, ...difference.missing, after].some((word) => PARTY.test(word));
}

/** Equal but for a plural, a spelling or a slip of one letter. Short words have too many close neighbours. */
function isSameWord(a: string, b: string): boolean {
  if (a === b) return true;
  if (Math.min(a.length, b.length) < 5 || Math.abs(a.length - b.length) > 1) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  // A first letter can turn a word into its opposite.
  if (same === 0) return false;
  return a.slice(same + (a.length >= b.length ? 1 : 0)) === b.slice(same + (b.length >= a.length ? 1 : 0));
}
