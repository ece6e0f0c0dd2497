// Finds the files of a module that a package's C and assembly sources may include.
import { cached } from "../../base/cached.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, cleanRelative, joinPath, parentOf } from "../../base/slash-path.js";
import { fileNamesIn, type Inclusion, scanInclusions, scanMacros } from "../../go/source/includes.js";
import { isAlwaysDropped } from "../analyze/dropped-files.js";
import type { PackageScope } from "../analyze/package-scope.js";
import type { CgoOptions } from "./options.js";

/** The endings of files that are written to be included. */
const INCLUDABLE = /\.(h|hh|hpp|hxx|h\+\+|inc|inl|ipp|tcc|tpp|def|tab|tbl)$/i;

/** Every file of the module that `sources` and the preambles may include, directly or not. */
export function followIncludes(
  scope: PackageScope,
  sources: readonly string[],
  preambles: readonly string[],
  cgo: CgoOptions | undefined,
): string[] {
  const searched = [...new Set([scope.folder, ...(cgo?.includeFolders ?? [])])];
  const found = new Set<string>();
  const toScan = new Set(sources);
  const computed = new Set<string>();
  const computingFolders = new Set(searched);
  function take(path: string | undefined, isSource: boolean): void {
    if (path === undefined || !scope.tree.has(path) || isAlwaysDropped(path)) return;
    found.add(path);
    if (isSource) toScan.add(path);
  }
  // Which folder wins depends on the platform's options, so all candidates count.
  function visit(inclusions: readonly Inclusion[], from: string): void {
    for (const { name, isSource, isComputed } of inclusions) {
      if (isComputed) {
        computed.add(name);
        computingFolders.add(from);
      } else if (!name.startsWith("/")) {
        for (const folder of [from, ...searched]) take(cleanRelative(joinPath(folder, name)), isSource);
      }
    }
  }

  const inline = [...preambles, ...(cgo?.macros ?? [])].map((text) => Buffer.from(text));
  visit(inline.flatMap(scanInclusions), scope.folder);
  for (const name of cgo?.forcedIncludes ?? []) visit([{ name, isSource: true, isComputed: false }], "");
  const macros = inline.flatMap(scanMacros);
  // A guessed header may define more macros, and include more files.
  for (let done = 0; ; ) {
    for (const path of toScan) {
      const inclusions = cached(scope.inclusions, path, () => scanInclusions(scope.tree.read(path)));
      visit(inclusions, parentOf(path));
    }
    if (computed.size === 0) break;
    for (const path of [...toScan].slice(done))
      for (const macro of scanMacros(scope.tree.read(path))) macros.push(macro);
    done = toScan.size;
    for (const path of guesses(scope, computed, macros, computingFolders)) take(path, true);
    if (toScan.size === done) break;
  }
  return sortedUnique(found);
}

/**
 * What includes that are made by macros could mean: each header below the searched folders, and each file of the module
 * whose name stands in a macro. A macro that is only ever a quoted name has been followed already.
 */
function guesses(
  { index, tree }: PackageScope,
  operands: ReadonlySet<string>,
  macros: readonly (readonly [name: string, body: string])[],
  folders: ReadonlySet<string>,
): string[] {
  const isFollowed = (operand: string) => {
    const bodies = macros.filter(([name]) => name === operand);
    return bodies.length > 0 && bodies.every(([, body]) => /^\s*["<][\w./+-]+\.\w+[">]/.test(body));
  };
  if ([...operands].every(isFollowed)) return [];
  const names = new Set([...operands, ...macros.map(([, body]) => body)].flatMap(fileNamesIn));
  // In `#define PART(x) QUOTE(x.c)` only the ending is certain.
  const endings = new Set([...names].map((name) => name.slice(name.lastIndexOf("."))));
  const hasEnding = (path: string) => INCLUDABLE.test(path) || endings.has(/\.(c|cc|cpp|cxx|S)$/.exec(path)?.[0] ?? "");
  const below = [...folders].flatMap((folder) => index.pathsBelow(folder)).filter(hasEnding);
  return [...below, ...tree.paths.filter((path) => names.has(baseName(path)) && !path.endsWith(".go"))];
}
