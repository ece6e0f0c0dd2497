/** A Map or a WeakMap. */
type Cache<Key, T> = Pick<Map<Key, T>, "get" | "has"> & { set(key: Key, value: T): unknown };

/** The value under `key`, which `make` supplies the first time. */
export function cached<Key, T>(cache: Cache<Key, T>, key: Key, make: () => T): T {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as T;
  const value = make();
  cache.set(key, value);
  return value;
}

/** `make`, which runs once for each key. */
export function memoized<T>(make: (key: string) => T): (key: string) => T {
  const cache = new Map<string, T>();
  return (key) => cached(cache, key, () => make(key));
}

/** `cached`, with a map of its own. */
export function oncePerKey<T>(): (key: string, make: () => T) => T {
  const cache = new Map<string, T>();
  return (key, make) => cached(cache, key, make);
}
