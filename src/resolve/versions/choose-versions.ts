// Selects versions under the user's wishes: targets to move to, exact versions to obey, and modules on hold.
import { VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { type Conflict, formatModule, type ModuleId, Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import { type Scope, selectionRules } from "../context.js";

export interface Target extends ModuleId {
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
  readonly explored: T;
  /** By path, with the modules that had to go down. */
  readonly targets: ReadonlyMap<string, Target>;
  readonly limits: ReadonlyMap<string, string>;
  readonly heldBack: readonly HeldBack[];
}

/** `start` has the root requirements. `explore` may add roots to the selection that it gets. */
export async function chooseVersions<T>(
  scope: Scope,
  start: ReadonlyMap<string, string>,
  wishes: readonly Target[],
  explore: (selection: Selection, fixed: ReadonlySet<string>) => Promise<T>,
): Promise<Choice<T>> {
  const negotiation = new Negotiation(scope, start, wishes);
  const { targets, limits, heldBack } = negotiation;
  for (;;) {
    const roots = new Map([...start, ...[...targets].map(([path, { version }]) => [path, version] as const)]);
    const selection = await Selection.of(selectionRules(scope, limits), roots);
    if (await negotiation.yieldTo(selection)) continue;
    const explored = await explore(selection, new Set([...limits.keys(), ...targets.keys()]));
    if (await negotiation.yieldTo(selection)) continue;
    for (const conflict of new Map(selection.conflicts.map((one) => [one.required.path, one])).values()) {
      const { path } = conflict.required;
      const message = `${describe(conflict)}, but ${path} is held at ${limits.get(path)}`;
      warn(scope.context.host, { message, at: scope.listed.get(path)?.at, hint: RELEASE_HINT });
    }
    return { selection, explored, targets, limits, heldBack: [...heldBack.values()] };
  }
}

const RELEASE_HINT = "Delete its `hold = True` to let it move.";

class Negotiation {
  readonly targets = new Map<string, Target>();
  readonly limits = new Map<string, string>();
  readonly heldBack = new Map<string, HeldBack>();

  constructor(
    private readonly scope: Scope,
    private readonly start: ReadonlyMap<string, string>,
    wishes: readonly Target[],
  ) {
    for (const { name, version, hold } of scope.listed.values()) {
      if (hold) this.limits.set(name, start.get(name) ?? version);
    }
    for (const wish of wishes.filter(({ isExact }) => isExact)) this.obey(wish);
    for (const wish of wishes.filter(({ isExact }) => !isExact)) this.raise(wish);
  }

  private obey(wish: Target): void {
    const other = this.targets.get(wish.path);
    if (other && other.version !== wish.version) {
      throw new VendepsError("usage", `${wish.path} is asked for at both ${other.version} and ${wish.version}`, {
        hint: "A workspace has one version of each module. Choose one.",
      });
    }
    this.targets.set(wish.path, wish);
    this.limits.set(wish.path, wish.version);
  }

  private raise(wish: Target): void {
    const { path, version } = wish;
    const target = this.targets.get(path);
    const current = target?.version ?? this.start.get(path) ?? this.scope.listed.get(path)?.version ?? "";
    if (target?.isExact || compareVersions(version, current) <= 0) return;
    if (this.limits.has(path)) {
      const at = this.scope.listed.get(path)?.at;
      throw new VendepsError("resolve", `${formatModule(wish)} is needed, but ${path} is held at ${current}`, {
        at,
        hint: RELEASE_HINT,
      });
    }
    this.targets.set(path, wish);
  }

  /** Lowers each module that a conflict goes back to. Tells whether there was one. */
  async yieldTo(selection: Selection): Promise<boolean> {
    const blamed = new Map(
      selection.conflicts.map((conflict) => {
        const [origin = conflict.requirer] = selection.chainTo(conflict.requirer);
        return [`${origin.path} ${this.isRequested(conflict)}`, { origin, conflict }];
      }),
    );
    const lowered = new Set<string>();
    for (const { origin, conflict } of blamed.values()) {
      if (!lowered.has(origin.path) && (await this.lower(origin, conflict))) lowered.add(origin.path);
    }
    return lowered.size > 0;
  }

  private isRequested({ required }: Conflict): boolean {
    return this.targets.get(required.path)?.isExact === true;
  }

  private async lower(origin: ModuleId, conflict: Conflict): Promise<boolean> {
    const { path } = conflict.required;
    const limit = this.limits.get(path);
    const isRequested = this.isRequested(conflict);
    const obstacle = `${describe(conflict)}, but ${path} is ${isRequested ? "wanted" : "held"} at ${limit}`;
    const target = this.targets.get(origin.path);
    if (target?.alternatives) {
      const entry = { kind: this.scope.kind, module: origin.path, version: origin.version, reason: obstacle };
      if (!this.heldBack.has(origin.path)) this.heldBack.set(origin.path, entry);
      const next = await target.alternatives.next();
      if (next.done) this.targets.delete(origin.path);
      else this.targets.set(origin.path, { ...target, version: next.value, reason: `the newest that ${path} allows` });
      return true;
    }
    // A hold that was in conflict before this command is the user's own choice.
    if (!isRequested && target === undefined && this.start.has(origin.path)) return false;
    const canGoDown = isRequested && !this.limits.has(origin.path) && !this.scope.reader.replacementOf(origin);
    const version = canGoDown ? await this.scope.catalog.versionBefore(origin) : undefined;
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
