// Relative paths and import paths use "/" on every platform. The empty string is the root.

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function joinPath(folder: string, path: string): string {
  return folder === "" || path === "" ? folder + path : `${folder}/${path}`;
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return folder === "" || (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/"));
}

/** `path` as seen from `folder`, which must hold it. */
export function relativeTo(path: string, folder: string): string {
  return folder === "" ? path : path.slice(folder.length + 1);
}

/** `path`, then each folder above it, ending with the root. */
export function* selfAndParents(path: string): Generator<string> {
  for (let current = path; current !== ""; current = parentOf(current)) yield current;
  yield "";
}

/** Resolves "." and "..". Undefined when the path is absolute on any platform, or leaves the root. */
export function cleanRelative(path: string): string | undefined {
  if (/^\/|^[A-Za-z]:|[\\\0]/.test(path)) return undefined;
  const kept: string[] = [];
  for (const element of path.split("/")) {
    if (element === "..") {
      if (kept.pop() === undefined) return undefined;
    } else if (element !== "" && element !== ".") {
      kept.push(element);
    }
  }
  return kept.join("/");
}

/** Unicode's simple case folding: one letter to one letter, with the dotless i kept apart. */
export function foldCase(path: string): string {
  if (/^[ -~]*$/.test(path)) return path.toLowerCase();
  const oneToOne = (letter: string, changed: string) => (changed.length === letter.length ? changed : letter);
  return path.replace(/[^ı]/gu, (letter) => {
    const upper = oneToOne(letter, letter.toUpperCase());
    return oneToOne(upper, upper.toLowerCase());
  });
}
