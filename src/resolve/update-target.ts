// The version that `update` wants for one module, before other modules have their say.
import { VendepsError } from "../base/error.js";
import { warn } from "../base/host.js";
import type { ModuleId } from "../go/selection.js";
import { compareVersions, isCanonicalVersion, isIncompatible, majorMinorOf } from "../go/version.js";
import type { Target } from "./choose-versions.js";
import { requestedVersion, resolveQuery, unknownModule } from "./query.js";
import type { Scope } from "./scope.js";

export interface Limits {
  /** Stay within the current minor version. */
  readonly patch?: boolean;
  /** In milliseconds: how long ago a version must have been published. */
  readonly minAge?: number;
}

export interface Fix {
  readonly version: string;
  /** The advisories that it ends. */
  readonly ids: readonly string[];
}

export interface Subject {
  readonly kind: string;
  readonly path: string;
  /** On the command line. */
  readonly isNamed: boolean;
  readonly query?: string;
  readonly fix?: Fix;
}

export interface Step {
  readonly target?: Target;
  /** The target is a version of the module's fork. */
  readonly isFork?: boolean;
  /** The best version that was passed over. */
  readonly heldBack?: { readonly version: string; readonly reason: string };
}

const UNITS: Readonly<Record<string, number>> = { h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** "7d" in milliseconds. */
export function parseAge(text: string): number {
  const [, count, unit = ""] = /^(\d+)([a-z])$/.exec(text) ?? [];
  const length = UNITS[unit];
  if (length !== undefined) return Number(count) * length;
  throw new VendepsError("usage", `"${text}" is not an age`, {
    hint: "Give hours, days or weeks, as in 12h, 7d or 2w.",
  });
}

/** A replaced module moves only when it is singled out, and then it is its fork that moves. */
export async function nextVersion(scope: Scope, subject: Subject, current: ModuleId, limits: Limits): Promise<Step> {
  const { query, isNamed, fix } = subject;
  const replace = scope.reader.replacementOf(current);
  if (replace?.type === "folder" && isNamed && !isCanonicalVersion(query ?? "")) {
    throw new VendepsError("resolve", `${current.path} comes from ${replace.folder}, which has no versions`, {
      hint: "Change that folder and run `vendeps tidy`, or delete the replacement.",
    });
  }
  if (replace !== undefined && !isNamed && fix === undefined) return {};
  const isFork = replace?.type === "fork";
  const source = isFork ? { path: replace.path, version: replace.version } : current;
  if (query !== undefined && query !== "upgrade" && query !== "patch") {
    const version = replace?.type === "folder" ? query : await requestedVersion(scope, source.path, query);
    return { isFork, target: { path: source.path, version, reason: "requested", isExact: true } };
  }
  if ((await scope.catalog.tagsOf(source.path)) === undefined && !(await resolveQuery(scope, source.path, "latest"))) {
    const unknown = unknownModule(source.path);
    if (isNamed) throw unknown;
    warn(scope.context.host, { message: `${unknown.message}, so it stays at ${source.version}`, hint: unknown.hint });
    return {};
  }
  const isHeld = scope.listed.get(current.path)?.hold === true;
  return {
    isFork,
    ...(await bestUpgrade(scope, source, fix, isHeld, { ...limits, patch: limits.patch || query === "patch" })),
  };
}

async function bestUpgrade(
  scope: Scope,
  current: ModuleId,
  fix: Fix | undefined,
  isHeld: boolean,
  limits: Limits,
): Promise<Step> {
  const { path } = current;
  const isPatch = (version: string) => majorMinorOf(version) === majorMinorOf(current.version);
  const candidates = fix
    ? lowestFix(scope, path, fix)
    : scope.catalog.upgrades(current, (version) => !limits.patch || isPatch(version));
  let heldBack: Step["heldBack"];
  async function* acceptable() {
    for await (const version of candidates) {
      const reason = isHeld
        ? "it has hold = True"
        : limits.patch && !isPatch(version)
          ? "it is not a patch release"
          : await youthOf(scope, { path, version }, limits.minAge);
      if (reason === undefined) yield version;
      else heldBack ??= { version, reason };
      if (isHeld) return;
    }
  }
  const alternatives = acceptable();
  const first = await alternatives.next();
  if (first.done) return { heldBack };
  const latest = `${limits.patch ? "latest patch" : "latest"}${heldBack ? " that is old enough" : ""}`;
  const reason = fix ? `fixes ${fix.ids.join(", ")}` : latest;
  return { heldBack, target: { path, version: first.value, reason, alternatives } };
}

/** The fixed version or, if that is retracted or excluded, the next one that is not. */
async function* lowestFix({ catalog }: Scope, path: string, fix: Fix): AsyncGenerator<string> {
  const fixed = { path, version: fix.version };
  if (!catalog.isExcluded(fixed) && !(await catalog.retractionOf(fixed))) {
    yield fix.version;
    return;
  }
  const accepts = (version: string) => compareVersions(version, fix.version) > 0;
  const range = { accepts, prefersLowest: true, wantsIncompatible: isIncompatible(fix.version) };
  yield* (await catalog.candidates(path, range)).slice(0, 1);
}

/** Why the version is not old enough, if it is not. */
async function youthOf({ catalog, context }: Scope, module: ModuleId, minAge: number | undefined) {
  if (minAge === undefined) return undefined;
  const time = await catalog.timeOf(module);
  if (time === undefined) return "it has no date, so it is not old enough";
  const isOldEnough = context.host.now().getTime() - time.getTime() >= minAge;
  return isOldEnough ? undefined : `it dates from ${time.toISOString().slice(0, 10)}, so it is not old enough`;
}
