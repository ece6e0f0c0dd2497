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

/** The review for a terminal. The reporter makes the lines safe to print. */
export function textReport(review: Review): string[] {
  const { changed, untouched } = sections(review);
  const under = (heading: string, lines: readonly string[]) =>
    lines.length > 0 ? [`${heading}:`, ...lines.map((line) => `  ${line}`)] : [];
  const blocks = [
    under(UNEXPLAINED, unexplainedLines(review, String)),
    changed.flatMap(moduleLines),
    under(
      UNTOUCHED,
      untouched.map((module) => `${titleOf(module)} ${versionsOf(module, String)}`),
    ),
    [headline(review), ...(changed.length > 0 ? [CAVEAT] : [])],
  ];
  return blocks.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}

function moduleLines(module: ModuleReview): string[] {
  const mark = !module.before ? "+" : module.after ? "~" : "-";
  const affected = affectedBy(module, String);
  return [
    `${mark} ${titleOf(module)} ${versionsOf(module, String)}: ${sizeOf(module.files)}${affected ? `; affects ${affected}` : ""}`,
    ...notesOn(module, String).map((note) => `    ${note}`),
  ];
}
