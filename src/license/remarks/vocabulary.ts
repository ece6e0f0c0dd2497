// The words in which people give credit and say which files have which licence.

const list = (...lines: string[]) => lines.join(" ").split(" ");

/** What a licence can apply to. */
export const PARTS = list(
  "file files code source sources software library libraries project package packages module modules repository repo",
  "directory directories subdirectory subdirectories folder folders portion portions part parts bits component",
  "components subcomponents work content contents distribution implementation program product everything dependencies",
);

/** Parts that are not compiled. A licence for these alone is none for the code. */
export const OTHER_PARTS = list(
  "documentation docs doc examples example tests images logo logos artwork assets manual",
);

/** No sentence of these words alone forbids or demands anything: they hold no negation, modal, person or purpose. */
export const PLAIN_WORDS: ReadonlySet<string> = new Set([
  ...PARTS,
  ...OTHER_PARTS,
  ...list(
    "the a an this these that those its their it they which of and or in on at by from with under as for",
    "is are was were has have been being all each every some most both either other others another rest remaining",
    "remainder bulk majority entire whole one two three four several various following follows below above here herein",
    "thus still too over otherwise please see refer found located available full text texts details information more",
    "license licenses licensed licensing terms copyright copyrights copyrighted notice notices attribution",
    "attributions covered covers governed governs released distributed published made applies apply reproduced",
    "included includes include contains contain bundles bundled listed shown given uses carries carry maintains",
    "retains retain keeps remains remain original originally own respective separate different dual style version",
    "clause third party open associated accompanying generated root main core go home starting",
    "author authors contributor contributors holder holders owner owners maintainers developers team affiliates",
    "present inc llc ltd corp gmbh co fork modifications extensions changes newer",
    "written created developed maintained designed authored contributed based derived adapted copied ported taken",
    "borrowed borrow borrows forked extracted translated modified cribbed reused inspired imported vendored thanks",
    "heavily partly partially largely loosely mainly additionally protected material data artifact derivative such",
    "contributions homepage reference list official complete extended begin end spdx short identifier",
    "name names et al aka font faq",
    "january february march april june july august september october november december",
  ),
]);

/** The nouns by which a description says what the software is. */
export const PRODUCTS: ReadonlySet<string> = new Set(
  list(
    "library libraries package module framework toolkit tool tools helper helpers utility utilities support client",
    "server implementation binding bindings wrapper driver parser encoder decoder engine api sdk port plugin",
    "middleware router logger cache generator compiler interpreter runtime functions primitives collection go golang",
  ),
);

/**
 * The words that turn a name or a description into a rule. English has only so many modals, negations, conditions and
 * pronouns; the rest are words for using software.
 */
export const RULE_WORD = new RegExp(
  "^(?:may|must|shall|should|can|cannot|could|might|will|would|needs?|do|does|be|ought|" +
    "no|not|nor|neither|never|none|nobody|only|solely|exclusively|just|strictly|" +
    "if|unless|until|when|whenever|while|provided|without|except|but|before|after|within|outside|" +
    "you|your|we|us|our|me|my|who|whoever|anyone|anybody|everyone|" +
    "use|used|using|usage|users?|purposes?|rights?|free|sell|selling|sold|resell|resale|sale|profit|nonprofit|" +
    "(?:non)?commercial(?:ly)?|proprietary|confidential|personal|private|educational|academic|military|evil|" +
    "permitted|allowed|disallowed|prohibited|forbidden|restricted|limited|required|granted|banned|reserved|hereby|" +
    "(?:requir|expir|terminat|revok)es|(?:prohibit|forbid|restrict|void)s|shareware|freeware|" +
    "warning|important|attention|caution|caveat|addendum|rider|intended|edition|eula|licensees?|competitors?|fees?|pay|paid|paying|costs|members|customers?|employees|subscribers|students)$",
);

/** Rule words that are names too, when they have a capital. */
export const ALSO_A_NAME = /^(?:May|Will|Can|Do|You|Us|US|My|Just|Limited|LIMITED|Private)$/;

/** Set phrases, in the order in which they are replaced by plain words. */
export const SET_PHRASES: readonly (readonly [RegExp, string])[] = [
  [/\b(?:all|some) rights? reserved\b(?=\W*$|\s*[.,])|\bdo not edit\b/gi, ""],
  [
    /\b(?:unless|except(?: as| where| when| if)?) (?:(?:explicitly|expressly) )?otherwise (?:noted|stated|specified|indicated|marked)\b/gi,
    "",
  ],
  [
    /\b(?:unless|except|where) (?:\w+ ){0,5}?(?:noted|documented|described|stated|states|says|specified|indicated|marked)(?: otherwise)?\b/gi,
    "",
  ],
  [/\byou may not use (?:this|these) \w+ except in compliance with the licen[cs]e\b/gi, ""],
  [/\byou may obtain a copy of the licen[cs]e at\b/gi, ""],
  [/\bat your (?:option|choice)\b|\byou (?:may|can) choose (?:either|between)\b/gi, "either"],
  [/\b(?:your )?use of (?=(?:this|the) (?:source code|software|code)\b.{0,30} is (?:governed by|subject to) )/gi, ""],
  [/\bsubject to(?= the (?:following|terms))/gi, "under"],
  [/\baccording to\b|\byou may use(?= (?:this|the|it) (?:\w+ )?under\b)/gi, "under"],
  [/\bfree software(?=\W+(?:released|licen|distributed|under))/gi, "software"],
  [/\bSPDX-FileCopyrightText:/g, "copyright"],
  [
    /^(?:please )?note(?: that|:| -|$)|(?<=\blicen[cs]e) agreement\b(?= *(?:\(|$))|\b(?:van|von|de) (?:de[rn]|la)\b/gi,
    "",
  ],
  [/\b(?:easy|simple|ready)[- ]to[- ]use\b/gi, "easy"],
  [/\bthe same licen[cs]e(?= applies| as)/gi, "this license"],
  [/\bnot (?:listed|mentioned) (?:below|above|here)\b/gi, "other"],
  [/\bwith reserved font(?: names?)?\b/gi, "copyright"],
  [/\bport(?= (?:by|of)\b)/gi, "ported"],
  [/\bterms and conditions\b/gi, "terms"],
  [/\b(?:can|may) be found\b|\bset (?:forth|out)\b/gi, "found"],
  [/\b(?:licen[cs]ed|licen[cs]es this file) to you\b|\b(?:provided|offered)(?= under)/gi, "licensed"],
  [/\b(?:licen[cs]ed to the apache software foundation .{0,30} contributor licen[cs]e agreements)\b/gi, ""],
  [/\badditional (?:information regarding )?copyright(?: ownership)?\b/gi, "copyright"],
  [
    /\b(?:a )?cop(?:y|ies) of(?= (?:the|this|that|its) .{0,20}licen)|\balso(?= (?:available|reproduced|included|contains|includes))/gi,
    "",
  ],
  [/\b(port|ported|translated|refer|thanks|applies|apply)( only)? to\b/gi, "$1$2"],
  [
    /\bwhen(?= the \w+ was (?:ported|forked|copied))|\b(?:in)?to the public domain\b|\bopen source initiative\b|\bOSI\b/gi,
    "",
  ],
  [/\b(?:with )?(?:the )?LLVM[- ]exceptions?(?: to)?\b|\bfree software(?= foundation)|\band\/or\b/gi, ""],
  [/\(c\)|©/gi, " copyright "],
  [/\b(?:with the exception of|except(?: for)?|other than|apart from|excluding)\b/gi, "except"],
];

/** BSD's closing disclaimer, which takes nothing from the grant. */
export const VIEWS = new RegExp(
  "^ the views and conclusions contained in the software and documentation are those of the authors and should not be " +
    "interpreted as representing official policies either expressed or implied of ",
);
