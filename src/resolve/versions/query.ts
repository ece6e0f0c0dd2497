// What follows the "@" in `add` and `update`: a version, a prefix, a bound, "latest", a branch or a commit.
import { VendepsError } from "../../base/error.js";
import { checkFilePath, checkImportPath, checkMajorVersion, pathOfMajor } from "../../go/module-path.js";
import { canonicalVersion, compareVersions, isCanonicalVersion, majorOf } from "../../go/version.js";
import { hasCode, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";
import type { Range } from "./catalog.js";

export interface Query {
  /** A package or a module. */
  readonly name: string;
  readonly version: string | undefined;
}

const BOUND = /^([<>]=?)(.*)$/;

/** Reads "NAME" or "NAME@VERSION". */
export function parseQuery(text: string): Query {
  const pasted = operandInUrl(text);
  if (pasted !== undefined) refuse("that is a URL, not an import path", `Write ${pasted}.`);
  if (canonicalVersion(text) || lacksV(text)) {
    refuse(`${text} is a version, not an import path`, `Join it to the name, as in NAME@v${text.replace(/^v/, "")}.`);
  }
  const [name = "", version, ...rest] = text.split("@");
  if (name.endsWith("/..."))
    refuse(`${name} is a pattern`, "Name each package, or import them and run `vendeps tidy`.");
  const fault = checkImportPath(name);
  if (fault) refuse(`"${name}" is not an import path: ${fault}`, "Write it as Go code imports it.");
  if (version === undefined) return { name, version };
  if (version === "none") refuse(`${text} is not a version`, `Run \`vendeps remove ${name}\`.`);
  if (lacksV(version)) refuse(`the version in ${text} lacks its "v"`, `Write ${name}@v${version}.`);
  const bound = BOUND.exec(version)?.[2];
  if (rest.length > 0 || (bound === undefined ? checkFilePath(version) : !canonicalVersion(bound))) {
    refuse(`${text} does not name a version`, 'After "@", give a tag such as v1.2.3, "latest", a branch or a commit.');
  }
  return { name, version };
}

function refuse(message: string, hint: string): never {
  throw new VendepsError("usage", message, { hint });
}

/** A bare number is left alone: it may be a commit. */
function lacksV(version: string): boolean {
  return /^\d+\.\d/.test(version) && canonicalVersion(`v${version}`) !== undefined;
}

/** What the address of a repository, of a folder in one or of a page on pkg.go.dev stands for, without credentials. */
function operandInUrl(text: string): string | undefined {
  const path = /^(?:[a-z+]+:\/\/(?:[^/@]*@)?|git@|(?=pkg\.go\.dev\/))(?:pkg\.go\.dev\/)?([^?#]*)/.exec(text)?.[1];
  return path
    ?.replace(":", "/")
    .replace(/(\.git)?\/?$/, "")
    .replace(/\/releases\/tag\//, "@")
    .replace(/(?:\/-)?\/tree\//, "@")
    .replace(/(@[^/]+)(\/.*)/, "$2$1");
}

/** The version of the module that `query` names, if it has one. `guess` is for a path that may well be no module. */
export async function resolveQuery(context: ResolveContext, path: string, query: string, guess = false) {
  const range = rangeOf(path, query);
  if (range) return (await context.catalog.candidates(path, range, guess))[0];
  const version = await revisionOf(context, path, query, guess);
  if (version === undefined || checkMajorVersion(path, version)) return undefined;
  if (!context.catalog.isExcluded({ path, version })) return version;
  throw new VendepsError("resolve", `go.mod excludes ${path}@${version}`, {
    hint: "Choose another version, or delete that `exclude` line.",
  });
}

function rangeOf(path: string, query: string): Range | undefined {
  if (query === "latest") return { accepts: () => true, mayBeUntagged: true };
  const [, operator = "", bound = query] = BOUND.exec(query) ?? [];
  const wantsIncompatible = checkMajorVersion(path, majorOf(bound) ?? "") !== undefined;
  if (operator !== "") {
    const accepts = (version: string) => {
      const order = compareVersions(version, bound);
      return operator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
    };
    return { accepts, wantsIncompatible, prefersLowest: operator.startsWith(">") };
  }
  if (!/^v\d+(\.\d+)?$/.test(query)) return undefined;
  const accepts = (version: string) => version.startsWith(`${query}.`) && compareVersions(version, query) >= 0;
  return { accepts, wantsIncompatible };
}

async function revisionOf(
  context: ResolveContext,
  path: string,
  query: string,
  guess: boolean,
): Promise<string | undefined> {
  const { fetcher } = context;
  if (!isCanonicalVersion(query)) {
    const named = (await fetcher.info(path, query, { guess }))?.version;
    // Build metadata is no part of a module's version.
    const plain = canonicalVersion(query);
    return named ?? (plain && revisionOf(context, path, plain, guess));
  }
  const spelling = checkMajorVersion(path, query) ? `${query}+incompatible` : query;
  if (checkMajorVersion(path, spelling)) return undefined;
  if (context.catalog.replacedVersions(path).includes(spelling)) return spelling;
  const info = await fetcher.info(path, spelling, { guess }).catch(async (error: unknown) => {
    const readCached = () => context.reader.publishedGoMod({ path, version: spelling });
    if (hasCode(error, ["offline"]) && (await unlessFails(["offline"], readCached))) return { version: spelling };
    throw error;
  });
  if (info && info.version !== spelling) {
    throw new VendepsError("network", `asked for ${path}@${spelling}, the proxy answered with ${info.version}`, {
      hint: `Name ${info.version} if you want that version, or use another proxy.`,
    });
  }
  // A module cache that serves as a proxy lists versions for which it has no .info file.
  return (
    info?.version ??
    (await unlessFails(["offline"], () => context.catalog.tagsOf(path, true)))?.find((tag) => tag === spelling)
  );
}

/** Like `resolveQuery`, for a module that the user has named. */
export async function requestedVersion(context: ResolveContext, path: string, query: string): Promise<string> {
  const version = await resolveQuery(context, path, query);
  if (version !== undefined) return version;
  const tags = await context.catalog.tagsOf(path);
  if (tags === undefined) throw unknownModule(path);
  const major = Number(majorOf(query)?.slice(1));
  const otherMajor =
    major >= 2 && checkMajorVersion(path, query) ? `Its v${major} would be ${pathOfMajor(path, major)}. ` : "";
  const newest =
    tags.length > 0
      ? `Its highest tags are ${tags.slice(-5).join(", ")}.`
      : "It has no tags: name a branch or a commit.";
  throw new VendepsError("not-found", `${path} has no version ${query}`, { hint: otherMajor + newest });
}

export function unknownModule(path: string): VendepsError {
  return new VendepsError("not-found", `no proxy knows the module ${path}`, {
    hint: "Check its name, and GOPROXY or [sources]. A private module needs GOPRIVATE.",
  });
}
