// The version that `update` wants for one module, before other modules have their say.

import { VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { compareVersions, isCanonicalVersion, isIncompatible, majorMinorOf } from "../../go/version.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import type { ResolveContext } from "../context.js";
import type { Target } from "./choose-versions.js";
import { requestedVersion, resolveQuery, unknownModule } from "./query.js";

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

export interface UpdateRequest {
  readonly kind: string;
  readonly path: string;
  /** On the command line. */
  readonly isNamed: boolean;
  readonly query?: string;
  readonly fix?: Fix;
}

export interface VersionStep {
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
export async function nextVersion(
  context: ResolveContext,
  subject: UpdateRequest,
  current: ModuleVersion,
  limits: Limits,
): Promise<VersionStep> {
  const { query, isNamed, fix } = subject;
  const replace = standingReplacement(context, subject, current);
  if (replace?.type === "folder" && isNamed && !isCanonicalVersion(query ?? "")) {
    throw new VendepsError("resolve", `${current.path} comes from ${replace.folder}, which has no versions`, {
      hint: "Change that folder and run `vendeps tidy`, or delete the replacement.",
    });
  }
  if (replace !== undefined && !isNamed && fix === undefined) return {};
  const isFork = replace?.type === "fork";
  const source = isFork ? { path: replace.path, version: replace.version } : current;
  if (query !== undefined && query !== "upgrade" && query !== "patch") {
    const version = replace?.type === "folder" ? query : await requestedVersion(context, source.path, query);
    return { isFork, target: { path: source.path, version, reason: "requested", isExact: true } };
  }
  if (
    (await context.catalog.tagsOf(source.path)) === undefined &&
    !(await resolveQuery(context, source.path, "latest"))
  ) {
    const unknown = unknownModule(source.path);
    if (isNamed) throw unknown;
    warn(context.host, { message: `${unknown.message}, so it stays at ${source.version}`, hint: unknown.hint });
    return {};
  }
  const patch = limits.patch || query === "patch";
  const step = { isFork, ...(await bestUpgrade(context, subject, source, { ...limits, patch })) };
  if (!patch || !isNamed || isFork) return step;
  // No other module of the same command may pull it into another minor version.
  return { ...step, target: { ...(step.target ?? { ...current, reason: "latest patch" }), isExact: true } };
}

/** The replacement that an update has to keep. It may leave one for a single version, as the go command does. */
function standingReplacement({ reader, catalog }: ResolveContext, subject: UpdateRequest, current: ModuleVersion) {
  const replace = reader.replacementOf(current);
  const versions = catalog.replacedVersions(current.path);
  const isOneOfSeveral = versions.length > 1 && versions.includes(current.version);
  const isNamedFolder = subject.isNamed && replace?.type === "folder" && versions.includes(current.version);
  return isOneOfSeveral || isNamedFolder ? undefined : replace;
}

async function bestUpgrade(
  context: ResolveContext,
  subject: UpdateRequest,
  current: ModuleVersion,
  limits: Limits,
): Promise<VersionStep> {
  const { path } = current;
  const { fix } = subject;
  const isHeld = context.listed.get(subject.path)?.hold === true;
  const isInRange = (version: string) => !limits.patch || majorMinorOf(version) === majorMinorOf(current.version);
  async function obstacleTo(version: string): Promise<string | undefined> {
    if (isHeld) return "it has hold = True";
    if (!isInRange(version)) return "it is not a patch release";
    const module = { path, version };
    // One module that has changed its name must not stop the update of all others.
    const mayStay = !subject.isNamed && path === subject.path;
    return (
      (await minAgeViolation(context, module, limits.minAge)) ?? (mayStay ? renamingOf(context, module) : undefined)
    );
  }
  let heldBack: VersionStep["heldBack"];
  async function* acceptable() {
    for await (const version of fix ? lowestFix(context, path, fix) : context.catalog.upgrades(current, isInRange)) {
      const reason = await obstacleTo(version);
      if (reason === undefined) yield version;
      else heldBack ??= { version, reason };
      if (isHeld) return;
    }
  }
  const alternatives = acceptable();
  const first = await alternatives.next();
  if (first.done) return { heldBack };
  const latest = `${limits.patch ? "latest patch" : "latest"}${heldBack ? " that is not held back" : ""}`;
  const reason = fix ? `fixes ${fix.ids.join(", ")}` : latest;
  return { heldBack, target: { path, version: first.value, reason, alternatives } };
}

async function renamingOf({ reader, kind }: ResolveContext, module: ModuleVersion): Promise<string | undefined> {
  if (kind !== GO_KIND || reader.replacementOf(module)) return undefined;
  const declared = (await reader.parsedGoMod(module)).module;
  return declared === undefined || declared === module.path ? undefined : `its path is now ${declared}`;
}

/** The fixed version or, if that is retracted or excluded, the next one that is not. */
async function* lowestFix({ catalog }: ResolveContext, path: string, fix: Fix): AsyncGenerator<string> {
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
async function minAgeViolation({ catalog, host }: ResolveContext, module: ModuleVersion, minAge: number | undefined) {
  if (minAge === undefined) return undefined;
  const time = await catalog.timeOf(module);
  if (time === undefined) return "it has no date, so it is not old enough";
  const isOldEnough = host.now().getTime() - time.getTime() >= minAge;
  return isOldEnough ? undefined : `it dates from ${time.toISOString().slice(0, 10)}, so it is not old enough`;
}
