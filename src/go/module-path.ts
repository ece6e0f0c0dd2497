// Go's rules for module paths, import paths and the names of files in a module. Each `…Fault` function gives the
// reason why its argument is not allowed, worded to follow a colon, or undefined when it is fine.
import { isIncompatible, majorOf } from "./version.js";

const NOT_IN_MODULE_PATH = /[^A-Za-z0-9\-._~/]/u;
const NOT_IN_IMPORT_PATH = /[^A-Za-z0-9\-._~+/]/u;
const NOT_IN_FILE_PATH = /[^\p{L}0-9 !#$%&()+,\-.=@[\]^_{}~/]/u;
const WINDOWS_DEVICE = /(?:^|\/)(con|prn|aux|nul|com[1-9]|lpt[1-9])(?:[./]|$)/i;
const WINDOWS_SHORT_NAME = /(?:^|\/)[^./]*~\d+(?:[./]|$)/;

function checkPath(path: string, forbidden: RegExp): string | undefined {
  if (path === "") return "it is empty";
  const character = forbidden.exec(path)?.[0];
  if (character !== undefined) return `the character ${JSON.stringify(character)} is not allowed`;
  if (path.startsWith("/")) return "it starts with a slash";
  if (path.endsWith("/")) return "it ends with a slash";
  if (path.includes("//")) return "it has a double slash";
  if (path.endsWith(".") || path.includes("./")) return "an element ends with a dot";
  const device = WINDOWS_DEVICE.exec(path)?.[1];
  return device && `Windows reserves the name "${device}"`;
}

function checkPackagePath(path: string, forbidden: RegExp): string | undefined {
  if (path.startsWith("-")) return "it starts with a dash";
  const fault = checkPath(path, forbidden);
  if (fault !== undefined || !path.includes("~")) return fault;
  return WINDOWS_SHORT_NAME.test(path) ? "an element looks like a Windows short name (NAME~1)" : undefined;
}

export function checkFilePath(path: string): string | undefined {
  return checkPath(path, NOT_IN_FILE_PATH);
}

/** Also the rule for the path of a module that is never downloaded: a main module, or one replaced by a folder. */
export function checkImportPath(path: string): string | undefined {
  return checkPackagePath(path, NOT_IN_IMPORT_PATH);
}

export function checkModulePath(path: string): string | undefined {
  const fault = checkPackagePath(path, NOT_IN_MODULE_PATH);
  if (fault !== undefined) return fault;
  if (path.startsWith(".") || path.includes("/.")) return "an element starts with a dot";
  const [host = ""] = path.split("/", 1);
  if (!host.includes(".")) return "its first element has no dot";
  if (/[^a-z0-9.-]/.test(host)) return "its first element may hold only lower-case letters, digits, dots and dashes";
  if (isGopkgIn(path)) return splitMajor(path).major ? undefined : 'a gopkg.in path must end in ".vN"';
  const looksLikeMajor = /\/v[\d.]+$/.test(path);
  return looksLikeMajor && !splitMajor(path).major ? 'a major version suffix must be "/v2" or higher' : undefined;
}

function isGopkgIn(path: string): boolean {
  return path.startsWith("gopkg.in/");
}

/** "a.com/b/v2" is "a.com/b" and "v2"; "gopkg.in/yaml.v3" is "gopkg.in/yaml" and "v3". */
export function splitMajor(path: string): { readonly prefix: string; readonly major: string | undefined } {
  const suffix = (isGopkgIn(path) ? /\.(v0$|v[1-9]\d*)(?:-unstable)?$/ : /\/(v(?:[2-9]|[1-9]\d+))$/).exec(path);
  return { prefix: path.slice(0, suffix?.index), major: suffix?.[1] };
}

/** The path that major version `major` (2 or more) of the module has. */
export function pathOfMajor(path: string, major: number): string {
  return `${splitMajor(path).prefix}${isGopkgIn(path) ? "." : "/"}v${major}`;
}

/** Whether the module path can have that version. */
export function checkMajorVersion(path: string, version: string): string | undefined {
  const wanted = splitMajor(path).major;
  const actual = majorOf(version);
  if (actual === undefined) return "it is not a version";
  if (wanted === undefined) {
    if (actual === "v0" || actual === "v1" || isIncompatible(version)) return undefined;
    return `a ${actual} version needs a path that ends in "/${actual}", or "+incompatible" after it`;
  }
  // Old releases of Go made such pseudo-versions for gopkg.in, and published go.mod files still hold them.
  if (actual === wanted || (wanted === "v1" && version.startsWith("v0.0.0-"))) return undefined;
  return `the path is that of ${wanted}, not ${actual}`;
}

/** A path or version as URLs and caches spell it, safe on disks that ignore case. */
export function escapeCapitals(text: string): string {
  return text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
}

/** Whether one of the comma-separated globs matches the leading elements of `path`, as in GOPRIVATE. */
export function matchesPathPatterns(commaList: string, path: string): boolean {
  const elements = path.split("/");
  return commaList.split(",").some((pattern) => {
    const globs = pattern.replace(/\/$/, "").split("/");
    return globs.every((glob, index) => index < elements.length && matchesElement(glob, elements[index] ?? ""));
  });
}

const GLOB_TERM = /\[\^?(?:\\.|[^\\\]])+\]|\\?./gs;

/** Go's `path.Match` for one element. It keeps the set of positions reached, so that no pattern is slow. */
function matchesElement(glob: string, element: string): boolean {
  if (!/[*?[\\]/.test(glob)) return glob === element;
  let positions = [0];
  for (const [term] of glob.matchAll(GLOB_TERM)) {
    const [first] = positions;
    if (first === undefined) return false;
    positions =
      term === "*"
        ? Array.from({ length: element.length - first + 1 }, (_, offset) => first + offset)
        : positions.filter((at) => at < element.length && matchesTerm(term, element.charAt(at))).map((at) => at + 1);
  }
  return positions.includes(element.length);
}

function matchesTerm(term: string, character: string): boolean {
  if (term === "?") return true;
  if (!term.startsWith("[")) return term.at(-1) === character;
  const isNegated = term.startsWith("[^");
  const ranges = [...term.slice(isNegated ? 2 : 1, -1).matchAll(/\\?(.)(?:-\\?(.))?/gs)];
  return ranges.some(([, low = "", high = low]) => low <= character && character <= high) !== isNegated;
}
