// First elements rather than whole packages, so that a newer Go's `crypto/…` or `encoding/…` needs no change here.
const ROOTS = new Set(
  `C archive arena bufio builtin bytes cmp compress container context crypto database debug embed encoding errors expvar
  flag fmt go hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime simd
  slices sort strconv strings structs sync syscall testing text time unicode unique unsafe uuid weak`.split(/\s+/),
);

/** Whether Go itself supplies the import, as it does cgo's "C". A missing dot is not enough: a module may lack one. */
export function isStandardImport(path: string): boolean {
  const slash = path.indexOf("/");
  return ROOTS.has(slash < 0 ? path : path.slice(0, slash));
}
