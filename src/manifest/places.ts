// Rules for the paths, globs and labels that the workspace's files name.
import { errorMessage } from "../base/error.js";
import { globMatcher } from "../base/glob.js";
import { cleanRelative, isWithin } from "../base/slash-path.js";
import type { Settings } from "./settings/settings.js";

/** Why a value is refused, worded to follow the value, and how to mend it. */
export interface Fault {
  readonly reason: string;
  readonly hint?: string;
}

export type Check = (value: string) => Fault | undefined;

/** A folder or file that sync owns, and the setting that names it. */
export interface OwnedPlace {
  readonly path: string;
  readonly key: readonly string[];
}

/** The files at the root that are the user's, Go's or Bazel's. */
const OWN_FILE =
  /^(deps\.bzl|vendeps\.toml|go\.(?:mod|sum|work|work\.sum)|MODULE\.bazel(?:\.lock)?|REPO\.bazel|WORKSPACE(?:\.bazel|\.bzlmod)?)(?:\/|$)/i;
/** Also as Windows abbreviates them. */
const RESERVED_FOLDER = /(?:^|\/)(\.git|\.vendeps|git~\d+|vendep~\d+)(?:\/|$)/i;
/** Windows refuses these or reads them as another name, and macOS skips some invisible characters. */
const UNPORTABLE = /[\p{Cc}\p{Cf}:*?"<>|]|[. ](?:\/|$)/u;

/** True of nearly every path, and quick to see: it is clean, portable, and has no hidden folder. */
export function isOrdinaryPath(path: string): boolean {
  return /^\w(?:[\w.-]*\w)?(?:\/\w(?:[\w.-]*\w)?)*$/.test(path);
}

/** For a path that must name something below `folder`, which is "the workspace" or "the module". */
export function checkInsidePath(path: string, folder: string): Fault | undefined {
  if (path.includes("\\")) return { reason: "holds a backslash", hint: 'Separate folders with "/" on every platform.' };
  if (/\p{Cc}/u.test(path)) return { reason: "holds a control character" };
  const clean = cleanRelative(path);
  if (clean === undefined) return { reason: `leaves ${folder}`, hint: `Give a relative path inside ${folder}.` };
  return clean === "" ? { reason: `names nothing below the root of ${folder}` } : undefined;
}

/** For a folder or file that vendeps is to write, and later replace or delete. */
export function checkWritablePlace(path: string): Fault | undefined {
  if (isOrdinaryPath(path) && !OWN_FILE.test(path)) return undefined;
  const fault = checkInsidePath(path, "the workspace");
  if (fault !== undefined) return fault;
  const clean = cleanRelative(path) ?? "";
  const taken = (RESERVED_FOLDER.exec(clean) ?? OWN_FILE.exec(clean))?.[1];
  if (taken !== undefined) return { reason: `would overwrite ${taken}`, hint: "Choose another path." };
  return UNPORTABLE.test(clean) ? { reason: "is not a valid path on every platform" } : undefined;
}

/** Like `isWithin`, but also on disks that ignore letter case. */
export function liesIn(path: string, folder: string): boolean {
  return isWithin(path.toLowerCase(), folder.toLowerCase());
}

export function ownedPlaces(settings: Settings): OwnedPlace[] {
  const managedKinds = [...settings.kinds].filter(([, kind]) => !kind.commands.sync);
  return [
    { path: settings.vendorDir, key: ["vendor_dir"] },
    ...managedKinds.map(([name, kind]) => ({ path: kind.dir, key: ["kinds", name, "dir"] })),
    ...[...settings.templates.keys()].map((path) => ({ path, key: ["templates", path] })),
  ];
}

/** For a file or folder that sync reads, which must not be where it writes. */
export function checkInputNotOverwritten(path: string, owned: readonly OwnedPlace[]): Fault | undefined {
  const clean = cleanRelative(path);
  const place = clean === undefined ? undefined : owned.find((other) => liesIn(clean, other.path));
  return place && { reason: `lies in ${place.path}, which sync rewrites`, hint: "Move it elsewhere." };
}

export function checkGlob(glob: string): Fault | undefined {
  if (glob === "") return { reason: "is empty" };
  if (/\\[\w*]|\p{Cc}/u.test(glob)) return { reason: "is not a valid glob", hint: 'Separate folders with "/".' };
  if (/^\/|^[A-Za-z]:\/|(?:^|\/)\.\.(?:\/|$)/.test(glob)) {
    return { reason: "leaves the folder that it starts from", hint: 'Write it without ".." or a leading "/".' };
  }
  if (glob.startsWith("!")) return { reason: 'starts with "!"', hint: "List what to leave out under exclude." };
  if (glob.endsWith("/"))
    return { reason: "matches no file", hint: `Write "${glob}**" for all that the folder holds.` };
  try {
    globMatcher([glob]);
    return undefined;
  } catch (error) {
    return { reason: `is not a valid glob: ${errorMessage(error).replace(/ - use .*/, "")}` };
  }
}

const REPOSITORY = String.raw`@@?[\w.~+-]*`;
const LABEL_WORD = String.raw`[^\p{Cc}:\\/]+`;
const LABEL_PATH = `${LABEL_WORD}(?:/${LABEL_WORD})*`;
const ABSOLUTE_LABEL = `^(?:(?:${REPOSITORY})?//(?:${LABEL_PATH}(?::${LABEL_PATH})?|:${LABEL_PATH})|@@?[\\w.~+-]+)$`;

export function checkLabel(label: string): Fault | undefined {
  if (new RegExp(ABSOLUTE_LABEL, "u").test(label) && !/[/:]\.\.(?:[/:]|$)|\/\.\.\.$/.test(label)) return undefined;
  return {
    reason: "is not a Bazel label",
    hint: 'Write it in full, as "//folder:name" or "@repository//folder:name".',
  };
}
