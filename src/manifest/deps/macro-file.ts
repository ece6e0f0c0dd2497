/** Many repositories have a deps.bzl that defines a macro, as Gazelle's does. It marks no workspace. */
export function isMacroFile(content: Buffer | undefined): boolean {
  return /^def \w+\(/m.test(content?.toString("latin1") ?? "");
}

export const MACRO_FILE_HINT =
  "That deps.bzl defines a macro, as Gazelle's does. Give it another name, and correct the load() that names it.";
