import { createHash, hash } from "node:crypto";
import { sortedBy } from "./order.js";

export function sha256(content: Uint8Array | string): string {
  return hash("sha256", content, "hex");
}

/** Git's name for a file's content. */
export function gitBlobId(content: Buffer, algorithm: "sha1" | "sha256" = "sha1"): string {
  return createHash(algorithm).update(`blob ${content.length}\0`).update(content).digest("hex");
}

/** The text that Go's `h1:` hashes and our digests are taken over: "<SHA-256>  <name>" lines, sorted by name. */
export function hashListing(files: Iterable<readonly [name: string, sha256: string]>): string {
  return sortedBy(files, ([name]) => name)
    .map(([name, contentHash]) => `${contentHash}  ${name}\n`)
    .join("");
}
