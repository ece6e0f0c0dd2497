// Resolves a workspace whose deps.bzl lists some modules only because something was carried over for them.

import type { Problem } from "../base/error.js";
import { warn } from "../base/host.js";
import { withoutWarnings } from "../base/quiet-host.js";
import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { editDeps, entryOf } from "../manifest/deps/edit.js";
import { DEPS_FILE, GO_KIND } from "../manifest/deps/spec.js";
import { withEdits } from "../manifest/load-workspace.js";
import type { Workspace } from "../manifest/workspace.js";
import { resolveContext } from "../resolve/context.js";
import { resolveGo } from "../resolve/gomod/resolve-go.js";
import { withSupplies } from "../resolve/labels/prepare.js";
import { type Proposal, propose } from "../resolve/proposal.js";
import { entriesOf, type Resolution } from "../resolve/resolution.js";
import { hiddenSupplies } from "./bazel-modules.js";
import type { Carrier } from "./carrier.js";
import { type Note, supplyNote } from "./report.js";

/** Those modules count as new, so they get a `sum` and a line in the report as any other. */
export async function resolveCarried(
  context: Context,
  seeded: Workspace,
  carrier: Carrier,
  notes: Note[],
): Promise<Proposal> {
  const resolved = await resolveUsed(context, seeded, carrier, notes);
  const { workspace } = resolved.context;
  const before = { ...resolved.context, listed: carrier.context.listed };
  const asNew = await entriesOf(
    before,
    resolved.entries.map((entry) => ({ ...entry, path: entry.name })),
  );
  const entries = resolved.entries.map((entry, index) => ({ ...entry, sum: entry.sum ?? asNew[index]?.sum }));
  const { changes, heldBack } = propose(workspace, [{ ...resolved, entries, context: before }]);
  const others = workspace.modules.filter(({ kind }) => kind !== GO_KIND).map(entryOf);
  const deps = editDeps(workspace.read(DEPS_FILE), [...others, ...entries]);
  return { workspace: withEdits(workspace, new Map([...resolved.edits, [DEPS_FILE, deps]])), changes, heldBack };
}

/**
 * Repeats while the result changes the question. A module may prove to be a `bazel_dep`. And one that was listed in
 * vain must be taken back, since a module that leaves deps.bzl leaves go.mod too.
 */
async function resolveUsed(
  context: Context,
  workspace: Workspace,
  carrier: Carrier,
  notes: Note[],
): Promise<Resolution> {
  const held: Problem[] = [];
  const trial = resolveContext({ ...context, host: withoutWarnings(context.host, held) }, workspace, GO_KIND);
  const request = { startFresh: true, trustGoMod: true, targets: carrier.targets };
  const resolution = await resolveGo(trial, scanFirstParty(workspace), request);
  const isInVain = (name: string) =>
    trial.project?.requirements.has(name) &&
    !carrier.context.listed.has(name) &&
    !resolution.entries.some((entry) => entry.name === name);
  const used = workspace.modules.filter(({ kind, name }) => kind !== GO_KIND || !isInVain(name));
  const supplies = await hiddenSupplies(resolution);
  notes.push(...supplies.map(supplyNote));
  if (used.length === workspace.modules.length && supplies.length === 0) {
    for (const problem of held) warn(context.host, problem);
    return resolution;
  }
  const deps = editDeps(workspace.read(DEPS_FILE), used.map(entryOf));
  return resolveUsed(
    context,
    withSupplies(withEdits(workspace, new Map([[DEPS_FILE, deps]])), supplies),
    carrier,
    notes,
  );
}
