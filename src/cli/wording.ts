import { GO_KIND } from "../manifest/deps/spec.js";

/** "1 file", "2 files". */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function upToDate(vendorDir: string, modules: number): string {
  return `${vendorDir}/ is up to date (${count(modules, "module")}).`;
}

export function moduleTitle(kind: string, module: string): string {
  return kind === GO_KIND ? module : `${module} [${kind}]`;
}
