// What a module's own files show that it can do beyond computing. This reads imports and file types. It follows no calls.
import { baseName } from "../base/slash-path.js";
import { Lexer } from "../go/source/lexer.js";
import { isTestFile, scanGoFile } from "../go/source/scan-file.js";
import { isBinary } from "./changed-files.js";

export interface Power {
  /** "cgo", "assembly", "go:linkname", "binary file", or an import path. */
  readonly power: string;
  /** The first file that shows it, from the module's root. */
  readonly file: string;
  /** Only the module's tests have it. */
  readonly testOnly: boolean;
}

/** The packages that get round the type system, run other code, call the kernel or open connections. */
const IMPORTS = new Set([
  "unsafe",
  "os/exec",
  "plugin",
  "syscall",
  "net",
  "net/http",
  "net/rpc",
  "net/smtp",
  "crypto/tls",
  ...["unix", "windows", "execabs"].map((name) => `golang.org/x/sys/${name}`),
]);

export function isForTests(path: string): boolean {
  return isTestFile(path) || path.split("/").includes("testdata");
}

/** Each power of `files` once. A file that is built counts before a test's. */
export function powersIn(files: Iterable<readonly [path: string, content: Buffer]>): Power[] {
  const found = new Map<string, Power>();
  for (const [file, content] of files) {
    const testOnly = isForTests(file);
    for (const power of powersOfFile(baseName(file), content)) {
      const known = found.get(power);
      if (known === undefined || (known.testOnly && !testOnly)) found.set(power, { power, file, testOnly });
    }
  }
  return [...found.values()];
}

/** A power is new if the module lacked it, or had it only in its tests and now has it outside them. */
export function newPowers(now: readonly Power[], before: readonly Power[]): Power[] {
  return now.filter(({ power, testOnly }) => !before.some((old) => old.power === power && (testOnly || !old.testOnly)));
}

function powersOfFile(name: string, content: Buffer): string[] {
  if (name.endsWith(".syso") || isBinary(content)) return ["binary file"];
  if (/\.(?:s|S|sx)$/.test(name)) return ["assembly"];
  if (/\.swig(?:cxx)?$/.test(name)) return ["cgo"];
  if (!name.endsWith(".go")) return [];
  const { imports } = scanGoFile(name, content);
  return [
    ...(imports.includes("C") ? ["cgo"] : []),
    ...imports.filter((path) => IMPORTS.has(path)),
    ...(new Lexer(content).directives("//go:linkname").length > 0 ? ["go:linkname"] : []),
  ];
}
