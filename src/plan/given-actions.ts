// Checks a list of actions that a caller put together. The executor does just what a list says, so a list passes only
// if vendor/manifest.bzl would still be true after it.
import { isDeepStrictEqual } from "node:util";
import { VendepsError } from "../base/error.js";
import { cleanRelative, isWithin } from "../base/slash-path.js";
import {
  type Action,
  actionModuleKey,
  because,
  describeAction,
  isModuleAction,
  isSourceAction,
  type PendingAction,
} from "./actions.js";
import { stripCachedActions } from "./strip-cached.js";
import type { SyncInputs } from "./sync-inputs.js";

/** Returns `given` in the order of the plan, with the causes that stripping finds for them. */
export async function acceptActions(
  given: readonly Action[],
  planned: readonly Action[],
  inputs: SyncInputs,
): Promise<PendingAction[]> {
  const plannedById = new Map(planned.map((action) => [idOf(action), action]));
  for (const action of given) {
    if (action.type === "RemoveAll") assertManaged(action.path, inputs);
    else assertPlanned(action, plannedById.get(idOf(action)));
  }
  const stale = await stripCachedActions(planned, inputs, { lenient: true });
  const givenById = new Map(given.map((action) => [idOf(action), action]));
  const [omitted] = requiredBy(given, planned, stale).filter((action) => !givenById.has(idOf(action)));
  if (omitted) throw refusal(`the list lacks ${describeAction(omitted)}, which its other actions need`);

  const causes = new Map(stale.map((action) => [idOf(action), action.causes]));
  const removals = [...givenById.values()].filter(({ type }) => type === "RemoveAll");
  const others = planned.flatMap((action) => (action.type === "RemoveAll" ? [] : (givenById.get(idOf(action)) ?? [])));
  return [...removals, ...others].map((action) =>
    because(action, causes.get(idOf(action)) ?? [{ type: "given", text: action.reason }]),
  );
}

function idOf({ type, path }: Action): string {
  return `${type} ${path}`;
}

function assertPlanned(action: Action, planned: Action | undefined): void {
  if (planned === undefined) throw refusal(`the plan has no ${action.type} action for ${action.path}`);
  const field = Object.entries(planned).find(
    ([key, value]) => key !== "reason" && !isDeepStrictEqual(value, Reflect.get(action, key)),
  )?.[0];
  if (field)
    throw refusal(
      `the ${field} of a ${action.type} action disagrees with the plan, which has ${describeAction(planned)}`,
    );
}

function assertManaged(path: string, { layout, state: { manifest } }: SyncInputs): void {
  const places = [...layout.folders.values(), ...manifest.folders.values(), ...manifest.outputs];
  if (typeof path === "string" && cleanRelative(path) === path && places.some((place) => isWithin(path, place))) return;
  throw refusal(`RemoveAll names ${path}, which vendeps does not manage`);
}

/**
 * A module is left alone, gets all its BUILD files anew over fresh sources, or is made whole. Its record then changes,
 * so the manifest must be written too.
 */
function requiredBy(given: readonly Action[], planned: readonly Action[], stale: readonly Action[]): Action[] {
  const touched = new Set(given.filter(isModuleAction).map(actionModuleKey));
  const whole = new Set([...given, ...stale].filter(isModuleAction).filter(isSourceAction).map(actionModuleKey));
  return planned.filter((action) => {
    if (!isModuleAction(action)) return action.type === "WriteManifest" && touched.size > 0;
    const key = actionModuleKey(action);
    return touched.has(key) && (whole.has(key) || !isSourceAction(action));
  });
}

function refusal(message: string): VendepsError {
  return new VendepsError("usage", message, {
    hint: "Pass on what `plan` or `stripCachedActions` gave, less whole modules at most. To change an action, edit deps.bzl.",
  });
}
