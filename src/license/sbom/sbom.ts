// What a bill of materials says, whatever its format.
import { sha256 } from "../../base/hash.js";
import type { Expression } from "../expression.js";

export interface Sbom {
  /** The workspace. */
  readonly name: string;
  readonly created: Date;
  readonly components: readonly Component[];
  /** The ids of the components that the workspace uses itself. */
  readonly dependsOn: readonly string[];
}

export interface Component {
  /** Its folder from the workspace root, which no other has. */
  readonly id: string;
  /** As deps.bzl lists it. */
  readonly name: string;
  readonly version: string;
  readonly replace: string | undefined;
  /** The module version that its code comes from: itself, or its fork. Undefined for a local folder. */
  readonly source: { readonly path: string; readonly version: string } | undefined;
  /** Go's `h1:` hash of `source`. */
  readonly sum: string | undefined;
  /** The digest of its vendored files. */
  readonly digest: string;
  /** What its licence files say, and what holds once its `license` field is counted. */
  readonly detected: Expression | undefined;
  readonly license: Expression | undefined;
  /** Its licence, notice and patent files, by path from its folder. */
  readonly notices: readonly NamedContent[];
  /** By path from the workspace root, in the order they apply. */
  readonly patches: readonly NamedContent[];
  readonly dependsOn: readonly string[];
}

export interface NamedContent {
  readonly path: string;
  readonly content: Buffer;
}

export const SUM_MEANING = "SHA-256 of the list of the module's file hashes (Go's h1 hash), not of a zip file";

/** An `h1:` hash in hex, as other bills of Go modules give it. */
export function hexOfSum(sum: string): string {
  return Buffer.from(sum.slice("h1:".length), "base64").toString("hex");
}

/** Letter case stays: two module paths may differ in nothing else. */
export function packageUrl(path: string, version: string): string {
  return `pkg:golang/${path.split("/").map(encodeURIComponent).join("/")}@${encodeURIComponent(version)}`;
}

/** RFC 3339 in UTC, in whole seconds. */
export function timestamp(time: Date): string {
  return time.toISOString().replace(/\.\d+Z$/, "Z");
}

/** A UUID of version 8 made from `content`, so that equal bills are equal byte for byte. */
export function contentUrn(content: unknown): string {
  const hex = sha256(JSON.stringify(content));
  return `urn:uuid:${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
