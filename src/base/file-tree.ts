/** The files of one module, wherever they are held: a zip, a folder, or either with patches on top. */
export interface FileTree {
  /** Every file, by its "/"-separated path from the module root, in no particular order. */
  readonly paths: readonly string[];
  has(path: string): boolean;
  size(path: string): number;
  read(path: string): Buffer;
  /** The content in pieces, for files too large to hold at once. Iterate to the end before trusting any. */
  chunks(path: string): AsyncIterable<Buffer>;
  /** The hex SHA-256 that `read` and `chunks` guarantee, when it is known without reading. */
  knownHash(path: string): string | undefined;
}

const NO_FILES: FileTree = {
  paths: [],
  has: () => false,
  size: missing,
  read: missing,
  chunks: missing,
  knownHash: () => undefined,
};

function missing(path: string): never {
  throw new Error(`the tree has no file ${path}`);
}

/** `base` with files replaced, added or, where the value is undefined, deleted. */
export function overlayTree(changes: ReadonlyMap<string, Buffer | undefined>, base = NO_FILES): FileTree {
  const written = [...changes.keys()].filter((path) => changes.get(path) !== undefined);
  return {
    paths: [...base.paths.filter((path) => !changes.has(path)), ...written],
    has: (path) => (changes.has(path) ? changes.get(path) !== undefined : base.has(path)),
    size: (path) => changes.get(path)?.length ?? base.size(path),
    read: (path) => changes.get(path) ?? base.read(path),
    async *chunks(path) {
      const content = changes.get(path);
      if (content) yield content;
      else yield* base.chunks(path);
    },
    knownHash: (path) => (changes.has(path) ? undefined : base.knownHash(path)),
  };
}

/** `base` with only the files that pass `keep`. */
export function filterTree(base: FileTree, keep: (path: string) => boolean): FileTree {
  return { ...base, paths: base.paths.filter(keep), has: (path) => base.has(path) && keep(path) };
}
