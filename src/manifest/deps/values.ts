// What the strings in deps.bzl may be, and the fix for each usual slip.
import { isWithin, joinPath } from "../../base/slash-path.js";
import { closestWord } from "../../base/suggest.js";
import { isLanguageVersion } from "../../go/language-version.js";
import { checkImportPath, checkMajorVersion, checkModulePath, pathOfMajor, splitMajor } from "../../go/module-path.js";
import { canonicalVersion, isCanonicalVersion, majorOf } from "../../go/version.js";
import { quote } from "../../starlark/print.js";
import { checkInsidePath, checkLabel, type Fault } from "../places.js";
import type { Replacement } from "./spec.js";

const TEST_SIZES = ["small", "medium", "large", "enormous"];

type PathRule = (path: string) => string | undefined;

function checkPath(path: string, rule: PathRule, what: string): Fault | undefined {
  const reason = rule(path) ?? (/(?:^|\/)\.(?:git|vendeps)(?:\/|$)/i.test(path) ? "it names a reserved folder" : "");
  if (reason === "") return undefined;
  const meant = pathInPastedText(path);
  const hint = meant !== path && rule(meant) === undefined ? `Write ${quote(meant)}.` : undefined;
  return { reason: /^\s*[a-z+]+:\/\//i.test(path) ? `is a URL, not ${what}` : `is not ${what}: ${reason}`, hint };
}

/** The path in a URL, a git address, a label or a `go get` argument. */
function pathInPastedText(text: string): string {
  return text
    .trim()
    .replace(/^[a-z+]+:\/\/(?:[^/@]*@)?(?:www\.|pkg\.go\.dev\/)?/i, "")
    .replace(/^git@([^:]+):/, "$1/")
    .replace(/^\/\/vendor\/|[?#].*|@[^/]*|:[^/]*$/g, "")
    .replace(/\/(?:tree|blob)\/[^/]+/, "")
    .replace(/(?:\.git)?\/*$/, "");
}

/** A module that is replaced is never asked for by its own name, which may therefore be dotless. */
export function checkModuleName(name: string, isReplaced: boolean): Fault | undefined {
  const taken = /^(manifest\.bzl|modules\.txt|\.gitattributes)(?:\/|$)/i.exec(name)?.[1];
  if (taken !== undefined) return { reason: `would take the place of ${taken} in the vendor folder` };
  return checkPath(name, isReplaced ? checkImportPath : checkModulePath, "a module path");
}

export function checkImport(path: string): Fault | undefined {
  return checkPath(path, checkImportPath, "an import path");
}

/** For the name of a package or directory of `module`, which is undefined when its own name is at fault. */
export function checkMemberName(name: string, module: string | undefined, rule = checkImport): Fault | undefined {
  const fault = rule(name);
  if (fault !== undefined || module === undefined || isWithin(name, module)) return fault;
  const isShort = !name.split("/", 1)[0]?.includes(".");
  const hint = isShort ? `Write the full path, ${quote(`${module}/${name}`)}.` : "Move it to the module that holds it.";
  return { reason: `is outside the module ${module}`, hint };
}

export function checkDirectoryName(name: string): Fault | undefined {
  const isClean = !/(?:^|\/)\.{0,2}(?:\/|$)/.test(name);
  return checkInsidePath(name, "the module") ?? (isClean ? undefined : { reason: 'has an empty, "." or ".." element' });
}

/** `path` is undefined when any version will do for it. */
export function checkVersion(version: string, path: string | undefined): Fault | undefined {
  if (!isCanonicalVersion(version)) {
    const meant = canonicalVersion(version.trim().replace(/^[vV]?/, "v"));
    if (meant === undefined || /^\d{7,}$/.test(version)) {
      const command = `vendeps add ${path ?? "PACKAGE"}@${/^[\w./-]+$/.test(version) ? version : "latest"}`;
      return { reason: 'is not a version such as "v1.2.3"', hint: `Delete this module, and run \`${command}\`.` };
    }
    return { reason: /^\d/.test(version) ? 'lacks its "v"' : "is not a full version", hint: `Write ${quote(meant)}.` };
  }
  const reason = path === undefined ? undefined : checkMajorVersion(path, version);
  if (path === undefined || reason === undefined) return undefined;
  const major = Number(majorOf(version)?.slice(1));
  const name = major >= 2 || path.startsWith("gopkg.in/") ? pathOfMajor(path, major) : splitMajor(path).prefix;
  return { reason: `does not suit ${path}: ${reason}`, hint: `Change the version, or name the module ${quote(name)}.` };
}

export function parseReplacement(text: string): Replacement {
  if (/^\.\.?(?:\/|$)/.test(text)) return { type: "folder", folder: text };
  const [path = "", ...rest] = text.split("@");
  return { type: "fork", path, version: rest.join("@") };
}

export function checkReplacement(text: string): Fault | undefined {
  if (/\\|\p{Cc}/u.test(text)) return checkInsidePath(text, "the workspace");
  if (/^[/~]|^[A-Za-z]:\//.test(text)) {
    return { reason: "is an absolute path", hint: 'Give it from the workspace root, starting with "./" or "../".' };
  }
  const replace = parseReplacement(text);
  if (replace.type === "folder") return undefined;
  if (!text.includes("@")) {
    return { reason: "is neither a fork nor a folder", hint: 'Write "fork/path@v1.2.3" or "./folder".' };
  }
  const fault = checkModuleName(replace.path, false) ?? checkVersion(replace.version, replace.path);
  const meant = `${pathInPastedText(replace.path)}@${canonicalVersion(replace.version.replace(/^v?/, "v"))}`;
  const isMended = meant !== text && fault?.hint?.startsWith("Write") && !meant.endsWith("@undefined");
  return fault && { reason: fault.reason, hint: isMended ? `Write ${quote(meant)}.` : 'Write "fork/path@v1.2.3".' };
}

export function checkSum(sum: string): Fault | undefined {
  if (/^h1:[A-Za-z0-9+/]{43}=$/.test(sum)) return undefined;
  return { reason: "is not a module hash", hint: 'Copy the "h1:...=" value from go.sum, or delete the field.' };
}

export function checkGoVersion(version: string): Fault | undefined {
  if (isLanguageVersion(version)) return undefined;
  const meant = version.trim().replace(/^(?:go|v)\s*/i, "");
  return {
    reason: "is not a Go version",
    hint: `Write it as in go.mod: "${isLanguageVersion(meant) ? meant : 1.22}".`,
  };
}

export function checkTestSize(size: string): Fault | undefined {
  if (TEST_SIZES.includes(size)) return undefined;
  const meant = closestWord(size, TEST_SIZES);
  return { reason: "is not a test size", hint: meant ? `Did you mean "${meant}"?` : `Use ${TEST_SIZES.join(", ")}.` };
}

/** For a file named from `folder` of a module. The original tool passed these to Bazel, so a label is fine too. */
export function checkModuleFile(path: string, folder: string): Fault | undefined {
  if (path.startsWith("//") || path.startsWith("@")) return checkLabel(path);
  if (path === "") return { reason: "is empty" };
  return checkInsidePath(/^\/|^[A-Za-z]:/.test(path) ? path : joinPath(folder, path.replace(/^:/, "")), "the module");
}
