import { join } from "node:path";
import { oncePerKey } from "../base/cached.js";
import { VendepsError } from "../base/error.js";
import { type Host, warn } from "../base/host.js";
import { checkModulePath } from "../go/module-path.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import { isCanonicalVersion } from "../go/version.js";
import type { Settings } from "../manifest/settings/settings.js";
import { cacheFolder } from "./cache/folder.js";
import { openModuleCache } from "./cache/module-cache.js";
import { recall, remember } from "./cache/route-notes.js";
import type { Fetcher, KnownSum, LookupOptions, VersionInfo } from "./fetcher.js";
import { goModuleCache, readGoEnv } from "./go-env.js";
import { assertSumsAgree } from "./known-sums.js";
import { createGetter } from "./net/getter.js";
import { checkModule, createProxyClient } from "./proxy/client.js";
import type { Direct } from "./proxy/direct.js";
import { createRoutes } from "./proxy/routes.js";
import type { ChecksumDatabase } from "./sumdb/database.js";
import {
  type FetchServices,
  peekArchive,
  subjectOf,
  type VerifiedGoMod,
  verifiedArchive,
  verifiedGoMod,
} from "./verified-files.js";
import type { ModuleArchive } from "./zip/archive.js";
import type { ArchiveIndex } from "./zip/archive-index.js";
import type { IndexJob } from "./zip/index-zip.js";

export interface FetcherOptions {
  readonly host: Host;
  /** The workspace, from which folders in `sources` are found. */
  readonly root: string;
  readonly sources: Settings["sources"];
  readonly offline: boolean;
  /** The most requests at once. */
  readonly jobs: number | undefined;
  /** Runs `indexZip` elsewhere than on this thread. */
  readonly indexZip?: (job: IndexJob) => Promise<ArchiveIndex>;
}

/** Reads no setting and opens nothing until it is first asked for something. */
export function createFetcher(options: FetcherOptions): Fetcher {
  let started: ReturnType<typeof startServices> | undefined;
  const services = () => {
    started ??= startServices(options);
    return started;
  };
  const lists = oncePerKey<Promise<readonly string[] | undefined>>();
  const infos = oncePerKey<Promise<VersionInfo | undefined>>();
  const goMods = oncePerKey<Promise<VerifiedGoMod>>();
  const archives = oncePerKey<Promise<ModuleArchive>>();

  async function info(path: string, query: string, lookup?: LookupOptions) {
    return infos(`${path}@${query} ${lookup?.guess}`, () => versionInfo(services(), path, query, lookup));
  }

  return {
    versions: async (path, lookup) => lists(`${path} ${lookup?.guess}`, () => services().proxy.versions(path, lookup)),
    latest: (path, lookup) => info(path, "latest", lookup),
    info,
    goMod: async (module, sums) =>
      goMods(checkedKey(module, "mod", sums), () => verifiedGoMod(services(), module, sums)),
    async withArchive(module, sums, use) {
      const key = checkedKey(module, "zip", sums);
      const archive = await archives(key, () => verifiedArchive(services(), module, sums));
      try {
        return await use(archive);
      } catch (error) {
        if (!(error instanceof VendepsError && error.code === "damaged-cache")) throw error;
        const fetchAgain = () => {
          warn(options.host, { message: `the cached zip of ${archive.id} is damaged, so it is fetched again` });
          services().cache.evict(archive);
          return verifiedArchive(services(), module, sums);
        };
        return use(await archives(`${key} again`, fetchAgain));
      }
    },
    async cachedArchive(module, sum) {
      checkModule(module);
      return peekArchive(services(), module, sum);
    },
    fallsBackToDirect: (path) =>
      services()
        .routes.routeOf(path)
        .steps.findIndex(({ to }) => to === "direct") > 0,
    hasChecksumDatabase: (path) => services().routes.hasChecksumDatabase(path),
    isPrivate: (path) => services().routes.isPrivate(path),
    close: async () => started?.close(),
  };
}

/** Checks a request, and names it so that equal ones can share their work. */
function checkedKey(module: ModuleVersion, kind: "zip" | "mod", sums: readonly KnownSum[]): string {
  checkModule(module);
  assertSumsAgree(subjectOf(module, kind), sums);
  return `${formatModule(module)} ${sums[0]?.sum}`;
}

/** What a full version names never changes, so it is kept. Branches and "latest" are always asked about. */
async function versionInfo(
  { routes, cache, proxy }: FetchServices,
  path: string,
  query: string,
  lookup?: LookupOptions,
) {
  if (checkModulePath(path) !== undefined || !isCanonicalVersion(query)) return proxy.info(path, query, lookup);
  const module = { path, version: query };
  const route = routes.routeOf(path);
  const time = new Date(recall(cache, route, module, "info") ?? Number.NaN);
  if (!Number.isNaN(time.getTime())) return { version: query, time };
  const info = await proxy.info(path, query, lookup);
  if (info?.version === query && info.time) remember(cache, route, module, "info", info.time.toISOString());
  return info;
}

function startServices({ host, root, sources, offline, jobs, indexZip }: FetcherOptions) {
  const goEnv = readGoEnv(host);
  const folder = cacheFolder(host);
  const cache = openModuleCache(folder, host.now());
  const routes = createRoutes(goEnv, root, sources);
  const getter = createGetter({ host, offline, jobs });
  let direct: Promise<Direct> | undefined;
  let database: Promise<ChecksumDatabase> | undefined;
  const services: FetchServices = {
    host,
    routes,
    getter,
    cache,
    goCache: goModuleCache(host, goEnv),
    proxy: createProxyClient(routes, getter, () => {
      if (offline) throw new VendepsError("offline", "version control is out of reach under --offline");
      direct ??= import("./proxy/direct.js").then(({ createDirect }) =>
        createDirect(host, cache.temporaryName(), jobs),
      );
      return direct;
    }),
    databaseFor(path) {
      if (!routes.hasChecksumDatabase(path)) return undefined;
      database ??= import("./sumdb/database.js").then(({ openChecksumDatabase }) =>
        openChecksumDatabase({
          host,
          getter,
          proxies: routes.proxies,
          setting: goEnv("GOSUMDB"),
          folder: join(folder, "sumdb"),
        }),
      );
      return database;
    },
    indexZip: indexZip ?? (async (job) => (await import("./zip/index-zip.js")).indexZip(job)),
  };
  async function close(): Promise<void> {
    await Promise.all([getter.close(), direct?.then((go) => go.close())]);
  }
  return { ...services, close };
}
