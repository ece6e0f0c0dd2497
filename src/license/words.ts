/** A text as its words, so that case, wrapping, punctuation, markup and links make no difference. */
export interface Words {
  /** In lower case, without links. */
  readonly text: string;
  readonly list: readonly string[];
}

/** Letters of every script count, so that a sentence in another one cannot hide. The gaps are punctuation blocks. */
const WORD = /[a-z0-9\u00c0-\u1fff\u3040-\ud7ff\ufb00-\ufdff]+/g;
const LINK = /https?:\/\/[^\s<>)\]"]*|@[a-z0-9-]+\.[a-z0-9.-]+/g;
const HTML = /<\/?(?:a|b|br|div|em|h\d|i|li|ol|p|pre|strong|ul)(?: href=[^<>\n]*)?\/?>|&[a-z]+;/g;

export function splitWords(original: string): Words {
  const text = original
    .toLowerCase()
    .replace(LINK, " ")
    .replace(HTML, " ")
    .replace(/n['’]t\b/g, " not")
    .replaceAll("licenc", "licens");
  return { text, list: text.match(WORD) ?? [] };
}

/** Where each word starts in `text`. */
export function wordOffsets({ text, list }: Words): Uint32Array {
  const offsets = new Uint32Array(list.length);
  for (let index = 0, end = 0; index < list.length; index++) {
    const word = list[index] as string;
    const offset = text.indexOf(word, end);
    offsets[index] = offset;
    end = offset + word.length;
  }
  return offsets;
}
