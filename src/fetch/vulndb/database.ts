// A client of the Go vulnerability database (https://go.dev/security/vuln/database). It downloads the whole index and
// then asks for entries by id, so no request ever holds a module's name.
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { errorMessage, VendepsError } from "../../base/error.js";
import { readIfPresent, writeAtomically } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { type Host, warn } from "../../base/host.js";
import { parseJsonObject } from "../../base/json-object.js";
import { mapSettled } from "../../base/parallel.js";
import { cacheFolder } from "../cache/folder.js";
import { readGoEnv } from "../go-env.js";
import { below, parseAddress, shownAddress } from "../net/address.js";
import { createGetter, type Getter, unlessNotFound } from "../net/getter.js";
import { excerpt } from "../net/remote-text.js";
import { type Advisory, parseAdvisory, parseAdvisoryIndex } from "./entries.js";
import { readOsvFolder } from "./osv-folder.js";

export interface DatabaseOptions {
  readonly offline: boolean;
  readonly jobs?: number | undefined;
}

const DEFAULT_DATABASE = "https://vuln.go.dev";
const INDEX = "index/modules.json";
const SIZE_LIMIT = 64 << 20;
const HOUR_MS = 3_600_000;

/** A file of the database, with the time that its index entry gave (for the index itself: when it was fetched). */
interface Stamped<T> {
  readonly stamp: string;
  readonly value: T;
}

/** Every advisory that names one of `paths`, by module path. Fails unless it has them all. */
export async function readAdvisories(
  host: Host,
  paths: readonly string[],
  options: DatabaseOptions,
): Promise<ReadonlyMap<string, readonly Advisory[]>> {
  const base = parseAddress(readGoEnv(host)("GOVULNDB") ?? DEFAULT_DATABASE, "GOVULNDB");
  const loose = readOsvFolder(base);
  if (loose) {
    const naming = (path: string) => loose.filter(({ affected }) => affected.some(({ module }) => module === path));
    return new Map(paths.map((path) => [path, naming(path)]));
  }
  const getter = createGetter({ host, offline: options.offline, jobs: options.jobs });
  const database = new Database(host, base, getter, options.offline && base.protocol !== "file:");
  try {
    const index = await database.index();
    const wanted = new Map(paths.flatMap((path) => [...(index.get(path) ?? [])]));
    const entries = new Map(
      await mapSettled(wanted, async ([id, modified]) => [id, await database.entry(id, modified)] as const),
    );
    const advisoriesOf = (path: string) => [...(index.get(path)?.keys() ?? [])].flatMap((id) => entries.get(id) ?? []);
    return new Map(paths.map((path) => [path, advisoriesOf(path)]));
  } finally {
    await getter.close();
  }
}

class Database {
  /** The folder of cached files. A database that is itself in a folder needs none. */
  private cache: string | undefined;
  /** What may follow a file's name. A database need have only one form, and its index shows which. */
  private endings = ["", ".gz"];

  constructor(
    private readonly host: Host,
    private readonly base: URL,
    private readonly getter: Getter,
    private readonly offline: boolean,
  ) {
    const key = sha256(shownAddress(base)).slice(0, 16);
    this.cache = base.protocol === "file:" ? undefined : join(cacheFolder(host), "vulndb", key);
  }

  async index() {
    const now = this.host.now();
    if (!this.offline) return this.fetch(INDEX, now.toISOString(), parseAdvisoryIndex);
    const cached = this.recall(INDEX, parseAdvisoryIndex);
    if (cached === undefined) throw this.notCached("it");
    const age = describeAge(now.getTime() - Date.parse(cached.stamp));
    warn(this.host, { message: `the cached vulnerability database is ${age} old (fetched at ${cached.stamp})` });
    return cached.value;
  }

  async entry(id: string, modified: string): Promise<Advisory> {
    const path = `ID/${id}.json`;
    const parse = (json: string) => parseAdvisory(json, id);
    const cached = this.recall(path, parse);
    // An index that leaves its times unset cannot show that an entry has changed.
    if (cached?.stamp === modified && (this.offline || Date.parse(modified) > 0)) return cached.value;
    if (this.offline) throw this.notCached(`its entry ${id}`);
    return this.fetch(path, modified, parse);
  }

  private async fetch<T>(path: string, stamp: string, parse: (json: string) => T): Promise<T> {
    const errors: VendepsError[] = [];
    for (const ending of this.endings) {
      try {
        const { json, value } = await this.read(below(this.base, path + ending), parse);
        if (errors.length > 0) this.endings = [...new Set([ending, ...this.endings])];
        this.remember(path, { stamp, value: json });
        return value;
      } catch (error) {
        // For a file that they lack, buckets answer 403 and some sites a web page.
        if (!(error instanceof VendepsError) || error.code === "interrupted") throw error;
        errors.push(error);
      }
    }
    throw errors.find(({ code }) => code !== "not-found") ?? errors[0];
  }

  private async read<T>(url: URL, parse: (json: string) => T): Promise<{ json: string; value: T }> {
    const bytes = await unlessNotFound(this.getter.read(url, SIZE_LIMIT));
    const hint = "Check that GOVULNDB names a whole Go vulnerability database. Nothing was audited.";
    if (bytes === undefined) {
      throw new VendepsError("not-found", `the vulnerability database has no ${shownAddress(url)}`, { hint });
    }
    try {
      // A server may call a .gz file's compression its Content-Encoding, and then it arrives decoded.
      const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
      const json = (isGzip ? gunzipSync(bytes, { maxOutputLength: SIZE_LIMIT }) : bytes).toString("utf8");
      return { json, value: parse(json) };
    } catch (error) {
      const reason = excerpt(errorMessage(error));
      throw new VendepsError("network", `${shownAddress(url)} is malformed: ${reason}`, { hint, cause: error });
    }
  }

  /** Undefined when the cache lacks the file, or its copy is damaged. */
  private recall<T>(path: string, parse: (json: string) => T): Stamped<T> | undefined {
    const bytes = this.cache === undefined ? undefined : readIfPresent(join(this.cache, path));
    const { stamp, value } = parseJsonObject(bytes?.toString("utf8") ?? "") ?? {};
    if (typeof stamp !== "string" || typeof value !== "string") return undefined;
    try {
      return { stamp, value: parse(value) };
    } catch {
      return undefined;
    }
  }

  /** A cache that cannot be written, as on some CI runners, must not stop an audit. */
  private remember(path: string, file: Stamped<string>): void {
    try {
      if (this.cache !== undefined) writeAtomically(join(this.cache, path), JSON.stringify(file));
    } catch (error) {
      this.cache = undefined;
      warn(this.host, { message: `cannot cache the vulnerability database: ${errorMessage(error)}` });
    }
  }

  private notCached(part: string): VendepsError {
    const message = `cannot read the vulnerability database ${shownAddress(this.base)} under --offline: ${part} is not cached`;
    return new VendepsError("offline", message, { hint: "Run `vendeps audit` once without --offline." });
  }
}

function describeAge(milliseconds: number): string {
  const hours = Math.floor(milliseconds / HOUR_MS);
  if (hours < 1) return "less than an hour";
  if (hours < 2) return "an hour";
  return hours < 48 ? `${hours} hours` : `${Math.floor(hours / 24)} days`;
}
