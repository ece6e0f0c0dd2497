// Walks graphs of packages or of modules.
/** For each name, those that it needs. */
export type Graph = ReadonlyMap<string, readonly string[]>;

export function reachableFrom(starts: Iterable<string>, next: (name: string) => Iterable<string> | undefined) {
  const reached = new Set(starts);
  for (const name of reached) for (const other of next(name) ?? []) reached.add(other);
  return reached;
}

/** Returns the listed entries that no root imports, except dependencies of `removed`. Only `tidy` drops them. */
export function looseEntries(graph: Graph, roots: readonly string[], removed: Iterable<string>): string[] {
  const next = (name: string) => graph.get(name);
  const needed = new Set([...graph].flatMap(([name, others]) => others.filter((other) => other !== name)));
  const accounted = reachableFrom([...roots, ...removed], next);
  const tops = [...graph.keys()].filter((name) => !needed.has(name) && !accounted.has(name));
  const belowTops = reachableFrom(tops, next);
  const cycles = [...graph.keys()].filter((name) => !accounted.has(name) && !belowTops.has(name));
  return [...tops, ...cycles];
}
