// Control characters drive terminals, and direction overrides make text read as what it is not.
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** One line with everything that a terminal would obey spelled out, in escapes that are valid in JSON too. */
export function printable(line: string): string {
  return line.replace(UNSAFE, (character) =>
    character === "\t" ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join("\n");
}
