// Selects versions under the user's constraints: targets to move to, exact versions, and modules on hold.
import { VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { type Conflict, Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import { type ResolveContext, selectionRules } from "../context.js";

export interface Target extends ModuleVersion {
  readonly reason: string;
  /** The user named this version: whatever requires a higher one has to go down. */
  readonly isExact?: boolean;
  /** The versions to try next if this one needs more than a limit allows. After the last, the module stays. */
  readonly alternatives?: AsyncIterator<string>;
}

export interface HeldBack {
  readonly kind: string;
  readonly module: string;
  /** The version that it did not move to. */
  readonly version: string;
  readonly reason: string;
}

export interface Choice<T> {
  readonly selection: Selection;
  readonly loaded: T;
  /** By path, with the modules that had to go down. */
  readonly targets: ReadonlyMap<string, Target>;
  readonly limits: ReadonlyMap<string, string>;
  readonly heldBack: readonly HeldBack[];
}

/** What loading has to respect when it adds roots. */
export interface Bounds {
  /** The modules that must not move. */
  readonly fixed: ReadonlySet<string>;
  readonly limits: ReadonlyMap<string, string>;
  /** The roots that have left the graph. One may come back, but its former version is in conflict. */
  readonly dropped: ReadonlySet<string>;
}

/**
 * `start` has the root requirements, and `load` may add more. A root with no version low enough leaves the graph, if
 * `mayDrop` allows. It is an error if `load` brings it back with a conflict.
 */
export async function chooseVersions<T>(
  context: ResolveContext,
  start: ReadonlyMap<string, string>,
  requested: readonly Target[],
  load: (selection: Selection, bounds: Bounds) => Promise<T>,
  mayDrop: (path: string) => boolean = () => false,
): Promise<Choice<T>> {
  const constraints = new VersionConstraints(context, start, requested, mayDrop);
  const { targets, limits, heldBack, dropped } = constraints;
  for (;;) {
    const roots = new Map([...start, ...[...targets].map(([path, { version }]) => [path, version] as const)]);
    for (const path of dropped) roots.delete(path);
    const selection = await Selection.of(selectionRules(context, limits), roots);
    if (await constraints.downgradeConflicts(selection)) continue;
    const loaded = await load(selection, { fixed: new Set([...limits.keys(), ...targets.keys()]), limits, dropped });
    if (await constraints.downgradeConflicts(selection)) continue;
    for (const conflict of new Map(selection.conflicts.map((one) => [one.required.path, one])).values()) {
      const { path } = conflict.required;
      const message = `${describe(conflict)}, but ${path} is held at ${limits.get(path)}`;
      warn(context.host, { message, at: context.listed.get(path)?.at, hint: RELEASE_HINT });
    }
    return { selection, loaded, targets, limits, heldBack: [...heldBack.values()] };
  }
}

const RELEASE_HINT = "Delete its `hold = True` to let it move.";

class VersionConstraints {
  readonly targets = new Map<string, Target>();
  readonly limits = new Map<string, string>();
  readonly heldBack = new Map<string, HeldBack>();
  readonly dropped = new Set<string>();

  constructor(
    private readonly context: ResolveContext,
    private readonly start: ReadonlyMap<string, string>,
    requested: readonly Target[],
    private readonly mayDrop: (path: string) => boolean,
  ) {
    for (const { name, version, hold } of context.listed.values()) {
      if (hold) this.limits.set(name, start.get(name) ?? version);
    }
    for (const wanted of requested.filter(({ isExact }) => isExact)) this.requireExact(wanted);
    for (const wanted of requested.filter(({ isExact }) => !isExact)) this.raise(wanted);
  }

  private requireExact(wanted: Target): void {
    const other = this.targets.get(wanted.path);
    if (other && other.version !== wanted.version) {
      throw new VendepsError("usage", `${wanted.path} is asked for at both ${other.version} and ${wanted.version}`, {
        hint: "A workspace has one version of each module. Choose one.",
      });
    }
    this.targets.set(wanted.path, wanted);
    this.limits.set(wanted.path, wanted.version);
  }

  private raise(wanted: Target): void {
    const { path, version } = wanted;
    const target = this.targets.get(path);
    const current = target?.version ?? this.start.get(path) ?? this.context.listed.get(path)?.version ?? "";
    if (target?.isExact || compareVersions(version, current) <= 0) return;
    if (this.limits.has(path)) {
      const at = this.context.listed.get(path)?.at;
      throw new VendepsError("resolve", `${formatModule(wanted)} is needed, but ${path} is held at ${current}`, {
        at,
        hint: RELEASE_HINT,
      });
    }
    this.targets.set(path, wanted);
  }

  /** Lowers each module that a conflict goes back to. Tells whether there was one. */
  async downgradeConflicts(selection: Selection): Promise<boolean> {
    const blamed = new Map(selection.conflicts.map((one) => [`${one.origin.path} ${this.isRequested(one)}`, one]));
    const lowered = new Set<string>();
    // A dropped module cannot go down again, but lowering another may take away what brought it back.
    const canWait = ({ origin }: Conflict) => this.dropped.has(origin.path);
    const conflicts = [...blamed.values()];
    for (const group of [conflicts.filter((one) => !canWait(one)), conflicts.filter(canWait)]) {
      for (const conflict of group) {
        const { path } = conflict.origin;
        if (!lowered.has(path) && (await this.lower(conflict))) lowered.add(path);
      }
      if (lowered.size > 0) return true;
    }
    return false;
  }

  private isRequested({ required }: Conflict): boolean {
    return this.targets.get(required.path)?.isExact === true;
  }

  private async lower(conflict: Conflict): Promise<boolean> {
    const { origin } = conflict;
    const { path } = conflict.required;
    const limit = this.limits.get(path);
    const isRequested = this.isRequested(conflict);
    const obstacle = `${describe(conflict)}, but ${path} is ${isRequested ? "wanted" : "held"} at ${limit}`;
    const target = this.targets.get(origin.path);
    if (target?.alternatives) {
      const entry = { kind: this.context.kind, module: origin.path, version: origin.version, reason: obstacle };
      if (!this.heldBack.has(origin.path)) this.heldBack.set(origin.path, entry);
      const next = await target.alternatives.next();
      if (next.done) this.targets.delete(origin.path);
      else this.targets.set(origin.path, { ...target, version: next.value, reason: `the newest that ${path} allows` });
      return true;
    }
    // A hold that was in conflict before this command is the user's own choice.
    if (!isRequested && target === undefined && this.start.has(origin.path)) return false;
    const canGoDown = isRequested && !this.limits.has(origin.path) && !this.dropped.has(origin.path);
    // Loading may have brought it back above its target. Going on from the target makes sure that it ends.
    const from = target && compareVersions(target.version, origin.version) < 0 ? target : origin;
    const version = canGoDown ? await this.context.catalog.versionBefore(from) : undefined;
    if (version === undefined && canGoDown && this.mayDrop(origin.path)) {
      this.dropped.add(origin.path);
      this.targets.delete(origin.path);
      return true;
    }
    if (version === undefined) {
      const cause = origin.path === conflict.requirer.path ? "" : ` (${formatModule(origin)} needs it)`;
      const hint = isRequested
        ? `Choose ${formatModule(conflict.required)} or later, or do without ${formatModule(origin)}.`
        : `${RELEASE_HINT} Or choose an older version of ${origin.path}.`;
      throw new VendepsError("resolve", obstacle + cause, { hint });
    }
    this.targets.set(origin.path, { path: origin.path, version, reason: `later versions need ${path} above ${limit}` });
    return true;
  }
}

function describe({ requirer, required }: Conflict): string {
  return `${formatModule(requirer)} requires ${formatModule(required)}`;
}
