// What vendor/manifest.bzl says. Plain data.

export const MANIFEST_NAME = "manifest.bzl";
export const MANIFEST_FORMAT = 1;

/** The imports of one vendored package, sorted, without the standard library, whether or not they are provided. */
export interface PackageImports {
  readonly imports: readonly string[];
  /** What only its tests import. Empty when its tests are off. */
  readonly testImports: readonly string[];
}

/** One licence file of a module and what its text is. */
export interface LicenseFile {
  /** From the module root. */
  readonly path: string;
  /** An SPDX expression, or "unknown". */
  readonly license: string;
}

export interface ModuleRecord {
  readonly kind: string;
  readonly name: string;
  readonly version: string;
  /** As deps.bzl spells it. */
  readonly replace: string | undefined;
  /** The `h1:` hash of the zip. Undefined for a local folder. */
  readonly sum: string | undefined;
  /** The digest of a local folder's content. */
  readonly sourceDigest: string | undefined;
  /** The digest of the module's vendored files, without generated ones. */
  readonly digest: string;
  readonly patchArgs: readonly string[];
  readonly patches: readonly string[];
  readonly patchDigest: string | undefined;
  /** A digest of the fields and settings that choose its files. */
  readonly selection: string;
  /** The digest of its generated BUILD files. */
  readonly buildDigest: string;
  /** A digest of all else that those BUILD files were made from. */
  readonly buildInputs: string;
  /** The `go` line of its go.mod. */
  readonly goVersion: string | undefined;
  /** By import path. */
  readonly packages: ReadonlyMap<string, PackageImports>;
  /** The names of its `directories`. */
  readonly directories: readonly string[];
  /** Folders, from the module root, that have a generated BUILD file though deps.bzl does not list them. */
  readonly buildFolders: readonly string[];
  /** Folders, from the module root, whose files were left out because another module has that place. */
  readonly shadowed: readonly string[];
  /** Files, from the module root, with mode 0755. */
  readonly executables: readonly string[];
  readonly licenses: readonly LicenseFile[];
  /** Generated files other than BUILD files, from the module root. */
  readonly copies?: readonly string[];
  /** One of its libraries, from the module root, that its rules link through rules_cc. */
  readonly prebuilt?: string;
  /** Why Bazel cannot build one of its packages, at least on some platform. */
  readonly unbuildable?: readonly { readonly message: string; readonly hint: string }[];
}

export interface VendorManifest {
  /** Undefined in a manifest of the original tool, whose records hold only its six fields. */
  readonly format: number | undefined;
  /** Each kind's folder, from the workspace root. */
  readonly folders: ReadonlyMap<string, string>;
  /** Files rendered from `[templates]`. */
  readonly outputs: readonly string[];
  /** Sorted by kind, then name. */
  readonly modules: readonly ModuleRecord[];
}
