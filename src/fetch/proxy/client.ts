// The GOPROXY protocol, https://go.dev/ref/mod#goproxy-protocol, over each module's route. Nothing here is verified.

import { pathToFileURL } from "node:url";
import { VendepsError } from "../../base/error.js";
import { MIB } from "../../base/files.js";
import { parseJsonObject } from "../../base/json-object.js";
import { checkFilePath, checkMajorVersion, checkModulePath, escapeCapitals } from "../../go/module-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { compareVersions, isCanonicalVersion, isPseudoVersion, pseudoVersionTime } from "../../go/version.js";
import type { LookupOptions, VersionInfo } from "../fetcher.js";
import { below, shownAddress } from "../net/address.js";
import { type Getter, unlessNotFound } from "../net/getter.js";
import { excerpt } from "../net/remote-text.js";
import { MAX_GO_MOD_SIZE, MAX_MODULE_SIZE } from "../zip/limits.js";
import type { Direct } from "./direct.js";
import { firstAnswer, type Routes } from "./routes.js";

export interface ProxyClient {
  versions(path: string, options?: LookupOptions): Promise<string[] | undefined>;
  /** `query` is a version, a branch, a commit or "latest". */
  info(path: string, query: string, options?: LookupOptions): Promise<VersionInfo | undefined>;
  goMod(module: ModuleVersion): Promise<{ readonly content: Buffer; readonly origin: string }>;
  /** Writes the zip to `file`, and says where it came from. */
  downloadZip(module: ModuleVersion, file: string): Promise<string>;
}

interface Question<T> extends LookupOptions {
  readonly path: string;
  readonly subject: string;
  /** The URL's path after the module's. Undefined when the protocol has no way to ask. */
  readonly file: string | undefined;
  fromProxy(url: URL): Promise<T>;
  fromGo(direct: Direct): Promise<T>;
}

const MAX_LIST_SIZE = 16 * MIB;
const DIRECT_ORIGIN = "version control, through the go command";

/** Where a proxy, or Go's own cache, has a module's .zip or .mod. */
export function proxyPath({ path, version }: ModuleVersion, extension: "zip" | "mod"): string {
  return escapeCapitals(`${path}/@v/${version}.${extension}`);
}

/** Names become URLs, file names and arguments, so they are checked here whoever read them. */
export function checkModule({ path, version }: ModuleVersion): void {
  const fault = checkModulePath(path) ?? (isCanonicalVersion(version) ? undefined : "the version is not a full one");
  if (fault === undefined) return;
  throw new VendepsError("resolve", `cannot fetch ${excerpt(formatModule({ path, version }))}: ${fault}`, {
    hint: "A module is named like example.com/name, and a version like v1.2.3.",
  });
}

/** `direct` throws when the network may not be used. */
export function createProxyClient(routes: Routes, getter: Getter, direct: () => Promise<Direct>): ProxyClient {
  function ask<T>({ path, subject, file, guess, fromProxy, fromGo }: Question<T>): Promise<T> {
    return firstAnswer(routes.routeOf(path).steps, subject, async (to, afterMiss) => {
      if (to !== "direct") {
        if (file === undefined) throw new VendepsError("not-found", `${shownAddress(to)}: not asked`);
        return fromProxy(below(to, escapeCapitals(`${path}/${file}`)));
      }
      if (afterMiss && guess) throw new VendepsError("not-found", "direct: not asked");
      try {
        return await fromGo(await direct());
      } catch (error) {
        // Once a proxy has said "no such module", a missing go or an unknown host only says the same.
        const isLastResort = afterMiss && error instanceof VendepsError && error.code === "tool";
        throw isLastResort ? new VendepsError("not-found", error.message) : error;
      }
    });
  }

  const readInfo = async (url: URL) => parseInfo(await getter.read(url, MIB), shownAddress(url));

  /** `@latest` is optional, and Go's module cache has none. The newest pseudo-version in the list then stands in. */
  async function readLatest(url: URL): Promise<VersionInfo> {
    const info = await unlessNotFound(readInfo(url));
    if (info) return info;
    const list = new URL(url);
    list.pathname = list.pathname.replace(/@latest$/, "@v/list");
    const newest = newestPseudoVersion(await getter.read(list, MAX_LIST_SIZE));
    if (newest) return newest;
    throw new VendepsError("not-found", `${shownAddress(list)}: no pseudo-version`);
  }

  return {
    async versions(path, options) {
      if (checkModulePath(path) !== undefined) return undefined;
      const list = await unlessNotFound(
        ask({
          ...options,
          path,
          subject: `the version list of ${path}`,
          file: "@v/list",
          fromProxy: (url) => getter.read(url, MAX_LIST_SIZE),
          fromGo: (go) => go.list(path),
        }),
      );
      return list && listedTags(list, path);
    },
    async info(path, query, options) {
      if (checkModulePath(path) !== undefined || /[\s\p{Cc}@]/u.test(query)) return undefined;
      return unlessNotFound(
        ask({
          ...options,
          path,
          subject: `${path}@${query}`,
          file: query === "latest" ? "@latest" : isPlainQuery(query) ? `@v/${query}.info` : undefined,
          fromProxy: query === "latest" ? readLatest : readInfo,
          fromGo: async (go) => parseInfo(await go.info(path, query), DIRECT_ORIGIN),
        }),
      );
    },
    goMod: ({ path, version }) =>
      ask({
        path,
        subject: `the go.mod of ${path}@${version}`,
        file: `@v/${version}.mod`,
        fromProxy: async (url) => ({ content: await getter.read(url, MAX_GO_MOD_SIZE), origin: shownAddress(url) }),
        fromGo: async (go) => ({ content: await go.goMod(path, version), origin: DIRECT_ORIGIN }),
      }),
    downloadZip: ({ path, version }, file) =>
      ask({
        path,
        subject: `${path}@${version}`,
        file: `@v/${version}.zip`,
        async fromProxy(url) {
          await getter.download(url, MAX_MODULE_SIZE, file);
          return shownAddress(url);
        },
        async fromGo(go) {
          await getter.download(pathToFileURL(await go.zip(path, version)), MAX_MODULE_SIZE, file);
          return DIRECT_ORIGIN;
        },
      }),
  };
}

/** A proxy takes only what could be a file's name, so not "fix/crash". It would read "!" as an escaped capital. */
function isPlainQuery(query: string): boolean {
  return !/[!/]/.test(query) && checkFilePath(query) === undefined;
}

function listedVersions(list: Buffer): string[] {
  const lines = list.toString().split("\n");
  return [...new Set(lines.map((line) => line.trim().split(/\s/, 1)[0] ?? ""))].filter(isCanonicalVersion);
}

function listedTags(list: Buffer, path: string): string[] {
  const isTag = (version: string) => !isPseudoVersion(version) && checkMajorVersion(path, version) === undefined;
  return listedVersions(list).filter(isTag).sort(compareVersions);
}

function newestPseudoVersion(list: Buffer): VersionInfo | undefined {
  const infos = listedVersions(list)
    .filter(isPseudoVersion)
    .map((version) => ({ version, time: pseudoVersionTime(version) }));
  return infos.sort((a, b) => Number(a.time ?? 0) - Number(b.time ?? 0)).at(-1);
}

function parseInfo(json: Buffer, origin: string): VersionInfo {
  const { Version: version, Time: stamp } = parseJsonObject(json.toString()) ?? {};
  if (typeof version !== "string" || !isCanonicalVersion(version)) {
    throw new VendepsError("network", `the reply from ${origin} names no valid version`, {
      hint: "Check that GOPROXY and [sources] name module proxies.",
    });
  }
  // Go writes an unknown time as the year 1.
  const time = typeof stamp === "string" ? Date.parse(stamp) : Number.NaN;
  return { version, time: time > 0 ? new Date(time) : undefined };
}
