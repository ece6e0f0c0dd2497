// The lines that go.sum and go.work.sum gain and lose.

import { mapSettled } from "../../base/parallel.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { GO_MOD_SUFFIX, parseGoSum, printGoSum, type SumLine } from "../../go/sum-file.js";
import { readGoSums, readText } from "../../manifest/go-project.js";
import type { ResolveContext } from "../context.js";
import type { RequireLines, Requirements } from "./edits.js";

interface NeededLine extends ModuleVersion {
  /** The module that it is for, which its fork stands for in go.sum. */
  readonly module: ModuleVersion;
  fetch(): Promise<string | undefined>;
}

export function sumLinesFor(
  { reader }: ResolveContext,
  goMods: readonly ModuleVersion[],
  zips: readonly ModuleVersion[],
): NeededLine[] {
  const lines = new Map<string, NeededLine>();
  const add = (
    module: ModuleVersion,
    suffix: string,
    fetch: (source: ModuleVersion) => Promise<string | undefined>,
  ) => {
    const source = reader.downloadOf(module);
    const line = source && { path: source.path, version: source.version + suffix, module, fetch: () => fetch(source) };
    if (line) lines.set(formatModule(line), line);
  };
  for (const module of goMods) add(module, GO_MOD_SUFFIX, async (source) => (await reader.publishedGoMod(source)).sum);
  for (const module of zips) add(module, "", () => reader.sumOf(module));
  return [...lines.values()];
}

/** `own` is what the go.mod beside the file requires. Undefined when no line comes or goes. */
export async function editedSumFile(
  context: ResolveContext,
  needs: Requirements,
  file: string,
  own: RequireLines | undefined,
) {
  const present = parseGoSum(readText(context.workspace, file) ?? "", file);
  const inFile = new Set(present.map(formatModule));
  const known = readGoSums(context.workspace);
  const needed = sumLinesFor(context, needs.goMods, needs.zips);
  // A go.work takes a hash from any member's go.sum, but a member that is built alone has only its own.
  const isOwn = ({ path, version }: ModuleVersion) => own?.get(path)?.version === version;
  const missing = needed.filter((line) =>
    isOwn(line.module) ? !inFile.has(formatModule(line)) : known(line.path, line.version).length === 0,
  );
  const added = await mapSettled(missing, async ({ path, version, fetch }): Promise<SumLine[]> => {
    const sum = known(path, version)[0]?.sum ?? (await fetch());
    return sum === undefined ? [] : [{ path, version, sum }];
  });
  const { spared } = needs;
  const stays = spared && new Set([...needed, ...sumLinesFor(context, spared, spared)].map(formatModule));
  const kept = present.filter((line) => stays?.has(formatModule(line)) ?? true);
  return added.flat().length > 0 || kept.length < present.length ? printGoSum([...kept, ...added.flat()]) : undefined;
}
