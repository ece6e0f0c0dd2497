// What a module zip may hold: https://go.dev/ref/mod#zip-path-size-constraints, and limits of our own.

import { quotedExcerpt } from "../net/remote-text.js";
import type { DirectoryEntry } from "./directory.js";
import { DEFLATED, MalformedZip, STORED } from "./format.js";
import { MAX_GO_MOD_SIZE, MAX_MODULE_SIZE, MAX_NAME_LENGTH, MAX_PATHS, MAX_TOTAL_NAME_LENGTH } from "./limits.js";
import { moduleFileRules } from "./module-file-rules.js";

/** Returns a check to call with each entry in turn. It throws at the first one that breaks a rule. */
export function zipRules(prefix: string, zipSize: number): (entry: DirectoryEntry) => void {
  const checkPath = moduleFileRules();
  const total = { entries: 0, names: 0, size: 0, packedSize: 0 };

  function checkLimit(entry: DirectoryEntry): string | undefined {
    total.entries++;
    total.names += entry.name.length;
    total.size += entry.size;
    total.packedSize += entry.packedSize;
    if (total.size > MAX_MODULE_SIZE) return "with it the module unpacks to more than 500 MiB";
    if (total.packedSize > zipSize) return "it overlaps other entries or the end of the zip";
    if (entry.name.length > MAX_NAME_LENGTH) return `its name is longer than ${MAX_NAME_LENGTH} characters`;
    if (total.names > MAX_TOTAL_NAME_LENGTH) return "with it the names take more than 32 MiB";
    if (total.entries > MAX_PATHS) return `the zip has more than ${MAX_PATHS} entries`;
    return undefined;
  }

  function checkName({ name, size }: DirectoryEntry): string | undefined {
    if (!name.startsWith(prefix)) return `its name does not start with ${prefix}`;
    if (name === prefix) return undefined;
    const isFolder = name.endsWith("/");
    const path = name.slice(prefix.length, isFolder ? -1 : undefined);
    const isTooLarge = (path === "go.mod" || path === "LICENSE") && size > MAX_GO_MOD_SIZE;
    return isTooLarge ? "it is larger than 16 MiB" : checkPath(path, isFolder);
  }

  return (entry) => {
    const fault = checkLimit(entry) ?? checkEncoding(entry) ?? checkName(entry);
    if (fault !== undefined) throw entryError(entry, fault);
  };
}

export function entryError(entry: DirectoryEntry, fault: string): MalformedZip {
  return new MalformedZip(`entry ${quotedExcerpt(entry.name)}: ${fault}`);
}

function checkEncoding({ encrypted, method }: DirectoryEntry): string | undefined {
  if (encrypted) return "it is encrypted";
  return method === STORED || method === DEFLATED ? undefined : `it uses the unknown compression method ${method}`;
}
