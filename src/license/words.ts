// Texts are compared by their words, so that case, wrapping, punctuation, markup and links make no difference.

export interface Prose {
  readonly original: string;
  /** In lower case, with spaces for links and HTML. Each character keeps its offset. */
  readonly text: string;
  /**
   * The words of `text`, with one space before and after each: " like this ". A place in it is the offset of a space.
   * A string and not a list, because searching and comparing strings is native code, and fast from the first call.
   */
  readonly words: string;
}

/** Every script counts, so that a sentence in another one cannot hide. The gaps are punctuation blocks. */
export const LETTERS = "a-z\\u00c0-\\u1fff\\u3040-\\ud7ff\\ufb00-\\ufdff";

/** All that lies between words, but for a lone space. */
const SEPARATOR = new RegExp(`[^0-9${LETTERS}]{2,}|[^ 0-9${LETTERS}]`, "g");
const LINK = /https?:\/\/[^\s<>)\]"]*|@[a-z0-9-]+\.[a-z0-9.-]+/g;
const HTML = /<\/?(?:a|b|br|div|em|h\d|i|li|ol|p|pre|strong|ul)(?: href=[^<>\n]*)?\/?>|&[a-z]+;/g;

export function toProse(original: string): Prose {
  const blank = (match: string) => " ".repeat(match.length);
  const text = original
    .replaceAll("İ", "I")
    .toLowerCase()
    .replace(LINK, blank)
    .replace(HTML, blank)
    .replace(/n['’]t\b/g, " no")
    .replaceAll("licenc", "licens");
  return { original, text, words: wordsOf(text) };
}

/** `text` is that of some prose, or a part of it. */
export function wordsOf(text: string): string {
  return ` ${text} `.replace(SEPARATOR, " ");
}

/** At most `limit` words, from `place` on. */
export function listWords(words: string, place: number, limit: number): string[] {
  return place + 1 < words.length ? words.slice(place + 1, -1).split(" ", limit) : [];
}

/** How far it is from the place before `list` to the place after it. */
export function lengthOf(list: readonly string[]): number {
  return list.join(" ").length + Math.sign(list.length);
}

/** Turns places in `words`, asked for in rising order, into offsets in `text`. */
export function textOffsets({ text, words }: Prose): (place: number) => number {
  let inWords = 0;
  let inText = -1;
  return (place) => {
    if (place === 0) return 0;
    if (place === words.length - 1) return text.length;
    // Both hold the same letters in the same order, so the nth match in one is the nth in the other.
    const word = words.slice(place + 1, words.indexOf(" ", place + 1));
    while (inWords <= place) {
      inWords = words.indexOf(word, inWords + 1);
      inText = text.indexOf(word, inText + 1);
    }
    return inText;
  };
}
