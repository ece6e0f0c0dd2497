/** The value under `key`, which `make` supplies the first time. */
export function cached<T>(cache: Map<string, T>, key: string, make: () => T): T {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}

/** `cached`, with a map of its own. */
export function oncePerKey<T>(): (key: string, make: () => T) => T {
  const cache = new Map<string, T>();
  return (key, make) => cached(cache, key, make);
}
