import picomatch from "picomatch";

export type PathMatcher = (path: string) => boolean;

/** Matches "/"-separated paths against globs: `*` stays within a folder, `**` crosses them, dot files count. */
export function globMatcher(globs: readonly string[]): PathMatcher {
  if (globs.length === 0) return () => false;
  const matches = picomatch([...globs], { dot: true, nonegate: true, strictBrackets: true, windows: false });
  return (path) => matches(path);
}
