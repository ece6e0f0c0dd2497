// A sync that finds nothing to do leaves a stamp, with the stat data of every file that it looked at. While that data
// stays the same, the next sync need not parse, plan or hash.
import { lstatSync, type Stats, statSync } from "node:fs";
import { bootTime } from "../../base/disk.js";
import { readIfPresent, statIfPresent, unlessAbsent, writeAtomically } from "../../base/files.js";
import { parseJsonObject } from "../../base/json-object.js";
import { statePath } from "./state-path.js";

/** What a sync with nothing to do reports. */
export interface UpToDateStamp {
  readonly vendorDir: string;
  readonly modules: number;
}

/** All that a stamp follows from. */
export interface StampInputs {
  /** A file of this program, since another build may judge otherwise. */
  readonly program: string;
  /** The workspace's own files, which are read through links, and whether each was there. */
  readonly inputs: ReadonlyMap<string, boolean>;
  /** The files and folders that vendeps writes. A folder's stat data covers the names in it. */
  readonly outputs: readonly string[];
}

const STAMP_FILE = "verdict";
const ABSENT = { ctimeMs: 0, mtimeMs: 0, size: 0, ino: 0 };

/** Keeps nothing unless every file is older than `lookedAt`, and so cannot have changed during the look. */
export function saveStamp(root: string, stamp: UpToDateStamp, basis: StampInputs, lookedAt: number): void {
  const { program, outputs } = basis;
  const inputs = [...basis.inputs.keys()];
  const stats = statsOf(root, program, inputs, outputs);
  const expected = [true, ...basis.inputs.values(), ...outputs.map(() => true)];
  if (stats.some((one, index) => (one !== undefined) !== expected[index] || (one?.ctimeMs ?? 0) >= lookedAt)) return;
  writeAtomically(statePath(root, STAMP_FILE), JSON.stringify({ ...stamp, inputs, outputs, stamps: stampsOf(stats) }));
}

export function readStamp(root: string, program: string): UpToDateStamp | undefined {
  // After a power cut, a file may have all its stat data and none of its content.
  if ((statIfPresent(statePath(root, STAMP_FILE))?.mtimeMs ?? 0) < bootTime()) return undefined;
  const stored = parseJsonObject(readIfPresent(statePath(root, STAMP_FILE))?.toString() ?? "");
  const { vendorDir, modules, inputs, outputs, stamps } = stored ?? {};
  if (typeof vendorDir !== "string" || typeof modules !== "number") return undefined;
  if (!isTextList(inputs) || !isTextList(outputs) || !Array.isArray(stamps)) return undefined;
  const present = stampsOf(statsOf(root, program, inputs, outputs));
  return present.every((number, index) => number === stamps[index]) ? { vendorDir, modules } : undefined;
}

function statsOf(root: string, program: string, inputs: readonly string[], outputs: readonly string[]) {
  const look = (stat: typeof statSync, path: string) => unlessAbsent(() => stat(path, { throwIfNoEntry: false }));
  return [
    look(statSync, program),
    ...inputs.map((path) => look(statSync, `${root}/${path}`)),
    ...outputs.map((path) => look(lstatSync, `${root}/${path}`)),
  ];
}

function stampsOf(stats: readonly (Stats | undefined)[]): number[] {
  const stamps: number[] = [];
  for (const one of stats) {
    const { ctimeMs, mtimeMs, size, ino } = one ?? ABSENT;
    stamps.push(ctimeMs, mtimeMs, size, ino);
  }
  return stamps;
}

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}
