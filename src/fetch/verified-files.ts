// Finds a module's zip or go.mod: in our cache, in Go's, or along its route. Whichever it is, the hash must be right.

import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { explainSystemError, VendepsError } from "../base/error.js";
import { readIfPresent } from "../base/files.js";
import type { Host } from "../base/host.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import type { ModuleCache } from "./cache/module-cache.js";
import { recall, remember } from "./cache/route-notes.js";
import type { KnownSum } from "./fetcher.js";
import { goModSum } from "./h1.js";
import { assertKnownSum } from "./known-sums.js";
import type { Getter } from "./net/getter.js";
import { type ProxyClient, proxyPath } from "./proxy/client.js";
import type { Routes } from "./proxy/routes.js";
import type { ChecksumDatabase } from "./sumdb/database.js";
import type { ModuleArchive } from "./zip/archive.js";
import type { ArchiveIndex } from "./zip/archive-index.js";
import type { IndexJob } from "./zip/index-zip.js";
import { MAX_GO_MOD_SIZE, MAX_MODULE_SIZE } from "./zip/limits.js";

export interface FetchServices {
  readonly host: Host;
  readonly routes: Routes;
  readonly getter: Getter;
  readonly proxy: ProxyClient;
  readonly cache: ModuleCache;
  /** GOMODCACHE. */
  readonly goCache: string;
  databaseFor(path: string): Promise<ChecksumDatabase> | undefined;
  indexZip(job: IndexJob): Promise<ArchiveIndex>;
}

export interface VerifiedGoMod {
  readonly text: string;
  readonly sum: string;
}

interface Expectation {
  /** False when neither a pin nor a checksum database says what the hash must be. */
  readonly hasSum: boolean;
  /** Throws unless content with that hash and origin may be used. */
  approve(found: KnownSum): Promise<void>;
}

/** What differs between zips and go.mod files. */
interface Artifact<T> {
  readonly kind: "zip" | "mod";
  cached(sum: string): T | undefined;
  /** Fetches it from `local`, or else along its route, and caches it once approved. */
  fetch(local: string | undefined, expectation: Expectation): Promise<T>;
}

export function subjectOf(module: ModuleVersion, kind: "zip" | "mod"): string {
  return kind === "zip" ? formatModule(module) : `the go.mod of ${formatModule(module)}`;
}

export function verifiedArchive(services: FetchServices, module: ModuleVersion, sums: readonly KnownSum[]) {
  const { cache, getter, proxy } = services;
  return obtain<ModuleArchive>(services, module, sums, {
    kind: "zip",
    cached: (sum) => cache.archive(module, sum),
    fetch: (local, { hasSum, approve }) =>
      cache.withIncomingZip(async (file) => {
        if (local) await getter.download(pathToFileURL(local), MAX_MODULE_SIZE, file);
        const origin = local ?? (await proxy.downloadZip(module, file));
        const index = await indexFile(services, module, file, hasSum);
        if (local && !hasSum) assertKnownSum(formatModule(module), { sum: index.sum, origin }, recordedByGo(local));
        await approve({ sum: index.sum, origin });
        return cache.publish(module, file, index);
      }),
  });
}

export function verifiedGoMod(services: FetchServices, module: ModuleVersion, sums: readonly KnownSum[]) {
  const { cache, getter, proxy } = services;
  return obtain<VerifiedGoMod>(services, module, sums, {
    kind: "mod",
    cached(sum) {
      const content = cache.goMod(module, sum);
      return content && { text: content.toString(), sum };
    },
    async fetch(local, { approve }) {
      const { content, origin } = local
        ? { content: await getter.read(pathToFileURL(local), MAX_GO_MOD_SIZE), origin: local }
        : await proxy.goMod(module);
      const sum = goModSum(content);
      await approve({ sum, origin });
      cache.storeGoMod(module, sum, content);
      return { text: content.toString(), sum };
    },
  });
}

/** The zip with that hash from either cache, without a request or a write. */
export async function peekArchive(services: FetchServices, module: ModuleVersion, sum: string) {
  const cached = services.cache.archive(module, sum);
  const file = cached ? undefined : inGoCache(services, module, "zip");
  if (file === undefined) return cached;
  const index = await unlessUnusable(services.host, file, indexFile(services, module, file, true));
  return index?.sum === sum ? { ...index, id: formatModule(module), file } : undefined;
}

async function indexFile({ indexZip }: FetchServices, module: ModuleVersion, file: string, hasExpectedSum: boolean) {
  return indexZip({ file, id: formatModule(module), zipSize: statSync(file).size, hasExpectedSum });
}

async function obtain<T extends { readonly sum: string }>(
  services: FetchServices,
  module: ModuleVersion,
  sums: readonly KnownSum[],
  artifact: Artifact<T>,
): Promise<T> {
  const { kind } = artifact;
  const route = services.routes.routeOf(module.path);
  const database = sums.length === 0 ? await services.databaseFor(module.path) : undefined;
  const expected = database ? database.lookUp(module, kind).then((known) => [known]) : Promise.resolve(sums);
  // The lookup runs beside the download, and its failure is heard in `approve`.
  expected.catch(() => {});
  const expectation: Expectation = {
    hasSum: sums.length > 0 || database !== undefined,
    approve: async (found) => assertKnownSum(subjectOf(module, kind), found, await expected),
  };

  // With no hash to expect, Go's cache is no stand-in for a source that go knows nothing of.
  const goCopy = sums.length > 0 || route.setting !== "[sources]" ? inGoCache(services, module, kind) : undefined;
  if (goCopy !== undefined || services.cache.hasAny(module)) {
    const sum = (await expected)[0]?.sum ?? recall(services.cache, route, module, kind);
    const cached = sum === undefined ? undefined : artifact.cached(sum);
    if (cached) return cached;
  }
  const fromGo = goCopy && (await unlessUnusable(services.host, goCopy, artifact.fetch(goCopy, expectation)));
  const found = fromGo || (await artifact.fetch(undefined, expectation));
  if (!expectation.hasSum) {
    const message = `taking ${subjectOf(module, kind)} on trust: no recorded hash or checksum database covers it`;
    services.host.report({ type: "detail", message });
  }
  remember(services.cache, route, module, kind, found.sum);
  return found;
}

function inGoCache({ goCache }: FetchServices, module: ModuleVersion, kind: "zip" | "mod"): string | undefined {
  const file = join(goCache, "cache", "download", proxyPath(module, kind));
  return existsSync(file) ? file : undefined;
}

function recordedByGo(zip: string): KnownSum[] {
  const sum = readIfPresent(`${zip}hash`)?.toString().trim();
  return sum ? [{ sum, origin: `${zip}hash` }] : [];
}

/** A copy in Go's cache that is unreadable, broken or has another hash is passed over, and left as it is. */
async function unlessUnusable<T>(host: Host, file: string, use: Promise<T>): Promise<T | undefined> {
  try {
    return await use;
  } catch (error) {
    const explained = explainSystemError(error);
    if (!(explained instanceof VendepsError) || explained.code === "interrupted") throw error;
    host.report({ type: "detail", message: `passing over ${file}: ${explained.message}` });
    return undefined;
  }
}
