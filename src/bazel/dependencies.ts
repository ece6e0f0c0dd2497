// From import paths to labels, and what to say when nothing provides one.

import type { Problem } from "../base/error.js";
import type { ImportUse } from "../go/source/package-imports.js";
import { ALL_PLATFORMS } from "../go/source/platforms.js";
import type { PackageSpec } from "../manifest/deps/spec.js";
import { resolvedLabel } from "../manifest/resolved-labels.js";
import type { Settings } from "../manifest/settings/settings.js";
import type { Conditional, PackageAnalysis } from "./analyze/analysis.js";
import { packageLabel } from "./labels.js";

export interface Provision {
  readonly settings: Settings;
  /** Whether deps.bzl lists that package. */
  isProvided(importPath: string): boolean;
}

export interface Dependencies {
  readonly library: readonly Conditional[];
  readonly binary: readonly Conditional[];
  /** Undefined when the package gets no go_test. */
  readonly test: readonly Conditional[] | undefined;
  readonly errors: readonly Problem[];
  readonly unbuildable: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** An import, or an entry of `deps` and its relatives. */
interface Dependency extends Pick<ImportUse, "path" | "platforms" | "everywhere"> {
  /** The field of deps.bzl that lists it. */
  readonly field?: string;
  /** The file that imports it, when no field lists it. */
  readonly file?: string;
}

export function dependenciesOf({ spec, imports, test }: PackageAnalysis, provision: Provision): Dependencies {
  const library = resolve(needsOf(spec, imports, "deps", spec.deps), provision);
  const binary = resolve(needsOf(spec, [], "binary_deps", spec.binary ? spec.binaryDeps : []), provision);
  const tests = test && resolve(needsOf(spec, test.imports, "test_deps", spec.testDeps), provision);

  const errors: Problem[] = [];
  const unbuildable: Problem[] = [];
  const warnings: Problem[] = [];
  for (const need of [...library.missing, ...binary.missing]) {
    if (need.everywhere && !mayBeStandard(need)) errors.push(unprovided(spec, need));
    else if (need.everywhere) warnings.push(unprovided(spec, need, "; it is taken to be a standard package"));
    else unbuildable.push(unprovided(spec, need, "; builds for the platforms or tags that need it will fail"));
  }
  const forTests = tests?.missing ?? [];
  for (const need of forTests) {
    warnings.push(unprovided(spec, need, ", so the package gets no go_test", " Or set `no_tests = True`."));
  }
  const testLabels = forTests.length === 0 ? tests?.labels : undefined;
  return { library: library.labels, binary: binary.labels, test: testLabels, errors, unbuildable, warnings };
}

function needsOf(
  spec: PackageSpec,
  imports: readonly ImportUse[],
  field: string,
  listed: readonly string[],
): Dependency[] {
  const fromSource = imports.filter((use) => use.platforms !== 0n);
  const fromManifest = listed
    .filter((path) => path !== spec.name && !fromSource.some((use) => use.path === path && use.everywhere))
    .map((path) => ({ path, platforms: ALL_PLATFORMS, everywhere: true, field }));
  return [...fromSource, ...fromManifest];
}

function resolve(needs: readonly Dependency[], provision: Provision): { labels: Conditional[]; missing: Dependency[] } {
  const { settings, isProvided } = provision;
  const labels: Conditional[] = [];
  const missing: Dependency[] = [];
  for (const need of needs) {
    const { path, platforms } = need;
    const label =
      resolvedLabel(settings, path) ?? (isProvided(path) ? packageLabel(settings.vendorDir, path) : undefined);
    if (label === undefined) missing.push(need);
    else labels.push({ value: label, platforms });
  }
  return { labels, missing };
}

/** A Go newer than this program may have packages that it does not know. That must not stop a sync. */
function mayBeStandard({ path, field }: Dependency): boolean {
  return field === undefined && !path.split("/", 1)[0]?.includes(".");
}

function unprovided(spec: PackageSpec, need: Dependency, consequence = "", otherWay = ""): Problem {
  const origin = need.field ? `\`${need.field}\` of ${spec.name} lists` : `${spec.name}/${need.file} imports`;
  return {
    message: `${origin} ${need.path}, which no package in deps.bzl provides${consequence}`,
    at: spec.at,
    // No proxy has a path without a dot.
    hint: mayBeStandard(need)
      ? `If your Go lacks it, give it a label under [resolve] in vendeps.toml.${otherWay}`
      : `Run \`vendeps add ${need.path}\`, or give it a label under [resolve] in vendeps.toml.${otherWay}`,
  };
}
