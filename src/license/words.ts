/** A text as its words, so that case, wrapping, punctuation, markup and links make no difference. */
export interface Words {
  /** In lower case, without links. */
  readonly text: string;
  readonly list: readonly string[];
  /** Where each word starts in `text`. */
  readonly offsets: readonly number[];
}

const MARKUP = /https?:\/\/[^\s<>)\]"]*|<\/?(?:a|b|br|div|em|h\d|i|li|ol|p|pre|strong|ul)(?: [^<>\n]*)?\/?>|&[a-z]+;/g;

export function splitWords(original: string): Words {
  const text = original.toLowerCase().replace(MARKUP, " ").replaceAll("licenc", "licens");
  const list: string[] = [];
  const offsets: number[] = [];
  // Letters of every script count, so that a sentence in another one cannot hide. The gaps are punctuation blocks.
  const word = /[a-z0-9\u00c0-\u1fff\u3040-\ud7ff\ufb00-\ufdff]+/g;
  for (let found = word.exec(text); found !== null; found = word.exec(text)) {
    list.push(found[0]);
    offsets.push(found.index);
  }
  return { text, list, offsets };
}
