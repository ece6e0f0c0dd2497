// Cuts free text into the units that are judged one by one: sentences, titles and the items of lists.

const DECORATION = /^(?:[\s#>*/;|=~_+•·-]+(?=\s|$)|\s*[#>•]+|\s*[-=*_~]{3,})+|(?:\s[#*/|]+|[-=*_~#]{3,})\s*$/g;
const BULLET = /^\s*(?:[-*+•]|\d+[.)])\s/;
const OPENS_COPYRIGHT = /^(?:portions\s+)?(?:copyright\s*(?:\(c\)|©|\d)|\(c\)|©)/i;
const OPEN_ENDED = /(?:[,&(]|\b(?:the|an?|of|and|or|by|under|from|in|to|for|is|are|with|see))$/i;
/** An initial or a title ends no sentence. */
const SENTENCE_END = /(?<=[.!?;。])(?<!\b(?:[A-Za-z]|Dr|Mr|Ms|Mrs|Prof|St|Jr|e\.g|v\d)\.)\s+(?=[^a-z\d\s<(&])/;
const WRAPPED_LINE = 55;
const LONGEST_LINE = 2000;

export function paragraphsOf(text: string): string[] {
  return text
    .replace(/\r\n?/g, "\n")
    .split(/\n(?:[ \t#>*/;.]{0,20}\n)+/)
    .filter((paragraph) => /[\p{L}]/u.test(paragraph));
}

export function sentencesOf(paragraph: string): string[] {
  const units: string[] = [];
  let above = "";
  for (const raw of paragraph.split("\n")) {
    const line = raw.length > LONGEST_LINE ? raw : raw.replace(DECORATION, "").trim();
    if (above !== "" && line !== "" && continues(above, line, raw)) units.push(`${units.pop()} ${line}`);
    else if (line !== "") units.push(line);
    above = line;
  }
  return units.flatMap((unit) => unit.replace(/\s+/g, " ").split(SENTENCE_END));
}

/** Whether the line break is only wrapping. */
function continues(above: string, line: string, raw: string): boolean {
  if (OPEN_ENDED.test(above.slice(-8))) return true;
  if (OPENS_COPYRIGHT.test(line) || /[.:]$/.test(above)) return false;
  if (/^[a-z]+\b(?![.:/_-]\S)/.test(line)) return true;
  return above.length >= WRAPPED_LINE && !OPENS_COPYRIGHT.test(above) && !BULLET.test(raw);
}
