import { baseName, selfAndParents } from "../base/slash-path.js";
import { checkFilePath } from "../go/module-path.js";

export interface BadPath {
  readonly path: string;
  /** Worded to follow a colon. */
  readonly reason: string;
}

/** The first of `added` that a module with the files `present` cannot have, by Go's rules for module zips. */
export function checkAddedPath(present: readonly string[], added: readonly string[]): BadPath | undefined {
  if (added.length === 0) return undefined;
  const taken = new Map<string, { readonly path: string; readonly isFile: boolean }>();
  const claim = (file: string): string | undefined => {
    for (const path of selfAndParents(file)) {
      const key = path.toUpperCase().toLowerCase();
      const other = taken.get(key);
      if (other === undefined) taken.set(key, { path, isFile: path === file });
      else if (other.path !== path) return `${path} and ${other.path} differ only in case`;
      else return other.isFile || path === file ? `${path} would be both a file and a folder` : undefined;
    }
    return undefined;
  };
  for (const path of present) claim(path);
  for (const path of added) {
    const reason = checkName(path) ?? claim(path);
    if (reason !== undefined) return { path, reason };
  }
  return undefined;
}

function checkName(path: string): string | undefined {
  if (baseName(path).toLowerCase() === "go.mod" && path !== "go.mod") return "a module has one go.mod, at its root";
  if (/(?:^|\/)\.git(?:\/|$)/i.test(path)) return 'git reserves the name ".git"';
  return checkFilePath(path);
}
