import { isUtf8 } from "node:buffer";
import { type Host, warn } from "../base/host.js";
import { type Hunk, oldLines, splitLines, withLineEndsOf } from "./hunk.js";
import { patchError } from "./patch-file.js";
import { placeHunks, spliceHunks } from "./place-hunks.js";

export const ALREADY_APPLIED_HINT =
  "If this version has the change, take it out of the patch, or the patch out of deps.bzl.";
const ENCODING_HINT = "Save the patch as UTF-8.";
const LEGACY_ENCODING = "a legacy encoding such as Windows-1252";

/** The content of the module's file `path` after `hunks` of the patch named `patch`. */
export function applyHunks(host: Host, patch: string, path: string, content: Buffer, hunks: readonly Hunk[]): Buffer {
  if (hunks.length === 0) return content;
  const file = splitLines(content.toString("latin1"));
  const fitted = withLineEndsOf(file, hunks);
  const placing = placeHunks(file, fitted);
  const title = (index: number) => `hunk ${index + 1} of ${hunks.length}`;
  if (!placing.fits) {
    const { hunk, looksApplied } = placing;
    const [cause, hint] = looksApplied ? ["it looks already applied", ALREADY_APPLIED_HINT] : diagnose(content, hunk);
    throw patchError(patch, hunk.line, `${title(fitted.indexOf(hunk))} does not apply to ${path}: ${cause}`, hint);
  }
  for (const [index, { hunk, start, fuzz }] of placing.placements.entries()) {
    if (fuzz === 0) continue;
    warn(host, {
      message: `${title(index)} fits ${path} only with fuzz ${fuzz}, at line ${start + 1}`,
      at: { file: patch, line: hunk.line },
      hint: "Check that the change is in the right place, and bring the hunk's context up to date.",
    });
  }
  const result = Buffer.from(spliceHunks(file, placing.placements), "latin1");
  if (path.endsWith(".go") && !isUtf8(result) && isUtf8(content)) {
    const message = `the patch adds text in ${LEGACY_ENCODING} to ${path}, and Go source must be UTF-8`;
    throw patchError(patch, hunks[0]?.line, message, ENCODING_HINT);
  }
  return result;
}

function diagnose(content: Buffer, hunk: Hunk): [cause: string, hint: string] {
  const expected = oldLines(hunk).join("");
  if (!isUtf8(Buffer.from(expected, "latin1")) && isUtf8(content)) {
    return [`the hunk is in ${LEGACY_ENCODING}, and the file in UTF-8`, ENCODING_HINT];
  }
  const actual = content.toString("latin1");
  const differsOnlyIn = (noise: RegExp) =>
    !actual.includes(expected) && actual.replace(noise, "").includes(expected.replace(noise, ""));
  if (differsOnlyIn(/\r/g)) {
    return ["its line ends differ from the file's", "Make the patch again, and mark it `-text` in .gitattributes."];
  }
  if (differsOnlyIn(/[ \t\r]/g)) {
    return ["its white space differs from the file's", 'Make the patch again, or add "-l" to patch_args.'];
  }
  return [
    `the lines that it expects near line ${hunk.oldStart} are not there`,
    "Bring the patch up to date with this version of the module.",
  ];
}
