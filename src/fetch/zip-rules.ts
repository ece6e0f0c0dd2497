// What a module zip may hold: https://go.dev/ref/mod#zip-path-size-constraints, and three limits of our own that
// bound the memory a hostile directory can take.
import { baseName, parentOf } from "../base/slash-path.js";
import { filePathFault } from "../go/module-path.js";
import { excerpt } from "./remote-text.js";
import type { DirectoryEntry } from "./zip-directory.js";
import { DEFLATED, MAX_MODULE_SIZE, MalformedZip, MIB, STORED } from "./zip-entry.js";

const MAX_GO_MOD_OR_LICENSE = 16 * MIB;
const MAX_PATHS = 250_000;
const MAX_NAME_LENGTH = 4096;
const MAX_TOTAL_NAME_LENGTH = 32 * MIB;

/** Returns a check to call with each entry in turn. It throws at the first one that breaks a rule. */
export function zipRules(prefix: string, zipSize: number): (entry: DirectoryEntry) => void {
  const claimed = new Map<string, { readonly path: string; readonly isFolder: boolean }>();
  const total = { entries: 0, names: 0, size: 0, packedSize: 0 };

  function limitFault(entry: DirectoryEntry): string | undefined {
    total.entries++;
    total.names += entry.name.length;
    total.size += entry.size;
    total.packedSize += entry.packedSize;
    if (total.size > MAX_MODULE_SIZE) return "with it the module unpacks to more than 500 MiB";
    if (total.packedSize > zipSize) return "it overlaps other entries or the end of the zip";
    if (entry.name.length > MAX_NAME_LENGTH) return `its name is longer than ${MAX_NAME_LENGTH} characters`;
    if (total.names > MAX_TOTAL_NAME_LENGTH) return "with it the names take more than 32 MiB";
    if (Math.max(total.entries, claimed.size) > MAX_PATHS) return `the zip has over ${MAX_PATHS} files and folders`;
    return undefined;
  }

  function collisionFault(start: string, startIsFolder: boolean): string | undefined {
    for (let path = start, isFolder = startIsFolder; path !== ""; path = parentOf(path), isFolder = true) {
      const key = foldCase(path);
      const other = claimed.get(key);
      if (other) {
        if (other.path !== path) return `${shown(path)} and ${shown(other.path)} differ only in case`;
        if (other.isFolder !== isFolder) return `${shown(path)} is both a file and a folder`;
        return isFolder ? undefined : "it occurs twice";
      }
      claimed.set(key, { path, isFolder });
    }
    return undefined;
  }

  function nameFault({ name, size }: DirectoryEntry): string | undefined {
    if (!name.startsWith(prefix)) return `its name does not start with ${prefix}`;
    if (name === prefix) return undefined;
    const isFolder = name.endsWith("/");
    const path = name.slice(prefix.length, isFolder ? -1 : undefined);
    return filePathFault(path) ?? collisionFault(path, isFolder) ?? (isFolder ? undefined : specialFault(path, size));
  }

  return (entry) => {
    const fault = limitFault(entry) ?? encodingFault(entry) ?? nameFault(entry);
    if (fault !== undefined) throw entryFault(entry, fault);
  };
}

export function entryFault(entry: DirectoryEntry, fault: string): MalformedZip {
  return new MalformedZip(`entry ${shown(entry.name)}: ${fault}`);
}

function encodingFault({ encrypted, method }: DirectoryEntry): string | undefined {
  if (encrypted) return "it is encrypted";
  return method === STORED || method === DEFLATED ? undefined : `it uses the unknown compression method ${method}`;
}

function specialFault(path: string, size: number): string | undefined {
  if (path !== "go.mod" && baseName(path).toLowerCase() === "go.mod") {
    return "a go.mod must be at the module's root, and named in lower case";
  }
  const isLimited = path === "go.mod" || path === "LICENSE";
  return isLimited && size > MAX_GO_MOD_OR_LICENSE ? "it is larger than 16 MiB" : undefined;
}

/** Unicode's simple case folding: one letter to one letter, with the dotless i kept apart. */
function foldCase(path: string): string {
  if (/^[ -~]*$/.test(path)) return path.toLowerCase();
  const oneToOne = (letter: string, changed: string) => (changed.length === letter.length ? changed : letter);
  return path.replace(/[^ı]/gu, (letter) => {
    const upper = oneToOne(letter, letter.toUpperCase());
    return oneToOne(upper, upper.toLowerCase());
  });
}

function shown(name: string): string {
  return excerpt(JSON.stringify(name));
}
