// On a disk that ignores case, Microsoft/ and microsoft/ are one folder, which is listed under one of its names. git
// then commits all its files under that name, and a disk that heeds case gets them in the wrong place.
import { cached } from "../../base/cached.js";
import { statIfPresent } from "../../base/files.js";
import { foldCase, parentOf } from "../../base/slash-path.js";

export interface Respelled {
  /** The files, each as the manifest spells it if the disk knows it by that name too. */
  readonly paths: readonly string[];
  /** The folders that the disk tells apart from the recorded ones, each with its right spelling. */
  readonly miscased: ReadonlyMap<string, string>;
}

/** `claimed` are the folders of the recorded modules and packages. All paths are from `root`. */
export function respell(root: string, files: readonly string[], claimed: Iterable<string>): Respelled {
  const exact = new Set(claimed);
  const byFold = new Map([...exact].map((folder) => [foldCase(folder), folder]));
  const nearest = new Map<string, string>();
  const claimOf = (folder: string): string =>
    folder === "" || exact.has(folder)
      ? folder
      : cached(nearest, folder, () => byFold.get(foldCase(folder)) ?? claimOf(parentOf(folder)));
  const miscased = new Map<string, string>();
  let listed: ReadonlySet<string> | undefined;
  const paths = files.map((file) => {
    const claim = claimOf(parentOf(file));
    if (file.startsWith(claim)) return file;
    const right = claim + file.slice(claim.length);
    listed ??= new Set(files);
    if (!listed.has(right) && statIfPresent(`${root}/${right}`)?.isDirectory() === false) return right;
    miscased.set(file.slice(0, claim.length), claim);
    return file;
  });
  return { paths, miscased };
}
