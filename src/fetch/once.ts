/** Returns a function that runs `work` once for each key, and gives every caller that one result. */
export function oncePerKey<T>(): (key: string, work: () => T) => T {
  const results = new Map<string, T>();
  return (key, work) => {
    const result = results.get(key) ?? work();
    results.set(key, result);
    return result;
  };
}
