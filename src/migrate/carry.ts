// Takes each declaration in turn, and notes on it what became of each of its attributes.
import { DEPS_FILE } from "../manifest/deps/spec.js";
import type { Carrier } from "./carrier.js";
import type { Declaration } from "./declarations.js";
import { carryGeneration } from "./directives.js";
import { carryPatches } from "./patches.js";
import { carryConfig, carryFromFile } from "./project-settings.js";
import { carryArchive, carryVersion } from "./sources.js";

const KINDS_WITH_PATH = ["module", "go_repository", "archive_override", "module_override", "gazelle_override"];

export interface Carried {
  /** The tags that go_deps needs for its other users, though vendeps has all that it needs of them. */
  readonly kept: ReadonlySet<Declaration>;
  /** By a `repo_name`, the module that it was given to. */
  readonly renamed: ReadonlyMap<string, string>;
}

export async function carryAll(carrier: Carrier, declarations: readonly Declaration[]): Promise<Carried> {
  const readable = declarations.filter(
    (one) => one.computed.length === 0 && (one.path || !KINDS_WITH_PATH.includes(one.kind)),
  );
  const ofKind = (...kinds: string[]) => readable.filter(({ kind }) => kinds.includes(kind));
  for (const tag of ofKind("from_file")) carryFromFile(carrier.workspace.read, carrier.settings, tag);
  const kept = new Set(
    ofKind("config").filter((tag) => carryConfig(carrier.context.host, carrier.settings, tag).isKept),
  );
  // Versions come first, since a module can be listed only with one.
  for (const one of ofKind("module", "go_repository")) await carryVersion(carrier, one, one.path ?? "");

  const renamed = new Map<string, string>();
  for (const one of ofKind(...KINDS_WITH_PATH)) {
    const { kind, path = "" } = one;
    if (kind === "archive_override") await carryArchive(carrier, one, path);
    const name = one.string(kind === "go_repository" ? "name" : "repo_name");
    if (name !== undefined) {
      renamed.set(name, path);
      carrier.entryOf(path);
      if (kind !== "go_repository") one.notes.carried(`the repository's name ${name}, in use_repo`);
    }
    await carryPatches(carrier, one, path);
    carryGeneration(carrier, one, [path]);
  }
  // Gazelle merges nothing: a module with an override of its own gets none of the defaults.
  const overridden = ofKind("gazelle_override").map(({ path }) => path);
  const others = [...carrier.versions.keys()].filter((path) => !overridden.includes(path));
  for (const tag of ofKind("gazelle_default_attributes")) carryGeneration(carrier, tag, others);

  for (const one of declarations) noteRest(one, readable.includes(one));
  return { kept, renamed };
}

function noteRest(declaration: Declaration, isReadable: boolean): void {
  const { notes, computed, kind } = declaration;
  const unknown = declaration.untaken();
  if (!isReadable) {
    const names = computed.filter((name) => /^\w/.test(name)).join(", ");
    const what = names === "" ? "is computed" : `has computed values for ${names}`;
    notes.left(
      `this ${kind} ${what}, and cannot be read`,
      "Write it out as plain calls with literal values, and run `vendeps migrate` again.",
    );
  } else if (unknown.length > 0) {
    const hint = `If that still matters, say it in the module's entry in ${DEPS_FILE}. Then delete it here.`;
    notes.left(`${kind} has ${unknown.join(", ")}, for which vendeps has no counterpart`, hint);
  } else if (notes.all.length === 0) {
    notes.needless(kind, "it sets nothing that vendeps needs");
  }
}
