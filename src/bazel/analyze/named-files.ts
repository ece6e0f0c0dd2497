// The files that deps.bzl and `//go:embed` lines name.
import type { Location, Problem } from "../../base/error.js";
import { globMatcher } from "../../base/glob.js";
import { sortedUnique } from "../../base/order.js";
import { cleanRelative, joinPath, relativeTo } from "../../base/slash-path.js";
import { embeddedFiles } from "../../go/source/embed.js";
import type { ScannedFile } from "../../go/source/package-imports.js";
import type { Inputs } from "./analysis.js";
import { isAlwaysDropped } from "./dropped-files.js";
import { fileProblem, type ModuleScope, type PackageScope } from "./package-scope.js";

/** An entry of deps.bzl: a package or one of the `directories`. */
interface NamedEntry {
  readonly name: string;
  readonly at: Location;
}

type Field = "embed" | "test_data" | "exports_files";

/** Each of `names` is a label, or a file or folder seen from the entry's own. */
export function namedFiles(scope: ModuleScope, entry: NamedEntry, field: Field, names: readonly string[]): Inputs {
  const isLabel = (name: string) => name.startsWith("//") || name.startsWith("@");
  const folder = relativeTo(entry.name, scope.module.name);
  const files = names
    .filter((name) => !isLabel(name))
    .flatMap((name) => {
      const path = cleanRelative(joinPath(folder, name.replace(/^:/, "")));
      const found = path === undefined ? [] : scope.tree.has(path) ? [path] : scope.index.pathsBelow(path);
      const usable = found.filter((file) => field === "embed" || !isAlwaysDropped(file));
      if (usable.length > 0) return usable;
      const reason = found.length > 0 ? "which is never vendored unless embedded" : "which the module does not have";
      scope.errors.push({
        message: `\`${field}\` of ${entry.name} names ${name}, ${reason}`,
        at: entry.at,
        hint: `Correct \`${field}\`: its paths start at ${entry.name}, and must not match the module's \`exclude\`.`,
      });
      return [];
    });
  return { files: sortedUnique(files), labels: names.filter(isLabel) };
}

/** A glob without a match is no error, as it was none for the original tool. */
export function globbedFiles(scope: PackageScope, field: string, globs: readonly string[]): string[] {
  if (globs.length === 0) return [];
  const { spec, folder } = scope;
  const candidates = scope.index.pathsBelow(folder).filter((path) => !isAlwaysDropped(path));
  return globs.flatMap((glob) => {
    const matches = globMatcher([glob]);
    const found = candidates.filter((path) => matches(relativeTo(path, folder)));
    if (found.length === 0) {
      const message = `\`${field}\` of ${spec.name} has the glob ${glob}, which matches no file`;
      scope.warnings.push({ message, at: spec.at, hint: `Correct or remove it. It starts at ${spec.name}.` });
    }
    return found;
  });
}

/** What the `//go:embed` lines of `files` match, and the patterns that Go would refuse. */
export function resolveEmbeds(
  scope: PackageScope,
  files: readonly ScannedFile[],
): { files: string[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const embedded = files.flatMap((file) =>
    file.embeds.flatMap((pattern) => {
      const found = embeddedFiles(scope.index, scope.folder, pattern);
      if (!found?.length && file.match.possible !== 0n) {
        const complaint = `embeds ${pattern}, which ${found ? "matches no file" : "is not a valid pattern"}`;
        const hint = "Check the module's `exclude`, or add the file or mend the line with a patch in its `patches`.";
        problems.push(fileProblem(scope, file.name, complaint, hint));
      }
      return found ?? [];
    }),
  );
  return { files: sortedUnique(embedded), problems };
}
