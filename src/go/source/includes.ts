/** A file that C or assembly source names. */
export interface Inclusion {
  /** As written. */
  readonly name: string;
  /** False for data, such as that of `.incbin`, which includes nothing in turn. */
  readonly isSource: boolean;
  /** Macros make the name, and `name` is their call. */
  readonly isComputed: boolean;
}

const INCLUDE = String.raw`#[ \t]*(?:include(?:_next)?|import|(embed))`;
const ASSEMBLER_INCLUDE = String.raw`\.(?:include|(incbin))`;
/** `#define CONFIG "config.h"` may feed an `#include CONFIG`. */
const MACRO = String.raw`#[ \t]*define[ \t]+\w+[ \t](?=[ \t]*["<][\w./+-]{1,255}\.\w+[">])`;
const NAME = String.raw`[ \t]*["<]([^"<>\r\n]{1,1024})[">]`;
const COMPUTED = String.raw`#(?<=^[ \t]{0,80}#)[ \t]*(?:include(?:_next)?|import|embed)\b[ \t]*([A-Za-z_\\/][^\r\n]{0,1024})`;

/**
 * What a source may include. Conditions and comments are not heeded, since the preprocessor's view depends on the
 * platform, and a file too many does no harm.
 */
export function scanInclusions(content: Buffer): Inclusion[] {
  const pattern = new RegExp(`(?:${INCLUDE}|${ASSEMBLER_INCLUDE}|${MACRO})${NAME}|${COMPUTED}`, "gm");
  return Array.from(content.toString("latin1").matchAll(pattern), ([, embed, incbin, name, call = ""]) => ({
    name: name === undefined ? call.replace(/(?<=\w)\s*\/[/*].*/, "").trim() : Buffer.from(name, "latin1").toString(),
    isSource: embed === undefined && incbin === undefined,
    isComputed: name === undefined,
  }));
}

/** The name and the rest of each `#define`. */
export function scanMacros(content: Buffer): [name: string, body: string][] {
  const text = content.toString("latin1").replace(/\\\r?\n/g, " ");
  return Array.from(text.matchAll(/#[ \t]*define[ \t]+(\w+)(.*)/g), ([, name = "", body = ""]) => [name, body]);
}

/** The words of C source that could be the last element of a file's path. */
export function fileNamesIn(source: string): string[] {
  return (source.match(/[\w+.-]+/g) ?? []).filter((word) => /\.[A-Za-z]\w*$/.test(word));
}
