import type { ModuleVersion } from "../go/module-version.js";
import type { ModuleArchive } from "./zip/archive.js";

export interface VersionInfo {
  readonly version: string;
  readonly time: Date | undefined;
}

/** A hash that the workspace already holds, and where it stands ("go.sum", "deps.bzl:12:9"). */
export interface KnownSum {
  readonly sum: string;
  readonly origin: string;
}

export interface LookupOptions {
  /** The path may well be no module, so a proxy's "not found" is final and `direct` is not asked after it. */
  readonly guess?: boolean;
}

/**
 * Modules from proxies and caches. Content is returned only once its hash agrees with every pin or, when there is no
 * pin, with the checksum database that covers the module. Calls may overlap; equal ones share their work.
 */
export interface Fetcher {
  /** The valid tagged versions in `@v/list`, lowest first. Undefined when no proxy knows the module. */
  versions(path: string, options?: LookupOptions): Promise<readonly string[] | undefined>;
  /** What `@latest` names or, for a proxy without it, the newest pseudo-version in `@v/list`. */
  latest(path: string, options?: LookupOptions): Promise<VersionInfo | undefined>;
  /** What a version, branch or commit names. */
  info(path: string, query: string, options?: LookupOptions): Promise<VersionInfo | undefined>;
  goMod(module: ModuleVersion, sums: readonly KnownSum[]): Promise<{ readonly text: string; readonly sum: string }>;
  /** Calls `use` with the verified zip. If that finds the cached copy damaged, it is fetched and used once more. */
  withArchive<T>(
    module: ModuleVersion,
    sums: readonly KnownSum[],
    use: (archive: ModuleArchive) => Promise<T>,
  ): Promise<T>;
  /** The zip with that hash, if a cache has it. Makes no request and writes nothing. */
  cachedArchive(module: ModuleVersion, sum: string): Promise<ModuleArchive | undefined>;
  /** Whether `direct` follows a proxy, so that a guess may miss a module that exists. */
  fallsBackToDirect(path: string): boolean;
  hasChecksumDatabase(path: string): boolean;
  /** Whether the module's name must not reach a public service. */
  isPrivate(path: string): boolean;
  /** Ends open requests and connections. */
  close(): Promise<void>;
}
