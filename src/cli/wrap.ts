const LEAD = /^( *)((?:error|warning|hint): |[+~-] )?/;

/** A word with the spaces before it. Quoted text is one, so that a command can be pasted, and "#" joins the next. */
const WORD = /( *)((?:`[^`]*`|"[^"]*"|# |[^ ])+)/g;

/** Breaks a line between words, where a terminal would break it inside one. The later lines are indented. */
export function wrap(line: string, columns: number): string[] {
  if (line.length <= columns) return [line];
  const [lead = "", margin = "", label = "  "] = LEAD.exec(line) ?? [];
  const indent = " ".repeat(margin.length + label.length);
  const lines: string[] = [];
  let current = lead;
  for (const [, gap = "", word = ""] of line.slice(lead.length).matchAll(WORD)) {
    if (current === lead || current.length + gap.length + word.length <= columns) {
      current += gap + word;
    } else {
      lines.push(current);
      current = indent + word;
    }
  }
  return [...lines, current];
}
