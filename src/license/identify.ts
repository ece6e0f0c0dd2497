// Names the licences in a module's files. A text is a licence only when every sentence of it is accounted for.
import { sortedUnique } from "../base/order.js";
import { isWithin } from "../base/slash-path.js";
import type { LicenseFile } from "../manifest/record/record.js";
import { type BindingFile, bindingFiles } from "./binding-files.js";
import { coveredFolder, UNKNOWN_LICENSE } from "./license-files.js";
import type { Files } from "./notice-files.js";
import { type FileReading, LARGEST_FILE, readFile } from "./read-file.js";
import type { FileFacts } from "./remarks/forms.js";
import { hasLlvmException, markedIn, namedIn, offersChoice, unexplainedIn } from "./remarks/remarks.js";
import { LEGAL_TERMS } from "./wording.js";
import { toProse } from "./words.js";

export interface JudgedFile {
  readonly path: string;
  /** An SPDX expression or "unknown". Undefined for a file that adds nothing to those beside it. */
  readonly license: string | undefined;
  /** The known texts in it. */
  readonly texts: readonly string[];
  readonly unexplained: readonly string[];
}

interface ReadFile extends BindingFile {
  readonly reading: FileReading;
}

/** The licence files among a module's vendored `files`, sorted by path. The result depends on the arguments alone. */
export async function identifyLicenses(files: Files, module: string): Promise<LicenseFile[]> {
  const judged = await judgeLicenseFiles(files, module);
  return judged.flatMap(({ path, license }) => (license === undefined ? [] : [{ path, license }]));
}

export async function judgeLicenseFiles(files: Files, module: string): Promise<JudgedFile[]> {
  const ownNames = new Set(module.toLowerCase().split("/").slice(1).flatMap(namesIn));
  const judgeAll = (all: readonly ReadFile[]) =>
    Promise.all(all.map((file) => judge(file, all, { ...factsOf(file, all, files), ownNames }, files)));
  const read = async (file: BindingFile, against: "common" | "all") => ({
    ...file,
    reading: await readFile(files.read(file.path), against),
  });

  const common = await Promise.all(bindingFiles(files).map((file) => read(file, "common")));
  const judged = await judgeAll(common);
  const doubtful = common.filter((file, index) => mayHoldRareText(file, judged[index]));
  if (doubtful.length === 0) return judged;
  return judgeAll(await Promise.all(common.map((file) => (doubtful.includes(file) ? read(file, "all") : file))));
}

/** "go-yaml.v3" may be called that, "go-yaml" or "yaml". */
function namesIn(element: string): string[] {
  const name = element.replace(/\.v\d+$/, "");
  return [element, name, name.replace(/^go-|[-.]go$/, "")];
}

/** Whether the whole list could explain more. Even a harmless closing paragraph may make another of SPDX's licences. */
function mayHoldRareText({ isLicense, reading }: ReadFile, judged: JudgedFile | undefined): boolean {
  if (judged?.license === UNKNOWN_LICENSE && (reading.copies === 0 || markedIn(reading).length > 0)) return true;
  return isLicense && reading.copies > 0 && LEGAL_TERMS.test(toProse(reading.remarks.at(-1) ?? "").words);
}

function factsOf(file: ReadFile, all: readonly ReadFile[], files: Files): Omit<FileFacts, "ownNames"> {
  const folder = coveredFolder(file.path);
  const isTarget = ({ path }: ReadFile) => file.targets.includes(path);
  const beside = all.filter((other) => coveredFolder(other.path) === folder || isTarget(other));
  const inForce = all.filter(
    (other) => isTarget(other) || (other.isLicense && isWithin(folder, coveredFolder(other.path))),
  );
  return {
    ids: sortedUnique(beside.flatMap(({ reading }) => reading.ids)),
    hasSecondText: inForce.reduce((sum, { reading }) => sum + reading.grants, 0) > 1 && differ(inForce, files),
    pointsToText: all.some(isTarget),
    isVendored(written) {
      const fixed = written.toLowerCase().replace(/^\.?\/|\/?\*.*$|\/$/g, "");
      return files.paths.some((path) => path.toLowerCase().includes(fixed));
    },
  };
}

/** A second copy of one file gives no terms to what that file leaves out. */
function differ([first, ...others]: readonly ReadFile[], files: Files): boolean {
  if (first === undefined || first.reading.grants > 1) return true;
  return others.some(({ path }) => !files.read(path).equals(files.read(first.path)));
}

async function judge(file: ReadFile, all: readonly ReadFile[], facts: FileFacts, files: Files): Promise<JudgedFile> {
  const { path, isLicense, reading } = file;
  const declared = reading.tags.flatMap((tag) => tag.split(/[ ()]+/));
  const ids = [...facts.ids, ...declared];
  const unexplained = isLicense ? unexplainedIn(reading, { ...facts, ids }) : markedIn(reading);
  const isUnknown = unexplained.length > 0 || (reading.copies === 0 && files.read(path).length > LARGEST_FILE);
  const license = isUnknown ? UNKNOWN_LICENSE : await expressionOf(file, all, facts.ids);
  // With every sentence explained, only a tag can be at fault.
  const tags =
    license === UNKNOWN_LICENSE && !isUnknown ? reading.tags.map((tag) => `SPDX-License-Identifier: ${tag}`) : [];
  return { path, license, texts: textsOf(reading), unexplained: [...unexplained, ...tags] };
}

function textsOf(reading: FileReading): string[] {
  return reading.ids.map((id) => (id === "Apache-2.0" && hasLlvmException(reading) ? `${id} WITH LLVM-exception` : id));
}

async function expressionOf(file: ReadFile, all: readonly ReadFile[], beside: readonly string[]) {
  const { reading, isLicense, targets } = file;
  const texts = textsOf(reading);
  const opening = reading.remarks[0] ?? "";
  if (reading.tags.length > 0) return declaredBy(reading.tags, texts);
  if (texts.length > 0) return texts.join(offersChoice(opening, texts) ? " OR " : " AND ");
  if (offersChoice(opening, beside)) return beside.join(" OR ");
  const pointed = all.filter(({ path }) => targets.includes(path));
  // The text of a file in another folder covers this folder through the pointer.
  const afar = pointed.filter(({ path }) => coveredFolder(path) !== coveredFolder(file.path));
  const borrowed = sortedUnique(afar.flatMap((target) => textsOf(target.reading)));
  if (borrowed.length > 0) return borrowed.join(" AND ");
  return isLicense && pointed.length === 0 && namedIn(opening).length === 0 ? UNKNOWN_LICENSE : undefined;
}

/** What the tags say, with any licence text that they leave out. */
async function declaredBy(tags: readonly string[], texts: readonly string[]): Promise<string> {
  const { allOf, parseExpression, printExpression, termsOf, textOf } = await import("./expression.js");
  const parsed = tags.map(parseExpression);
  if (!parsed.every((tag) => tag !== undefined)) return UNKNOWN_LICENSE;
  const tagged = parsed.flatMap(termsOf).map(({ license }) => textOf(license));
  const others = texts.flatMap((text) => parseExpression(text) ?? []);
  const untagged = others.filter((text) => !termsOf(text).every(({ license }) => tagged.includes(textOf(license))));
  return printExpression(allOf([...parsed, ...untagged]));
}
