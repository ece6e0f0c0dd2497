// The rules that all merged files share. Without a base they give the union of both sides.
import type { ConflictedText, Sides } from "../../base/conflict.js";
import type { Problem } from "../../base/error.js";

export type Side = "ours" | "theirs";

export function mapSides<T, U>({ ours, theirs, base }: Sides<T>, map: (value: T) => U): Sides<U> {
  return { ours: map(ours), theirs: map(theirs), base: base === undefined ? undefined : map(base) };
}

/** The side that changed, or ours if they agree. Undefined when both changed, each in its own way. */
export function changedSide({ ours, theirs, base }: Sides<string | undefined>): Side | undefined {
  if (ours === theirs || theirs === base) return "ours";
  return ours === base ? "theirs" : undefined;
}

/**
 * The keys of both sides. A key that only theirs has follows the key that it follows there. Where ours added keys at
 * the same place, `isBefore` orders them.
 */
export function mergeKeys(
  { ours, theirs }: Sides<readonly string[]>,
  isBefore: (ours: string, theirs: string) => boolean = () => true,
): string[] {
  const keys = [...ours];
  const inTheirs = new Set(theirs);
  let place = 0;
  for (const key of theirs) {
    const known = keys.indexOf(key);
    if (known >= 0) {
      place = known + 1;
      continue;
    }
    while (place < keys.length && !inTheirs.has(keys[place] ?? "") && isBefore(keys[place] ?? "", key)) place++;
    keys.splice(place++, 0, key);
  }
  return keys;
}

/** Merges lines that mean nothing to the program, such as comments. */
export function mergeLines(sides: Sides<readonly string[]>): readonly string[] {
  const side = changedSide(mapSides(sides, (lines) => JSON.stringify(lines)));
  if (side) return sides[side];
  const { ours, theirs, base = [] } = sides;
  const isDeleted = (line: string) => base.includes(line) && !(ours.includes(line) && theirs.includes(line));
  return mergeKeys(sides).filter((line) => !isDeleted(line));
}

/** What merging one file chose, and what it could not choose. */
export class MergeLog {
  readonly choices: string[] = [];
  readonly clashes: Problem[] = [];

  constructor(
    readonly file: string,
    readonly labels: ConflictedText["labels"],
  ) {}

  chose(subject: string, side: Side, values: Sides<string | undefined>, why: string): void {
    const other = side === "ours" ? "theirs" : "ours";
    this.choices.push(`${subject}: took ${this.told(values, side)} over ${this.told(values, other)}, ${why}`);
  }

  clash(subject: string, values: Sides<string | undefined>): void {
    this.clashes.push({
      message: `${subject} is ${this.told(values, "ours")}, but ${this.told(values, "theirs")}`,
      at: { file: this.file },
      hint: "Resolve that conflict by hand. `vendeps tidy` then merges the rest.",
    });
  }

  private told(values: Sides<string | undefined>, side: Side): string {
    return `${values[side]?.replace(/\s*\n\s*/g, " ") ?? "absent"} in ${this.labels[side]}`;
  }
}
