// The sentences of a review, which the text and the Markdown report share.
import { relativeTo } from "../base/slash-path.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import { type ChangedFile, sumOfLines } from "./changed-files.js";
import type { ModuleReview, ModuleState } from "./module-review.js";
import type { Review } from "./review.js";

/** Sets off a name that a module or the user chose, so that it cannot be read as markup. */
export type Quote = (text: string) => string;

export const UNEXPLAINED = "Changed, though the version, patches and selection did not";
export const UNTOUCHED = "Nothing that you use changed in";
export const CAVEAT = "Powers come from a scan of imports and file types, which does not show what the code does.";

const MOST_NAMED = 3;

/** The modules by how much they ask of a reviewer. */
export function sections({ modules }: Review): { changed: ModuleReview[]; untouched: ModuleReview[] } {
  const hasNotes = (module: ModuleReview) => notesOn(module, String).length > 0;
  const isMoved = ({ before, after }: ModuleReview) => sourceOf(before) !== sourceOf(after);
  const changed = modules.filter(
    (module) => module.files.length > 0 || hasNotes(module) || !module.before || !module.after,
  );
  return { changed, untouched: modules.filter((module) => !changed.includes(module) && isMoved(module)) };
}

export function headline(review: Review): string {
  const { modules, strayFiles } = review;
  const { changed, untouched } = sections(review);
  const listed = [...changed, ...untouched];
  const tally = Object.entries({
    changed: listed.filter(({ before, after }) => before && after),
    added: listed.filter(({ before }) => !before),
    removed: listed.filter(({ after }) => !after),
  }).flatMap(([verb, group]) => (group.length > 0 ? `${counted(group.length, "module")} ${verb}` : []));
  const files = [...modules.flatMap((module) => module.files), ...strayFiles];
  const generated = [...modules.flatMap((module) => module.generatedFiles), ...review.generatedFiles];
  const rest = generated.length > 0 ? ` Generated: ${sizeOf(generated)}.` : "";
  return `${tally.join(", ") || "No module changed"}${files.length > 0 ? `: ${sizeOf(files)}` : ""}.${rest}`;
}

/** A line for each module with changes that nothing accounts for, and one for files of no module. */
export function unexplainedLines({ modules, strayFiles }: Review, quote: Quote): string[] {
  const strays = strayFiles.flatMap(({ path, change }) => (change === "removed" ? [] : quote(path)));
  return [
    ...modules.flatMap((module) =>
      module.unexplained.length > 0 ? `${quote(titleOf(module))}: ${someOf(module.unexplained.map(quote))}` : [],
    ),
    ...(strays.length > 0 ? [`of no module: ${someOf(strays)}`] : []),
  ];
}

export function titleOf({ kind, module }: ModuleReview): string {
  return kind === GO_KIND ? module : `${module} [${kind}]`;
}

export function versionsOf({ before, after }: ModuleReview, quote: Quote): string {
  return [...new Set([before, after].flatMap((state) => sourceOf(state) ?? []))].map(quote).join(" -> ");
}

function sourceOf(state: ModuleState | undefined): string | undefined {
  return state?.replace === undefined ? state?.version : `${state.version} (${state.replace})`;
}

export function sizeOf(files: readonly ChangedFile[]): string {
  const { added, removed } = sumOfLines(files);
  const binaries = files.filter(({ binary }) => binary).length;
  return `${counted(files.length, "file")}${binaries > 0 ? ` (${binaries} binary)` : ""}, +${added} -${removed}`;
}

/** Undefined for a module that is dropped. */
export function affectedBy({ after, affected }: ModuleReview, quote: Quote): string | undefined {
  return (
    after &&
    (someOf(affected.map((folder) => (folder === "." ? "the root package" : quote(folder)))) || "none of your packages")
  );
}

/** What is worth a look in a module, beyond its size. */
export function notesOn(review: ModuleReview, quote: Quote): string[] {
  const { module, before, after, powers, patches, licenseFiles } = review;
  const note = (label: string, text: string | false | undefined) => (text ? [`${label}: ${text}`] : []);
  const powersWith = (testOnly: boolean) =>
    powers.flatMap((one) => (one.testOnly === testOnly ? `${quote(one.power)} (${quote(one.file)})` : [])).join(", ");
  const packages = (names: readonly string[]) =>
    before && after && someOf(names.map((name) => quote(relativeTo(name, module) || ".")));
  const licenses = [...new Set([before?.license, after?.license].filter((license) => license !== undefined))];
  const isRelicensed = before ? licenses.length > 1 : true;
  return [
    ...note("new powers", powersWith(false)),
    ...note("new powers in its tests", powersWith(true)),
    ...note("licence", isRelicensed && licenses.map(quote).join(" -> ")),
    ...note("licence text changed", !isRelicensed && someOf(licenseFiles.map(quote))),
    ...note("patches", patches.map(({ patch, change }) => `${quote(patch)} ${change}`).join(", ")),
    ...note("packages added", packages(review.addedPackages)),
    ...note("packages dropped", packages(review.removedPackages)),
  ];
}

function someOf(names: readonly string[]): string {
  const rest = names.length - MOST_NAMED;
  return rest > 1 ? `${names.slice(0, MOST_NAMED).join(", ")} and ${rest} more` : names.join(", ");
}

function counted(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
