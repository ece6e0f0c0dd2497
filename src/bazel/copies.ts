// Copies of a package's files, for where Bazel cannot use the file itself. The original stays for the go command.
import { baseName, isWithin, joinPath, parentOf, relativeTo } from "../base/slash-path.js";
import { allOf } from "../go/source/constraint.js";
import type { LoopingTest, PackageAnalysis } from "./analyze/analysis.js";
import type { ModuleScope } from "./analyze/package-scope.js";
import { folderOption } from "./cgo/c-option.js";
import { BUILD_FILE } from "./labels.js";

/** The go command skips a folder whose name starts with "_". */
const COPY_FOLDER = "_vendeps";

function copyPath(folder: string, file: string): string {
  return joinPath(joinPath(folder, COPY_FOLDER), relativeTo(file, folder));
}

export function isCopyOf(folder: string, copy: string): boolean {
  return isWithin(copy, joinPath(folder, COPY_FOLDER));
}

/** The package with each file that its rules name put through `change`, which gives undefined to leave one out. */
export function mapFiles(goPackage: PackageAnalysis, change: (file: string) => string | undefined): PackageAnalysis {
  const { srcs, includes, embedsrcs, cgo, test } = goPackage;
  const files = (list: readonly string[]) => list.flatMap((file) => change(file) ?? []);
  const values = (list: PackageAnalysis["srcs"]) =>
    list.flatMap((item) => files([item.value]).map((value) => ({ ...item, value })));
  return {
    ...goPackage,
    srcs: values(srcs),
    includes: files(includes),
    embedsrcs: { ...embedsrcs, files: files(embedsrcs.files) },
    cgo: cgo && { ...cgo, libraries: values(cgo.libraries) },
    test: test && { ...test, srcs: files(test.srcs), embedsrcs: files(test.embedsrcs) },
  };
}

/**
 * A label that could mean a rule or a file means the rule, so nats.go/nats.go has none. This gives the package copies
 * of such inputs, and adds them to `scope.copies`.
 */
export function withoutNameClashes(
  scope: ModuleScope,
  goPackage: PackageAnalysis,
  isRuleName: (file: string) => boolean,
): PackageAnalysis {
  const { folder, srcs, includes, embedsrcs, cgo, test } = goPackage;
  const sources = [...srcs.map(({ value }) => value), ...(test?.srcs ?? [])];
  const embedded = [...embedsrcs.files, ...(test?.embedsrcs ?? [])];
  const clashing = [...sources, ...includes, ...embedded].filter((file) => isWithin(file, folder) && isRuleName(file));
  if (clashing.length === 0) return goPackage;

  // Embed patterns start at the source's folder, and `init` functions run in the order of the files' paths.
  const isGo = (file: string) => file.endsWith(".go");
  const hasInit = (file: string) => isGo(file) && /^func init\(/m.test(scope.tree.read(file).toString("latin1"));
  const together = embedded.length > 0 || clashing.some(hasInit) ? [...sources.filter(isGo), ...embedded] : [];
  const copied = new Set([...clashing, ...together].filter((file) => !["BUILD", BUILD_FILE].includes(baseName(file))));
  for (const file of copied) scope.copies.set(copyPath(folder, file), scope.tree.read(file));
  const moved = mapFiles(goPackage, (file) => (copied.has(file) ? copyPath(folder, file) : file));
  if (!cgo || !moved.cgo) return moved;

  const searched = [folder, ...clashing.map((file) => parentOf(copyPath(folder, file)))];
  const cppopts = [...[...new Set(searched)].map((path) => folderOption(scope, path)), ...cgo.options.cppopts];
  return { ...moved, cgo: { ...moved.cgo, options: { ...cgo.options, cppopts } } };
}

/**
 * rules_go compiles an external test without the rule's `-lang`. The compiler also takes the language version from a
 * file's `//go:build` line, so the tests whose loops depend on it get a copy with such a line.
 */
export function withTestLanguage(
  goPackage: PackageAnalysis,
  language: string,
  copies: Map<string, Uint8Array>,
): PackageAnalysis {
  const { folder, test } = goPackage;
  if (!test) return goPackage;
  const looping = new Map(test.looping.map((file) => [copyPath(folder, file.path), file]));
  const srcs = test.srcs.map((file) => {
    const copy = looping.has(file) ? file : copyPath(folder, file);
    const found = looping.get(copy);
    if (found) copies.set(copy, pinned(found, language));
    return found ? copy : file;
  });
  return { ...goPackage, test: { ...test, srcs } };
}

function pinned({ path, constraint, content }: LoopingTest, language: string): Buffer {
  const text = Buffer.from(content)
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "");
  const start = Math.max(0, text.search(/^package\s/m));
  const comments = text.slice(0, start).replace(/^[ \t]*\/\/(?:go:build|\s*\+build)\s.*$/gm, "//");
  const header = `//go:build ${allOf(language, constraint)}\n\n//line ../${baseName(path)}:1\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(comments + text.slice(start), "latin1")]);
}
