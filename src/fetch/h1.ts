import { hash } from "node:crypto";
import { hashListing, sha256 } from "../base/hash.js";

/** Go's `h1:` hash, of a listing that `hashListing` made. */
export function listingSum(listing: Buffer | string): string {
  return `h1:${hash("sha256", listing, "base64")}`;
}

export function goModSum(content: Buffer): string {
  return listingSum(hashListing([["go.mod", sha256(content)]]));
}
