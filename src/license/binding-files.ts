// Chooses the vendored files whose text sets a module's terms.
import { sortedUnique } from "../base/order.js";
import { baseName, isWithin, parentOf } from "../base/slash-path.js";
import {
  coveredFolder,
  isCreditFile,
  isInLicensesFolder,
  isNoticeFile,
  isProse,
  promisesLicense,
} from "./license-files.js";
import { type Files, pointersIn } from "./notice-files.js";
import { tagsIn } from "./read-file.js";

export interface BindingFile {
  readonly path: string;
  /** Whether all of its text must be explained. Else it is a notice, in free prose. */
  readonly isLicense: boolean;
  /** The licence files that it refers to. */
  readonly targets: readonly string[];
}

/** A licence file may point to these for credits or for the project's affairs. */
const NOT_TERMS =
  /^(?:readme|contribut|change|authors|credits|maintainers|owners|thanks|acknowledg|security|code.of|dco)/i;

/** A tag stands in a file's opening comment. */
const HEAD = 4096;

/** Sorted by path. `files` are all that are vendored. */
export function bindingFiles(files: Files): BindingFile[] {
  // What lies in testdata/ is a test's input, not the module's terms.
  const paths = files.paths.filter((path) => !/(?:^|\/)testdata\//.test(path));
  const isPackage = (folder: string) => paths.some((path) => path.endsWith(".go") && parentOf(path) === folder);
  const listed = paths.filter((path) => isInLicensesFolder(path) && isText(path) && !isPackage(parentOf(path)));
  const named = paths.filter((path) => isNoticeFile(baseName(path)) && !listed.includes(path));
  const licenses = named.filter((path) => promisesLicense(baseName(path)));
  const targets = new Map(licenses.map((path) => [path, pointersIn(path, files).filter(isText)]));
  const pointed = new Set([...targets.values()].flat());

  // A folder's own licence file is about that folder, which may be pruned though another file points to it.
  const isIdle = (path: string) =>
    pointed.has(path) &&
    !/(?:^|\/)(?:docs?|legal)$|^$/i.test(parentOf(path)) &&
    named.includes(path) &&
    !paths.some((other) => isWithin(other, parentOf(path)) && !isProse(baseName(other)));
  const used = usedTexts(files, listed, new Set(licenses.map(parentOf)));
  return sortedUnique([...named, ...used, ...pointed])
    .filter((path) => !isIdle(path))
    .map((path) => ({
      path,
      isLicense: !named.includes(path) || licenses.includes(path),
      targets: targets.get(path) ?? [],
    }));
}

function isText(path: string): boolean {
  const name = baseName(path);
  return isProse(name) && (promisesLicense(name) || !(isCreditFile(name) || NOT_TERMS.test(name)));
}

/**
 * `LICENSES/` has a text for everything in a repository, down to its CI files, and beside a licence file `licenses/`
 * holds the terms of other projects. Where the vendored sources say which texts are theirs, only those bind.
 */
function usedTexts(files: Files, listed: readonly string[], licensed: ReadonlySet<string>): string[] {
  if (listed.length === 0) return [];
  const sources = files.paths.filter((path) => !listed.includes(path));
  const heads = sources.map((path) => files.read(path).toString("latin1", 0, HEAD));
  const tags = heads.map(tagsIn);
  const tagged = new Set(tags.flat().flatMap((tag) => tag.split(/[ ()+]+/)));
  const isAllTagged = sources.every((path, index) => !path.endsWith(".go") || tags[index]?.length);
  const used = listed.filter((path) => {
    const mention = `${baseName(parentOf(path))}/${baseName(path)}`;
    return tagged.has(baseName(path).replace(/\.(?:txt|md)$/, "")) || heads.some((head) => head.includes(mention));
  });
  return listed.filter((path) => {
    if (used.includes(path)) return true;
    if (!licensed.has(coveredFolder(path))) return !isAllTagged || used.length === 0;
    return tagged.size === 0 && baseName(parentOf(path)) === "LICENSES";
  });
}
