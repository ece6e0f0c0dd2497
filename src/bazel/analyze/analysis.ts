// What a module's source says about its BUILD files. Plain data. Unless noted, paths are from the module root
// and lists of them are sorted.
import type { Problem } from "../../base/error.js";
import type { ImportUse } from "../../go/source/package-imports.js";
import type { PlatformSet } from "../../go/source/platforms.js";
import type { PackageSpec } from "../../manifest/deps/spec.js";
import type { PackageImports } from "../../manifest/record/record.js";

/** A value that applies only on some platforms. */
export interface Conditional {
  readonly value: string;
  readonly platforms: PlatformSet;
}

/** Files of the module, and labels that deps.bzl gives as they are. */
export interface Inputs {
  readonly files: readonly string[];
  readonly labels: readonly string[];
}

export type OptionAttribute = "cppopts" | "copts" | "cxxopts" | "clinkopts";

export interface CgoAnalysis {
  /** In the order that Go passes them, and spelled for rules_go. */
  readonly options: Readonly<Record<OptionAttribute, readonly Conditional[]>>;
  /** Prebuilt libraries of the module that it links. */
  readonly libraries: readonly Conditional[];
}

/** An external test with a loop whose meaning may have changed in Go 1.22. */
export interface LoopingTest {
  readonly path: string;
  readonly constraint: string;
  readonly content: Uint8Array;
}

export interface TestAnalysis {
  readonly looping: readonly LoopingTest[];
  readonly srcs: readonly string[];
  readonly imports: readonly ImportUse[];
  readonly embedsrcs: readonly string[];
  readonly data: Inputs;
}

export interface PackageAnalysis {
  readonly spec: PackageSpec;
  readonly folder: string;
  /** It is `package main`. */
  readonly isCommand: boolean;
  readonly srcs: readonly Conditional[];
  /** Files that its C or assembly includes, and that `srcs` cannot hold. */
  readonly includes: readonly string[];
  readonly embedsrcs: Inputs;
  readonly imports: readonly ImportUse[];
  readonly cgo: CgoAnalysis | undefined;
  /** Undefined when it has no tests, or they are off. */
  readonly test: TestAnalysis | undefined;
}

/** A folder that is a Bazel package. */
export interface BuildFolder {
  readonly folder: string;
  /** Undefined when no Go package is listed there. */
  readonly goPackage: PackageAnalysis | undefined;
  /** Files that `directories` exports. */
  readonly publicFiles: readonly string[];
  /** Files that other packages of the module use. */
  readonly sharedFiles: readonly string[];
  /** Folders below it hold Go or .proto files that are mere data, for which Gazelle must not write rules. */
  readonly hasLooseSources: boolean;
}

export interface ModuleAnalysis {
  readonly name: string;
  /** The `go_version` field. */
  readonly goVersion: string | undefined;
  /** All to keep for its packages and `directories`. */
  readonly neededFiles: ReadonlySet<string>;
  /** By import path, every import that generation looks up. */
  readonly packages: ReadonlyMap<string, PackageImports>;
  /** Sorted. Those of packages with a `build_file` are among them. */
  readonly buildFolders: readonly BuildFolder[];
  /** Files to write for Bazel alone, by path. */
  readonly copies: ReadonlyMap<string, Uint8Array>;
  /** The files that its packages embed. */
  readonly embedded: ReadonlySet<string>;
  readonly unbuildable: readonly Problem[];
  readonly warnings: readonly Problem[];
}
