// The forms that a sentence beside a licence may have. A sentence that has none of them is left to the user.
import { wordsOf } from "../words.js";
import { IN_NAME } from "./grammar.js";
import { isDescription, isHeading, isTitle } from "./introductions.js";
import { shapeOf } from "./shape.js";
import { isStatement, type ModuleFacts } from "./statements.js";
import { VIEWS } from "./vocabulary.js";

export interface FileFacts extends ModuleFacts {
  /** The words of the module's path, in lower case. */
  readonly ownNames: ReadonlySet<string>;
}

export interface SentencePlace {
  /** Whether a known text follows. A title or a description introduces one. */
  readonly introduces: boolean;
  /** What it may continue: a list of holders, a list of changes, or just its paragraph. */
  readonly after: "holders" | "changes" | "sentence" | undefined;
}

const LONGEST_SENTENCE = 600;

/** Names, with no more than a few plain words between them. */
const HOLDERS = new RegExp(`^ (?![^NPUD]*F |(?:.* )?(?:[a-z]+ ){4})(?:W U |${IN_NAME} ){1,40}$`);
const CHANGE = /^ (?:(?![XMT] |licens|terms|only|except)\S+ ){1,14}$/;

/** Whether the sentence is plainly a copyright line, a credit, a scope, a title or a description. */
export function isExplained(sentence: string, file: FileFacts, { introduces, after }: SentencePlace): boolean {
  if (sentence.length > LONGEST_SENTENCE) return false;
  const shape = shapeOf(sentence, file.ownNames);
  const { words, named } = shape;
  if (isStatement(shape, file) || isViewsDisclaimer(sentence)) return true;
  if (named.length > 0) return false;

  const isSigned = (words.includes(" U ") || /^\W*\d{4}\b/.test(sentence)) && !words.includes(" M ");
  if ((after === "holders" || isSigned) && HOLDERS.test(words)) return true;
  if (after === "changes" && /^\w+ed\b/.test(sentence)) return CHANGE.test(words);
  if (!introduces) return false;

  const isComponent = file.hasSecondText && isHeading(words);
  if (sentence.endsWith(":")) return isComponent;
  if (after === undefined && !/[.!]$/.test(sentence) && (isComponent || isTitle(words))) return true;
  return isDescription(sentence, words, file.ownNames);
}

function isViewsDisclaimer(sentence: string): boolean {
  if (!VIEWS.test(wordsOf(sentence.toLowerCase()))) return false;
  return HOLDERS.test(shapeOf(sentence.replace(/^.*?implied,? of/i, ""), new Set()).words);
}
