/** UTF-8 byte order, which is Go's and no locale's. JavaScript's own order differs beyond U+D7FF. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let index = 0; index < length; index++) {
    const left = a.charCodeAt(index);
    const right = b.charCodeAt(index);
    if (left !== right) return rank(left) - rank(right);
  }
  return a.length - b.length;
}

function rank(unit: number): number {
  const isSurrogate = unit >= 0xd800 && unit <= 0xdfff;
  return isSurrogate ? unit + 0x10000 : unit;
}

const SURROGATE = /[\ud800-\udfff]/;

/** The same order for text without surrogates, and much faster where texts share a long start. */
function compareUnits(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function sortedBy<T>(items: Iterable<T>, key: (item: T) => string): T[] {
  const keyed = Array.from(items, (item) => ({ item, key: key(item) }));
  const compare = keyed.some((one) => SURROGATE.test(one.key)) ? compareText : compareUnits;
  return keyed.sort((a, b) => compare(a.key, b.key)).map(({ item }) => item);
}

export function sortedUnique(items: Iterable<string>): string[] {
  return [...new Set(items)].sort(compareText);
}
