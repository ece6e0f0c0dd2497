import type { ModuleReview } from "./module-review.js";
import type { Review } from "./review.js";
import {
  affectedBy,
  CAVEAT,
  headline,
  notesOn,
  sections,
  sizeOf,
  titleOf,
  UNEXPLAINED,
  UNTOUCHED,
  unexplainedLines,
  versionsOf,
} from "./wording.js";

/** GitHub refuses a pull request whose body has more than 65,536 characters. This leaves room for the caller's own. */
const MOST_BYTES = 60_000;

/** The review for a pull request's body. The weightiest parts come first, so a cut takes the least. */
export function markdownReport(review: Review): string {
  const { changed, untouched } = sections(review);
  const section = (heading: string, lines: readonly string[], head: readonly string[] = []) =>
    lines.length > 0 ? [`### ${heading}`, "", ...head, ...lines, ""] : [];
  const bullets = (lines: readonly string[]) => lines.map((line) => `- ${line}`);
  const lines = [
    ...section(UNEXPLAINED, bullets(unexplainedLines(review, code))),
    headline(review),
    "",
    ...section("Worth a look", changed.flatMap(noteLines)),
    ...section("Modules", changed.map(row), ["| Module | Version | Vendored files | Affects |", "|---|---|---|---|"]),
    ...section(UNTOUCHED, bullets(untouched.map((module) => `${code(titleOf(module))} ${versionsOf(module, code)}`))),
  ];
  let size = 0;
  const kept = lines.filter((line) => {
    size += Buffer.byteLength(line) + 1;
    return size <= MOST_BYTES;
  });
  const revision = review.to === undefined ? review.from : `${review.from}..${review.to}`;
  const cut =
    kept.length < lines.length
      ? ["", `${lines.length - kept.length} more lines do not fit. \`vendeps diff ${revision}\` prints them all.`, ""]
      : [];
  return `${[...kept, ...cut, ...(changed.length > 0 ? [CAVEAT] : [])].join("\n").trimEnd()}\n`;
}

function noteLines(module: ModuleReview): string[] {
  const notes = notesOn(module, code);
  return notes.length > 0 ? [`- ${code(titleOf(module))}`, ...notes.map((note) => `  - ${note}`)] : [];
}

function row(module: ModuleReview): string {
  const versions = `${!module.before ? "added at " : module.after ? "" : "removed at "}${versionsOf(module, code)}`;
  return `| ${[code(titleOf(module)), versions, sizeOf(module.files), affectedBy(module, code) ?? ""].join(" | ")} |`;
}

/** In a code span no link, mention or HTML takes effect. What could end the span, a line or a cell is spelled out. */
function code(text: string): string {
  const spelled = (character: string) => `\\u${character.codePointAt(0)?.toString(16).padStart(4, "0")}`;
  return `\`${text.replace(/[`|\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, spelled) || " "}\``;
}
