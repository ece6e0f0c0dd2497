// Reads from committed .gitattributes files which files have the same line ends in every clone.
import { isAbsolute, join, relative, sep } from "node:path";
import { cached } from "../base/cached.js";
import { readIfPresent } from "../base/files.js";
import { globMatcher, type PathMatcher } from "../base/glob.js";
import { joinPath, parentOf, relativeTo, selfAndParents } from "../base/slash-path.js";

interface Rule {
  readonly matches: PathMatcher;
  readonly attributes: readonly string[];
}

/**
 * Tells whether a file, given from `folder`, is marked `binary`, `-text` or `eol=crlf`. The search for attributes starts
 * at `root` if that holds the folder.
 */
export function fixedLineEnds(root: string, folder: string): PathMatcher {
  const fromRoot = relative(root, folder).replaceAll(sep, "/");
  const [top, prefix] = isAbsolute(fromRoot) || /^\.\.(\/|$)/.test(fromRoot) ? [folder, ""] : [root, fromRoot];
  const files = new Map<string, readonly Rule[]>();
  return (name) => {
    const path = joinPath(prefix, name);
    const attributes = [...new Set([...selfAndParents(parentOf(path)), ""])].reverse().flatMap((parent) =>
      cached(files, parent, () => readRules(join(top, parent, ".gitattributes")))
        .filter(({ matches }) => matches(relativeTo(path, parent)))
        .flatMap((rule) => rule.attributes),
    );
    const text = attributes.findLast((attribute) => /^(?:binary|[-!]?text(?:=.*)?)$/.test(attribute));
    const eol = attributes.findLast((attribute) => /^[-!]?eol\b/.test(attribute));
    return text === "binary" || text === "-text" || eol === "eol=crlf";
  };
}

function readRules(file: string): Rule[] {
  const lines = (readIfPresent(file)?.toString() ?? "").replace(/^\ufeff/, "").split("\n");
  return lines.flatMap((line) => {
    const [, quoted, plain, rest = ""] = /^\s*(?:"([^"]+)"|([^\s#]\S*))\s+(.*)/.exec(line) ?? [];
    // Braces and parentheses mean nothing to git.
    const pattern = (quoted ?? plain)?.replace(/[{}()]/g, "\\$&");
    if (pattern === undefined || pattern === "/") return [];
    const glob = pattern.includes("/") ? pattern.replace(/^\//, "") : `**/${pattern}`;
    return { matches: globMatcher([glob]), attributes: rest.trim().split(/\s+/) };
  });
}
