// The markers that git leaves in a file that it could not merge.
import type { Problem } from "./error.js";

const MARKER = /^(?:<{7,}|\|{7,}|={7,}|>{7,})(?: .*)?$/m;

/** The first conflict marker in `text`, whose lines end in LF. */
export function conflictProblem(text: string, file: string): Problem | undefined {
  const offset = text.search(MARKER);
  if (offset < 0) return undefined;
  return {
    message: "this line is a merge-conflict marker",
    at: { file, line: text.slice(0, offset).split("\n").length, column: 1 },
    hint: "Keep the lines you want, and delete the <<<<<<<, ======= and >>>>>>> lines.",
  };
}

/** The text as each branch had it, ours first. Empty when there is no conflict. */
export function splitConflict(text: string): string[] {
  if (!MARKER.test(text)) return [];
  const ours: string[] = [];
  const theirs: string[] = [];
  const sidesAfter: Record<string, string[][]> = { "<": [ours], "|": [], "=": [theirs], ">": [ours, theirs] };
  let sides = [ours, theirs];
  for (const line of text.split("\n")) {
    if (MARKER.test(line)) sides = sidesAfter[line.charAt(0)] ?? sides;
    else for (const side of sides) side.push(line);
  }
  return [ours.join("\n"), theirs.join("\n")];
}
