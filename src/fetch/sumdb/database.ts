// The checksum database: https://go.dev/ref/mod#checksum-database.

import { join } from "node:path";
import { oncePerKey } from "../../base/cached.js";
import { VendepsError } from "../../base/error.js";
import { readIfPresent, writeAtomically } from "../../base/files.js";
import type { Host } from "../../base/host.js";
import { parseJsonObject } from "../../base/json-object.js";
import { mapSettled } from "../../base/parallel.js";
import { escapeCapitals } from "../../go/module-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { KnownSum } from "../fetcher.js";
import { below } from "../net/address.js";
import type { Getter } from "../net/getter.js";
import type { RouteStep } from "../proxy/routes.js";
import { headKeeper } from "./head-keeper.js";
import { auditRanges, provesInclusion } from "./merkle.js";
import { BadProof, openTreeHead, type TreeHead, type Verifier } from "./note.js";
import { locateDatabase, parseDatabaseSetting } from "./setting.js";
import { type ProvenTree, provenTree } from "./tiles.js";

export interface ChecksumDatabase {
  /** The hash of the module's zip or go.mod, proven to be in the log. */
  lookUp(module: ModuleVersion, kind: "zip" | "mod"): Promise<KnownSum>;
}

export interface DatabaseOptions {
  readonly host: Host;
  readonly getter: Pick<Getter, "read">;
  /** What GOPROXY lists. */
  readonly proxies: () => readonly RouteStep[];
  /** GOSUMDB. */
  readonly setting: string | undefined;
  /** Where tree heads and proofs are kept. */
  readonly folder: string;
}

/** All that it takes to check a record again with no request: its place, a signed head, and the path between them. */
interface Proof {
  readonly index: number;
  readonly record: string;
  readonly note: string;
  readonly path: readonly string[];
}

const MAX_REPLY = 65_536;

export function openChecksumDatabase({ host, getter, proxies, setting, folder }: DatabaseOptions): ChecksumDatabase {
  const database = parseDatabaseSetting(setting);
  const { verifier } = database;
  const origin = `the checksum database ${verifier.name}`;
  const home = join(folder, `${encodeURIComponent(verifier.name)}+${verifier.keyId}`);
  const files = oncePerKey<Promise<Buffer>>();
  const trees = oncePerKey<ProvenTree>();
  const records = oncePerKey<Promise<string>>();
  const heads = oncePerKey<TreeHead>();
  const openHead = (note: string) => heads(note, () => openTreeHead(note, verifier));
  const treeOf = (head: TreeHead) => trees(head.note, () => provenTree(head, read));
  const acceptHead = headKeeper(host, join(home, "head"), verifier, treeOf);
  let base: Promise<URL> | undefined;

  function read(path: string): Promise<Buffer> {
    base ??= locateDatabase(database, proxies, getter);
    const located = base;
    return files(path, async () => getter.read(below(await located, path), MAX_REPLY));
  }

  async function fetchProof(name: string): Promise<Proof> {
    const reply = (await read(`lookup/${name}`)).toString();
    const [, number, record, note] = /^(\d{1,15})\n((?:[^\n]+\n)+)\n(.+)$/s.exec(reply) ?? [];
    if (record === undefined || note === undefined) throw new BadProof("its reply is malformed");
    const index = Number(number);
    const offered = openHead(note);
    if (index >= offered.size) throw new BadProof("the record lies beyond the signed tree");
    const head = await acceptHead(offered);
    const tree = treeOf(head);
    const path = await mapSettled(auditRanges(index, head.size), tree);
    if (!provesInclusion(head, index, record, path)) throw new BadProof("the record is not in the signed tree");
    return { index, record, note: head.note, path: path.map((hash) => hash.toString("base64")) };
  }

  async function provenRecord(module: ModuleVersion): Promise<string> {
    const name = escapeCapitals(formatModule(module));
    const file = join(home, "proofs", `${name}.json`);
    const kept = recheck(readIfPresent(file), openHead);
    if (kept !== undefined && isAbout(kept, module)) return kept;
    const proof = await fetchProof(name);
    if (isAbout(proof.record, module)) writeAtomically(file, JSON.stringify(proof));
    return proof.record;
  }

  return {
    async lookUp(module, kind) {
      try {
        const record = await records(formatModule(module), () => provenRecord(module));
        const [sum, ...others] = new Set(hashesIn(record, module, kind));
        const file = kind === "zip" ? "zip" : "go.mod";
        if (sum === undefined) throw new BadProof(`its record has no hash for that ${file}`);
        if (others.length > 0) throw new BadProof(`its record has several hashes for that ${file}`);
        return { sum, origin };
      } catch (error) {
        throw explain(error, module, verifier);
      }
    },
  };
}

function hashesIn(record: string, { path, version }: ModuleVersion, kind: "zip" | "mod"): string[] {
  const start = `${path} ${version}${kind === "mod" ? "/go.mod" : ""} `;
  const lines = record.split("\n").filter((line) => line.startsWith(`${start}h1:`));
  return lines.map((line) => line.slice(start.length));
}

/** A record without both lines is not kept, so that one bad answer is not the answer for good. */
function isAbout(record: string, module: ModuleVersion): boolean {
  return hashesIn(record, module, "zip").length > 0 && hashesIn(record, module, "mod").length > 0;
}

/** The record of a kept proof, unless the proof no longer holds. */
function recheck(json: Buffer | undefined, openHead: (note: string) => TreeHead): string | undefined {
  const { index, record, note, path } = parseJsonObject(json?.toString() ?? "") ?? {};
  if (typeof index !== "number" || typeof record !== "string" || typeof note !== "string") return undefined;
  const hashes = Array.isArray(path) ? path.map((hash) => Buffer.from(String(hash), "base64")) : [];
  try {
    return provesInclusion(openHead(note), index, record, hashes) ? record : undefined;
  } catch (error) {
    if (error instanceof BadProof) return undefined;
    throw error;
  }
}

function explain(error: unknown, module: ModuleVersion, { name }: Verifier): unknown {
  const start = `cannot verify ${formatModule(module)} with the checksum database ${name}`;
  if (error instanceof BadProof) {
    return new VendepsError("checksum", `${start}: ${error.message}`, {
      hint: "The database, or a proxy on the way to it, is faulty or is being impersonated. Check GOSUMDB and GOPROXY.",
    });
  }
  if (!(error instanceof VendepsError) || !["network", "not-found", "offline"].includes(error.code)) return error;
  const first = error.code === "offline" ? "Run the command once without --offline" : "Try again";
  return new VendepsError(error.code === "not-found" ? "checksum" : error.code, `${start}\n  ${error.message}`, {
    hint:
      `${first}; or pin the hash, in go.sum or as \`sum\` in deps.bzl; or list a private module in GOPRIVATE or ` +
      "GONOSUMDB; or set GOSUMDB to another database, or to off.",
  });
}
