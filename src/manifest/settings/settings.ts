// What vendeps.toml says, validated and with defaults filled in. Plain data.

export const SETTINGS_FILE = "vendeps.toml";
export const DEFAULT_VENDOR_DIR = "vendor";

/** A program and its arguments. No shell reads them. */
export type ArgumentList = readonly string[];

export type HookName = "before_sync" | "after_sync" | "before_init" | "after_init";

export interface KindSettings {
  readonly dir: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly buildTemplate: string | undefined;
  readonly modFile: string | undefined;
  /** Regular expressions, each with one group that captures the imported path. */
  readonly imports: readonly string[];
  readonly commands: Readonly<Partial<Record<"sync" | "tidy" | "verify", ArgumentList>>>;
}

export interface AuditIgnore {
  readonly id: string;
  readonly reason: string;
  /** The last day it holds, as YYYY-MM-DD in UTC. */
  readonly until: string | undefined;
}

/** Accepts one module while its terms have this digest. `license` says what they were read as. */
export interface LicenseException {
  readonly license: string;
  readonly digest: string;
}

export interface Settings {
  /** The repository name, without "@": set, or else detected. */
  readonly rulesGo: string;
  readonly tests: boolean;
  readonly tags: readonly string[];
  readonly vendorDir: string;
  /** The go.mod or go.work, if it is not the one that the go command finds at the root. */
  readonly goMod: string | undefined;
  /** Whether every vendored library also answers to `:go_default_library`. */
  readonly goDefaultLibrary: boolean;
  /** Module pattern and its proxy URL or folder, in file order. */
  readonly sources: readonly (readonly [pattern: string, source: string])[];
  /** Import path to label, or `path/...` to a pattern of labels. `resolvedLabel` reads it. */
  readonly resolve: ReadonlyMap<string, string>;
  readonly allowedLicenses: readonly string[];
  /** By module path. */
  readonly licenseExceptions: ReadonlyMap<string, LicenseException>;
  readonly auditIgnores: readonly AuditIgnore[];
  /** Output path to template path, both from the workspace root. */
  readonly templates: ReadonlyMap<string, string>;
  readonly hooks: Readonly<Record<HookName, readonly ArgumentList[]>>;
  readonly kinds: ReadonlyMap<string, KindSettings>;
}

/** The licences that `check` accepts unless vendeps.toml says otherwise. */
export const DEFAULT_LICENSES: readonly string[] = ["0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "MIT"];
