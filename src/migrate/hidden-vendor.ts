// A workspace on go_deps often hides vendor/, so that a stray `go mod vendor` does no harm. Now it must be seen.
import { restoreLineEnds } from "../base/line-ends.js";
import { baseName, joinPath } from "../base/slash-path.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { bazelIgnoreLine } from "../inspect/labels/hidden-vendor.js";
import { readStarlark } from "../manifest/bazel-module/read.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { bodyOf, isString, locate, scanStarlark } from "../starlark/find-calls.js";
import type { Note } from "./report.js";

/** With `mends`, it edits .bazelignore and .gitignore. All else that hides the folder is only named. */
export function revealVendor(workspace: Workspace, mends: boolean, notes: Note[]): Edits {
  const { read, settings } = workspace;
  const { vendorDir } = settings;
  const edits = new Map<string, Buffer>();
  const isPatternForIt = (pattern: string) =>
    [vendorDir, `**/${baseName(vendorDir)}`].includes(pattern.trim().replace(/^\.?\/|\/\*{0,2}$/g, ""));

  /** `replacement` takes the line's place. */
  function mend(file: string, line: number, replacement: readonly string[], hint: string): void {
    const original = read(file)?.toString("latin1") ?? "";
    const lines = (readStarlark(read, file) ?? "").split("\n");
    const [old = ""] = lines.splice(line - 1, 1, ...replacement);
    const at = { file, line };
    if (mends && isPatternForIt(old) && !original.includes("\0")) {
      edits.set(file, Buffer.from(restoreLineEnds(lines.join("\n"), original), "latin1"));
      notes.push({
        outcome: "needless",
        message: `${old.trim()} (${vendorDir}/ must not be hidden, and no longer is)`,
        at,
      });
    } else notes.push({ outcome: "left", message: `this line hides ${vendorDir}/`, at, hint });
  }

  const ignored = bazelIgnoreLine(workspace);
  if (ignored) mend(ignored.file, ignored.line, [], "Delete it, or narrow it.");

  const lines = (readStarlark(read, ".gitignore") ?? "").split("\n");
  const last = lines.findLastIndex((line) => isPatternForIt(line.replace(/^!/, "")));
  const pattern = lines[last];
  if (pattern !== undefined && !pattern.startsWith("!")) {
    // A pattern that is not tied to the root hides other folders of that name as well, and goes on doing so.
    const isLoose = /^(?:\*\*\/)?[^/]+\/?$/.test(pattern.trim());
    mend(".gitignore", last + 1, isLoose ? [pattern, `!/${vendorDir}/`] : [], `Write !/${vendorDir}/ below it.`);
  }

  for (const { folder, words, at } of scanFirstParty(workspace).bazel.sources.directives("exclude")) {
    if (!isPatternForIt(joinPath(folder, words.join(" ")))) continue;
    const message = `gazelle:exclude keeps Gazelle from finding the libraries in ${vendorDir}/`;
    notes.push({ outcome: "left", message, at, hint: "Delete this line. Gazelle changes nothing there." });
  }
  const repoFile = scanStarlark(readStarlark(read, "REPO.bazel") ?? "", "REPO.bazel");
  for (const call of repoFile.calls.filter(({ name }) => name === "ignore_directories")) {
    const token = call.arguments
      .flatMap(({ tokens }) => tokens)
      .find((one) => isString(one) && isPatternForIt(bodyOf(one)));
    if (token)
      notes.push({
        outcome: "left",
        message: `this hides ${vendorDir}/`,
        at: locate(repoFile, token),
        hint: `Delete ${token.text}.`,
      });
  }
  return edits;
}
