import { hash } from "node:crypto";
import { sortedBy } from "./order.js";

export function sha256(content: Uint8Array | string): string {
  return hash("sha256", content, "hex");
}

/** The text that Go's `h1:` hashes and our digests are taken over: "<SHA-256>  <name>" lines, sorted by name. */
export function hashListing(files: Iterable<readonly [name: string, sha256: string]>): string {
  return sortedBy(files, ([name]) => name)
    .map(([name, contentHash]) => `${contentHash}  ${name}\n`)
    .join("");
}
