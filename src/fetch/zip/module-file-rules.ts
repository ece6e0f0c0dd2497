import { baseName, foldCase, parentOf } from "../../base/slash-path.js";
import { checkFilePath } from "../../go/module-path.js";
import { quotedExcerpt } from "../net/remote-text.js";
import { MAX_PATHS } from "./limits.js";

/**
 * Go's rules for the names in a module. Call the result with each path in turn: it says what is wrong with it, alone
 * or beside the earlier ones.
 */
export function moduleFileRules(): (path: string, isFolder: boolean) => string | undefined {
  const claimed = new Map<string, { readonly path: string; readonly isFolder: boolean }>();

  function checkCollision(start: string, startIsFolder: boolean): string | undefined {
    for (let path = start, isFolder = startIsFolder; path !== ""; path = parentOf(path), isFolder = true) {
      const key = foldCase(path);
      const other = claimed.get(key);
      if (other) {
        if (other.path !== path) return `${quotedExcerpt(path)} and ${quotedExcerpt(other.path)} differ only in case`;
        if (other.isFolder !== isFolder) return `${quotedExcerpt(path)} is both a file and a folder`;
        return isFolder ? undefined : "it occurs twice";
      }
      claimed.set(key, { path, isFolder });
      if (claimed.size > MAX_PATHS) return `the module has more than ${MAX_PATHS} files and folders`;
    }
    return undefined;
  }

  return (path, isFolder) =>
    checkFilePath(path) ?? checkCollision(path, isFolder) ?? (isFolder ? undefined : checkGoMod(path));
}

function checkGoMod(path: string): string | undefined {
  const isMisplaced = path !== "go.mod" && baseName(path).toLowerCase() === "go.mod";
  return isMisplaced ? "a go.mod must be at the module's root, and named in lower case" : undefined;
}
