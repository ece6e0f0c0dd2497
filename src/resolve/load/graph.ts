// What leads to what, among packages or among modules.

/** For each name, those that it needs. */
export type Graph = ReadonlyMap<string, readonly string[]>;

export function reachableFrom(starts: Iterable<string>, next: (name: string) => Iterable<string> | undefined) {
  const reached = new Set(starts);
  for (const name of reached) for (const other of next(name) ?? []) reached.add(other);
  return reached;
}

/**
 * The entries that nothing accounts for, though they are listed. Only `tidy` drops those: to the other commands they
 * are the user's own choice. What `removed` leads to is not among them, so it goes unless something else needs it.
 */
export function looseEntries(graph: Graph, roots: readonly string[], removed: Iterable<string>): string[] {
  const next = (name: string) => graph.get(name);
  const needed = new Set([...graph].flatMap(([name, others]) => others.filter((other) => other !== name)));
  const accounted = reachableFrom([...roots, ...removed], next);
  const tops = [...graph.keys()].filter((name) => !needed.has(name) && !accounted.has(name));
  const belowTops = reachableFrom(tops, next);
  const cycles = [...graph.keys()].filter((name) => !accounted.has(name) && !belowTops.has(name));
  return [...tops, ...cycles];
}
