// Copyright lines, credits and scopes. Once the names are taken out of one, only plain words are left.
import { anyOf, IN_NAME, PART } from "./grammar.js";
import type { Shape } from "./shape.js";
import { OTHER_PARTS } from "./vocabulary.js";

/** What the module has, beside the sentence. */
export interface ModuleFacts {
  /** The known texts of this file, of those beside it and of those that it points to. */
  readonly ids: readonly string[];
  /** Whether there is a second text, for the files that a sentence takes out of the first. */
  readonly hasSecondText: boolean;
  readonly pointsToText: boolean;
  isVendored(path: string): boolean;
}

const GROUP = "(?:authors?|contributors?|team|developers|maintainers|project|inc|llc|ltd|corp|gmbh|co)";
/** Names, with a word in small letters here and there: "van", a handle, or "the foo bar authors". */
const NAMES = `(?:N for (?:the )?(?=N)|${IN_NAME} |W (?![WT])|[WT] (?=(?:[NWS] )?${GROUP} ))*`;
const NAME_IN_SMALL_LETTERS = "(?:D |copyright |by )*W W (?:W )?(?=U|$)";
const MOST_SMALL_NAMES = 4;

const COPYRIGHT = new RegExp(
  `(?<= )(?:(?<=^ )(?:(?:[NSP] ){1,3}(?:data )?|W ))?copyright (?:${NAME_IN_SMALL_LETTERS})?${NAMES}`,
  "g",
);
/** These licences are named after their holders. */
const HOLDERS = ["MIT", "Apache-2.0", "ISC"];

const ORIGIN = anyOf([
  "(?:ported|written|created|developed|maintained|designed|authored|contributed|inspired|copyrighted|made) (?:by|at)",
  "(?:based|derived|adapted|copied|ported|taken|borrow(?:s|ed)?|forked|extracted|translated|modified|imported|" +
    "vendored|code|software) (?:(?!for |to |only )[a-z]+ ){0,2}?(?:on|from)",
]);
const CREDIT = new RegExp(
  `(?<= )(?:${ORIGIN}|thanks|(?:(?<=^ )by|authors?|contributors|maintainers)(?= [NMF])) ${NAMES}`,
  "g",
);
/** "The lexer and the parser", before a credit. */
const CREDITED = new RegExp(
  `^ (?:(?:[NWSP]|the|and|of|some|${PART}) ){1,8}` +
    `(?=(?:is|are|was|were|ha(?:s|ve) been) (?:[a-z]+ )?(?:${ORIGIN}|cribbed)|borrows? )`,
);

/** The places of a scope that hold a name: "the Foo files", "part of Foo", "files of foo", "the foo package". */
const NAMED_PART = new RegExp(
  anyOf([
    `(?<= )(?:[NS] ){1,4}(?=(?:[PD] )*${PART} )`,
    "(?<= (?:of|by|from) (?:the )?)(?:[NS] )+",
    `(?<=${PART} of |^ license for )[NW] `,
    "(?<=(?:^| of| in) the )W (?=(?:package|library|module|project) )",
  ]),
  "g",
);
const NAMED_SUBJECT = /^ (?:the )?(?:(?:N ){1,3}|[WS] )(?=(?:D )?(?:is|uses) )/;
/** Free words pick out some of the files: "the assembly portions", "applies to Foo". */
const DESCRIBED_PART = new RegExp(
  `(?<= )(?:[NWS] ){1,3}(?=${PART} )|(?<= (?:applies|except|only|non) (?:the )?)(?:N )+`,
  "g",
);

const REFERS_TO_TEXT = / (?:L|following|follows|below|above) | (?:this|these) (?:license|terms) /;

/** A sentence about what others make of the software is a condition, and "the Acme License" is no known text. */
const OWN_TERMS = new RegExp(
  anyOf([
    "(?:based|derived|adapted|copied|taken|forked|modified) (?:on|from) " +
      "(?:this|these|it|the (?:software|code|work|library|program) (?!of|at|in|by|from))",
    " [NW] (?:D )?(?:licenses?|terms) (?!(?:at|in) )",
  ]),
);
const TERMS_ELSEWHERE = new RegExp(
  anyOf([
    "(?<!^|^ license) terms ",
    " a license (?:.* )?U ",
    " [UP] (?:.* )?(?:applies|governs) ",
    " (?:under|governed by) (?:(?:the|license|in|at) )*[UP] ",
  ]),
);
/** The sentence gives the text to some files, versions or users only. */
const NARROWS = new RegExp(
  anyOf([
    " (?:only|except|non) ",
    " (?:other|another|separate|different|own|respective) (?:[a-z]+ ){0,2}(?:licenses?|terms) ",
    " (?:applies|apply|covers) (?:.* )?(?:version|open source|modified) ",
    " (?:modifications|changes|contributions|distribution|derivative work|modified \\w+) (?:is|are) ",
    " (?:was|were) (?:.* )?(?:licensed?|under) ",
  ]),
);
const OTHER_PART = new RegExp(`(?<! see (?:the )?(?:file )?)\\b${anyOf(OTHER_PARTS)} `);
const CODE_TOO =
  / (?:code|sources?|software|library) (?:[a-zP]+ ){0,3}and | and (?:the |its )?(?:source|code|software) /;

export function isStatement(shape: Shape, module: ModuleFacts): boolean {
  const { words, named } = shape;
  if (OWN_TERMS.test(words)) return false;
  const withoutHolders = words.replace(CREDITED, " ").replace(COPYRIGHT, "");
  const ids = withoutHolders.includes(" L ") ? module.ids : [...module.ids, ...HOLDERS];
  if (!named.every((family) => ids.some((id) => family.test(id)))) return false;

  let rest = withoutHolders.replace(CREDIT, "");
  if (words.split(" W").length > rest.split(" W").length + MOST_SMALL_NAMES) return false;
  const refersToText = REFERS_TO_TEXT.test(rest);
  if (refersToText) rest = rest.replace(NAMED_SUBJECT, " ");
  rest = rest.replace(NAMED_PART, "");
  if (module.hasSecondText) rest = rest.replace(DESCRIBED_PART, "");
  if (/[NWSTMFX]| to /.test(rest)) return false;
  if (TERMS_ELSEWHERE.test(rest) && !refersToText && !module.pointsToText) return false;
  if (module.hasSecondText) return true;

  const scope = exceptsNothingVendored(shape, module) ? rest.replace(/except .*/, "") : rest;
  return !NARROWS.test(scope) && (!OTHER_PART.test(scope) || CODE_TOO.test(scope));
}

function exceptsNothingVendored({ words, excepted }: Shape, { isVendored }: ModuleFacts): boolean {
  const things = / except (.*)/.exec(words)?.[1]?.match(/\b(?:P|docs|code|core|main|source|software|library)\b/g);
  return things?.length === excepted.length && !excepted.some(isVendored);
}
