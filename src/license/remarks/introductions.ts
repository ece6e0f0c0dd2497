// Titles, headings and one-line descriptions. Their words are free, so they must be noun phrases without a rule word.
import { anyOf, PART, SCOPE_WORD } from "./grammar.js";
import { shapeOf } from "./shape.js";
import { PRODUCTS } from "./vocabulary.js";

const TOPIC = `(?:[NWSTPDU]|non|(?!(?:${SCOPE_WORD}|the|an?|this|these|it|has|have|copyright\\w*) )[a-z]+)`;
const TOPICS = `(?:(?:${TOPIC}|for|to|the|an?) ){0,16}`;
const PRODUCT = anyOf(["S", "(?:for|in) go(?: [WS])?", ...PRODUCTS]);
const LINK_WORD = "(?:for|of|in|on|with|from|that|which|to|written|based)";

/** "Foo is", "Package foo implements". */
const SUBJECT = "(?:package )?(?:[NWSP] ){1,3}(?:is (?=an? |the )|contains |W (?=an? ))";
/** "A small library for parsing". */
const DESCRIPTION = new RegExp(
  `^ (?:${SUBJECT})?(?:(?:the|an?) )?(?:${TOPIC} ){0,6}${PRODUCT} (?:[PD] )*(?:${LINK_WORD} ${TOPICS})?$`,
);
/** Any words after the project's name, but not "for hobbyists", "evaluation copy" or a verb with its object. */
const SUBTITLE = new RegExp(`^(?! for | T \\S+ $|.* [WT] (?:an?|the) ) ${TOPICS}$`);
const TITLED = /^(.{1,60}?)(?: [-–—]+|[:–—]) (.+)$/;
const TITLE = /^ (?:the |original |go )?(?:[NW] |(?:N )*P (?:[NP] )*)(?:D )?$/;
/** Names a component, which only makes sense where there are several texts. */
const HEADING = new RegExp(`^ (?:(?:[NWSPD]|for|the|and|${PART}) ){1,5}$`);

export function isHeading(words: string): boolean {
  return HEADING.test(words);
}

export function isTitle(words: string): boolean {
  return TITLE.test(words);
}

export function isDescription(sentence: string, words: string, ownNames: ReadonlySet<string>): boolean {
  if (DESCRIPTION.test(words)) return true;
  const [name, subtitle] = (TITLED.exec(sentence)?.slice(1) ?? []).map((part) => shapeOf(part, ownNames).words);
  if (name === undefined || subtitle === undefined || !(TITLE.test(name) || DESCRIPTION.test(name))) return false;
  // After a colon, only the module's own name makes free words a description.
  const isName = name.includes("P") || !/^[^:]*: /.test(sentence);
  return DESCRIPTION.test(subtitle) || (isName && SUBTITLE.test(subtitle));
}
