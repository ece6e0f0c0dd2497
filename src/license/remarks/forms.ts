// The forms that a sentence beside a licence may have. A sentence that has none of them is left to the user.
import { wordsOf } from "../words.js";
import { type Shape, shapeOf } from "./shape.js";
import { OTHER_PARTS, PARTS, PRODUCTS, VIEWS } from "./vocabulary.js";

/** Where a sentence stands, and what else the module has. */
export interface Setting {
  readonly ownNames: ReadonlySet<string>;
  /** The known texts of this file, of those beside it and of those that it points to. */
  readonly ids: readonly string[];
  /** Whether there is a second text, for the files that a sentence takes out of the first. */
  readonly hasSecondText: boolean;
  readonly pointsToText: boolean;
  isVendored(path: string): boolean;
  /** Whether a known text follows. A title or a description introduces one. */
  readonly introduces: boolean;
  /** The sentence above, in the same paragraph or a heading. */
  readonly above: string;
}

const LONGEST_SENTENCE = 600;

const any = (words: Iterable<string>) => `(?:${[...words].join("|")})`;
/** The parts of a form are written with a space after each word, as in a shape. */
const form = (source: string, flags = "") => new RegExp(source, flags);

const PART = any([...PARTS, ...OTHER_PARTS]);
const PRODUCT = any(["S", ...PRODUCTS]);
const SCOPE_WORD =
  "is|are|was|were|under|for|to|only|except|non|licens\\w+|terms|appl(?:y|ies)|cover\\w+|govern\\w+|see";
const GROUP = "(?:authors?|contributors?|team|developers|maintainers|project|inc|llc|ltd|corp|gmbh|co)";
/** A plain word may be part of a name, unless it goes on to say something about the licence. */
const IN_NAME = `(?:[NMPUDFLS]|(?!(?:${SCOPE_WORD}) )[a-z]+)`;
/** Names, with a word in small letters here and there: "van", a handle, or "the foo bar authors". */
const NAMES = `(?:N for (?:the )?(?=N)|${IN_NAME} |W (?![WT])|[WT] (?=(?:[NWS] )?${GROUP} ))`;

const COPYRIGHT = form(
  `(?<= )(?:(?<=^ )(?:[NSP] ){1,3}|(?<=^ )W )?copyright (?:(?:D |copyright |by )*W W (?:W )?(?=U|$))?${NAMES}*`,
  "g",
);
const MADE_BY =
  "(?:written|created|developed|maintained|designed|authored|contributed|inspired|copyrighted|made) (?:by|at)";
const TAKEN_FROM =
  "(?:based|derived|adapted|copied|ported|taken|borrow(?:s|ed)?|forked|extracted|translated|modified|imported|vendored|" +
  "code|software) (?:(?!for |to |only )[a-z]+ ){0,2}?(?:on|from)";
const CREDIT = form(
  `(?<= )(?:${MADE_BY}|${TAKEN_FROM}|thanks|(?:(?<=^ )by|authors?|contributors|maintainers)(?= [NMF])) ${NAMES}*`,
  "g",
);
/** "The lexer and the parser were", before a credit. */
const CREDITED = form(
  `^ (?:(?:[NWSP]|the|and|of|some|${PART}) ){1,8}(?=(?:(?:is|are|was|were|has been|have been) (?:[a-z]+ )?(?:${MADE_BY}|${TAKEN_FROM}|cribbed)|borrows? ))`,
);
/** A sentence about what others make of the software is a condition. */
const DERIVATIVE =
  /(?:based|derived|adapted|copied|taken|forked|modified) (?:on|from) (?:this|these|it|the (?:software|code|work|library|program) (?!of|at|in|by|from))/;

const NAMED_PART = form(
  `(?<= )(?:[NS] ){1,4}(?=(?:[PD] )*${PART} )|(?<= (?:of|by|from) (?:the )?)(?:[NS] )+(?!licens|terms)|(?<=${PART} of |^ license for )[NW] |(?<=(?:^| of| in) the )W (?=(?:package|library|module|project) )`,
  "g",
);
const NAMED_SUBJECT = /^ (?:the )?(?:(?:N ){1,3}|[WS] )(?=(?:D )?(?:is|uses) )/;
const DESCRIBED_PART = form(
  `(?<= )(?:[NWS] ){1,3}(?=${PART} )|(?<= (?:applies|except|only|non) (?:the )?)(?:N )+`,
  "g",
);
const REFERS_TO_TEXT = / (?:L|following|follows|below|above) | (?:this|these) (?:license|terms) /;
/** The sentence gives the text to some files, some versions or some users, or gives others other terms. */
const NARROWS = form(
  [
    " (?:only|except|non) ",
    " (?:other|another|separate|different|own|respective) (?:[a-z]+ ){0,2}(?:licenses?|terms) ",
    " (?:applies|apply|covers) (?:.* )?(?:version|open source|modified) ",
    " (?:modifications|changes|contributions|distribution|derivative work|modified \\w+) (?:is|are) ",
    " (?:was|were) (?:.* )?(?:licensed?|under) ",
  ].join("|"),
);
const ONLY_OTHER_PARTS = form(
  `^(?!.* (?:${any(PARTS.filter((part) => /^(?:code|source|software|library)/.test(part)))}) (?:[a-zP]+ ){0,3}and | .*and (?:the |its )?(?:source|code|software) ).* ${any(OTHER_PARTS)} `,
);

const TOPIC = `(?:[NWSTPDU]|non|(?!(?:${SCOPE_WORD}|the|an?|this|these|it|has|have|copyright\\w*) )[a-z]+)`;
const LINK_WORD = "(?:for|of|in|on|with|from|that|which|to|written|based)";
const TOPICS = `(?:(?:${TOPIC}|for|to|the|an?) ){0,16}`;
const DESCRIPTION = `(?:(?:the|an?) )?(?:${TOPIC} ){0,6}(?:${PRODUCT}|(?:for|in) go) (?:[PD] )*(?:${LINK_WORD} ${TOPICS})?`;
const BARE_DESCRIPTION = form(
  `^ (?:(?:package )?(?:[NWSP] ){1,3}(?:is (?=an? |the )|contains |W (?=an? )))?${DESCRIPTION}$`,
);
const SUBTITLE = form(`^(?! for | T \\S+ $|.* [WT] (?:an?|the) ) ${TOPICS}$`);
const TITLED = /^(.{1,60}?)(?: [-–—]+|[:–—]) (.+)$/;
const TITLE = /^ (?:the |original |go )?(?:[NW] |(?:N )*P (?:[NP] )*)(?:D )?$/;
const HEADING = form(`^ (?:(?:[NWSPD]|for|the|and|${PART}) ){1,5}$`);
const MORE_NAMES = form(`^ (?!.* for )(?:W U |${IN_NAME} ){1,40}$`);
const CHANGE = form(`^ (?:(?![XMT] |licens|terms|only|except)\\S+ ){1,14}$`);

/** Whether the sentence is plainly a copyright line, a credit, a scope, a title or a description. */
export function isExplained(sentence: string, setting: Setting): boolean {
  if (sentence.length > LONGEST_SENTENCE) return false;
  const shape = shapeOf(sentence, setting.ownNames);
  return (
    isStatement(shape, setting) ||
    continuesAbove(sentence, shape, setting) ||
    (setting.introduces && isIntroduction(sentence, shape, setting)) ||
    isViewsDisclaimer(sentence)
  );
}

/** A copyright line, a credit or a scope: once the names are out, only plain words are left. */
function isStatement({ words, named, excepted }: Shape, setting: Setting): boolean {
  if (DERIVATIVE.test(words)) return false;
  let rest = words.replace(CREDITED, " ").replace(COPYRIGHT, "").replace(CREDIT, "");
  if (words.split(" W").length > rest.split(" W").length + 4) return false;
  // A holder may be called MIT or Apache.
  if (rest.includes(" L ") && !named.every((family) => setting.ids.some((id) => family.test(id)))) return false;
  const refersToText = REFERS_TO_TEXT.test(rest);
  if (refersToText) rest = rest.replace(NAMED_SUBJECT, " ");
  rest = rest.replace(NAMED_PART, "");
  if (setting.hasSecondText) rest = rest.replace(DESCRIBED_PART, "");
  if (/[NWSTMFX]| to /.test(rest)) return false;

  // Terms that lie elsewhere must be at hand.
  const isElsewhere =
    / terms | a license (?:.* )?U | [UP] (?:.* )?(?:applies|governs) | (?:under|governed by) (?:(?:the|license|in|at) )*[UP] /.test(
      rest,
    );
  if (isElsewhere && !refersToText && !setting.pointsToText && !/^ (?:license )?terms $/.test(rest)) return false;
  if (setting.hasSecondText) return true;
  const left = / except (.*)/.exec(words)?.[1] ?? "";
  const isAllPaths = left.match(/\b(?:P|docs|code|core|main|source|software|library)\b/g)?.length === excepted.length;
  const isHarmless = isAllPaths && !excepted.some(setting.isVendored) && !/ (?:only|non) /.test(rest);
  return (
    (isHarmless || !NARROWS.test(rest)) && !ONLY_OTHER_PARTS.test(isHarmless ? words.replace(/except .*/, "") : words)
  );
}

/** More holders below a copyright line, or an item below "Changes:". */
function continuesAbove(sentence: string, { words }: Shape, { above }: Setting): boolean {
  if (/^(?:changes|modifications)\b.{0,30}:$/i.test(above)) return /^\w+ed\b/.test(sentence) && CHANGE.test(words);
  const isSigned = / [UD] /.test(words) && !/ [WM] /.test(words);
  return (isSigned || /copyright|©|\(c\)|@|:$/i.test(above)) && !/^ [^NPUD]*F /.test(words) && MORE_NAMES.test(words);
}

function isIntroduction(sentence: string, { words }: Shape, { ownNames, hasSecondText, above }: Setting): boolean {
  if (sentence.endsWith(":")) return hasSecondText && HEADING.test(words);
  const isTitle = above === "" && !/[.!]$/.test(sentence);
  if (isTitle && (TITLE.test(words) || (hasSecondText && HEADING.test(words)))) return true;
  if (BARE_DESCRIPTION.test(words)) return true;
  const [name, subtitle] = (TITLED.exec(sentence)?.slice(1) ?? []).map((part) => shapeOf(part, ownNames).words);
  if (name === undefined || subtitle === undefined || !(TITLE.test(name) || BARE_DESCRIPTION.test(name))) return false;
  // After a colon, only the module's own name makes free words a description.
  const isName = name.includes("P") || !/^[^:]*: /.test(sentence);
  return BARE_DESCRIPTION.test(subtitle) || (isName && SUBTITLE.test(subtitle));
}

function isViewsDisclaimer(sentence: string): boolean {
  if (!VIEWS.test(wordsOf(sentence.toLowerCase()))) return false;
  return MORE_NAMES.test(shapeOf(sentence.replace(/^.*?implied,? of/i, ""), new Set()).words);
}
