// Merges two sides of deps.bzl by module, package and field. Text that only one side changed stays as it was written.
import { type ConflictedText, RESOLVE_HINT, type Sides } from "../../base/conflict.js";
import { VendepsError } from "../../base/error.js";
import { compareText } from "../../base/order.js";
import { compareVersions } from "../../go/version.js";
import { indentationStep } from "../../manifest/deps/edit.js";
import { FIELDS } from "../../manifest/deps/parse.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { parseStarlark } from "../../starlark/parse.js";
import {
  type Entry,
  entriesOf,
  entryLines,
  printEntries,
  scalarOf,
  sourceAtEdge,
  type Value,
} from "./starlark-items.js";
import { changedSide, type MergeLog, mapSides, mergeKeys, mergeLines, type Side } from "./three-way.js";

/** Lists whose items only make sense together, so that a union of them would be neither side's. */
const ARGUMENT_LISTS = ["patch_args", "copts", "clinkopts"];

type Values = Sides<Value | undefined>;

/** How a module that both sides list was merged. */
export interface MergedModule {
  readonly kind: string;
  readonly name: string;
  readonly versions: Sides<string | undefined>;
  readonly patches: Sides<readonly string[]>;
  /** The side whose version it has. */
  readonly side: Side;
  /** That side put it on hold, and the other moved it. */
  readonly isHeld: boolean;
}

export function mergeDeps(conflict: ConflictedText, log: MergeLog): { text: string; modules: MergedModule[] } {
  const [ours, theirs] = (["ours", "theirs"] as const).map((side) => {
    const lists = listsIn(conflict[side]);
    if (lists) return lists;
    const fault = parseStarlark(conflict[side], DEPS_FILE).problems[0]?.message;
    const message = `this file is in a merge conflict, and its side of ${conflict.labels[side]} does not parse: ${fault}`;
    throw new VendepsError("manifest", message, { at: { file: DEPS_FILE }, hint: RESOLVE_HINT });
  });
  const files = { ours, theirs, base: conflict.base === undefined ? undefined : listsIn(conflict.base) };
  const merge = new DepsMerge(log, indentationStep(conflict.ours));
  const kinds = mergeKeys(mapSides(files, (file) => [...(file?.lists.keys() ?? [])]));
  const lists = kinds.flatMap((kind) => {
    const sides = mapSides(files, (file) => file?.lists.get(kind));
    const source = merge.list(kind, sides);
    const above = mergeLines(mapSides(sides, (list) => (list ?? sides.ours ?? sides.theirs)?.above ?? []));
    return source === undefined ? [] : `${above.join("\n")}${kind} = ${source}`;
  });
  const ending = mergeLines(mapSides(files, (file) => file?.ending ?? []));
  return { text: lists.join("") + ending.join("\n"), modules: merge.modules };
}

/** Each list with the text that leads up to its name, and the text after the last. */
function listsIn(text: string) {
  const { assignments, problems } = parseStarlark(text, DEPS_FILE);
  if (problems.length > 0) return undefined;
  const lists = assignments.map(({ name, value, start }, index) => {
    const above = text.slice(assignments[index - 1]?.end ?? 0, start).split("\n");
    return [name, { text, node: value, above }] as const;
  });
  return { lists: new Map(lists), ending: text.slice(assignments.at(-1)?.end ?? 0).split("\n") };
}

class DepsMerge {
  readonly modules: MergedModule[] = [];

  constructor(
    private readonly log: MergeLog,
    private readonly step: string,
  ) {}

  list(kind: string, sides: Values): string | undefined {
    const names = mapSides(sides, (list) => entriesOf(list).byKey);
    for (const [side, other] of [["ours", "theirs"] as const, ["theirs", "ours"] as const]) {
      const own = [...names[side].keys()].filter((name) => !names[other].has(name) && !names.base?.has(name));
      if (own.length > 0) this.log.choices.push(`kept what only ${this.log.labels[side]} lists: ${own.join(", ")}`);
    }
    return this.items(sides, kind, (name, module) => this.module(kind, name, module));
  }

  private module(kind: string, name: string, sides: Values): string | undefined {
    if (!sides.ours || !sides.theirs) return sourceAtEdge(sides.ours ?? sides.theirs);
    const fields = mapSides(sides, (module) => entriesOf(module).byKey);
    const field = (key: string) => mapSides(fields, (entries) => entries.get(key));
    const scalars = (key: string) => mapSides(field(key), scalarOf);
    const [versions, replacements, holds] = [scalars("version"), scalars("replace"), scalars("hold")];
    const holder = changedSide(holds);
    const isMovedByOther = holder !== undefined && holds.ours !== holds.theirs && changedSide(versions) !== holder;
    const isHeld = isMovedByOther && holds[holder] === "True" && versions.ours !== versions.theirs;
    const side = (isHeld && holder) || changedSide(versions) || higherSide(versions);
    if (isHeld || !changedSide(versions))
      this.log.chose(name, side, versions, isHeld ? "as it is on hold" : "as it is higher");
    const replacing = changedSide(replacements) ?? higherFork(replacements);
    if (replacing && !changedSide(replacements)) this.log.chose(name, replacing, replacements, "as it is higher");

    // A sum vouches for one download, so it comes from a side that has the merged one.
    const downloadOf = (from: Side) => replacements[from] ?? versions[from];
    const download = replacements[replacing ?? "ours"] ?? versions[side];
    const summing =
      downloadOf("ours") === downloadOf("theirs") ? undefined : downloadOf("ours") === download ? "ours" : "theirs";
    const chosen: Record<string, Side | undefined> = { version: side, replace: replacing, sum: summing };
    const patches = mapSides(field("patches"), (list) => [...entriesOf(list).byKey.keys()]);
    this.modules.push({ kind, name, versions, patches, side, isHeld });
    const edited = changedSide(mapSides(sides, sourceAtEdge));
    if (edited) return sourceAtEdge(sides[edited]);
    return this.items(sides, "module", (key, values) => {
      const from = chosen[key];
      if (key === "sum" && from && downloadOf(from) !== download) return undefined;
      return from ? sourceAtEdge(values[from]) : this.value(name, key, values);
    });
  }

  private value(owner: string, key: string, sides: Values): string | undefined {
    const side = changedSide(mapSides(sides, scalarOf));
    if (side) return sourceAtEdge(sides[side]);
    const [ours, theirs] = [sides.ours?.node.type, sides.theirs?.node.type];
    if (ours === "call" || theirs === "call") {
      // A package that is only a name has nothing to add to the same package with fields.
      if (ours !== theirs) return sourceAtEdge(ours === "call" ? sides.ours : sides.theirs);
      return this.items(sides, "package", (field, values) => this.value(key, field, values));
    }
    const isCollection = ["list", "dict"].includes(ours ?? theirs ?? "") && (ours ?? theirs) === (theirs ?? ours);
    if (isCollection && !ARGUMENT_LISTS.includes(key)) {
      return this.items(sides, key, (item, values) => this.value(owner, item, values));
    }
    this.log.clash(`\`${key}\` of ${owner}`, mapSides(sides, scalarOf));
    return sourceAtEdge(sides.ours);
  }

  /** Merges a list, call or dict item by item. An item that one side deleted goes, unless the other changed it. */
  private items(sides: Values, name: string, merge: (key: string, values: Values) => string | undefined) {
    const entries = mapSides(sides, entriesOf);
    const keys = mergeKeys(
      mapSides(entries, ({ byKey }) => [...byKey.keys()]),
      orderIn(name),
    );
    const lines = keys.flatMap((key) => {
      const item = mapSides(entries, ({ byKey }) => byKey.get(key));
      const side = changedSide(mapSides(item, withComments));
      if (side && !item[side] && name !== "module") return [];
      // A new comment, such as `# keep`, saves a package that the other side deleted.
      const source = merge(key, item) ?? (name === "packages" ? sourceAtEdge(item.ours ?? item.theirs) : undefined);
      return source === undefined ? [] : entryLines(item, source);
    });
    const node = (sides.ours ?? sides.theirs)?.node;
    if (node === undefined || (lines.length === 0 && !(sides.ours && sides.theirs))) return undefined;
    return printEntries(entries, node, lines, this.step);
  }
}

function withComments(entry: Entry | undefined): string | undefined {
  return entry && JSON.stringify([entry.above.filter(Boolean), sourceAtEdge(entry), entry.after]);
}

/** Patches apply in order, so ours come first. Fields have their usual order, and all else is sorted. */
function orderIn(name: string): (ours: string, theirs: string) => boolean {
  if (name === "patches") return () => true;
  const fields = name === "module" || name === "package" ? FIELDS[name] : undefined;
  return (ours, theirs) => (fields ? fields.indexOf(ours) - fields.indexOf(theirs) : compareText(ours, theirs)) < 0;
}

function higherSide({ ours = "", theirs = "" }: Sides<string | undefined>): Side {
  return compareVersions(ours, theirs) >= 0 ? "ours" : "theirs";
}

/** Two versions of one fork are no clash. */
function higherFork(replacements: Sides<string | undefined>): Side | undefined {
  const parts = mapSides(replacements, (replace) => /^([^.].*)@(.*)$/.exec(replace ?? "") ?? []);
  const isSameFork = parts.ours[1] !== undefined && parts.ours[1] === parts.theirs[1];
  return isSameFork ? higherSide(mapSides(parts, ([, , version]) => version)) : undefined;
}
