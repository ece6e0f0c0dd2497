/** A file that C or assembly source names. */
export interface Inclusion {
  /** As written. */
  readonly name: string;
  /** False for data, such as that of `.incbin`, which includes nothing in turn. */
  readonly isSource: boolean;
}

const INCLUDE = String.raw`#[ \t]*(?:include(?:_next)?|import|(embed))`;
const ASSEMBLER_INCLUDE = String.raw`\.(?:include|(incbin))`;
/** `#define CONFIG "config.h"` may feed an `#include CONFIG`. */
const MACRO = String.raw`#[ \t]*define[ \t]+\w+[ \t](?=[ \t]*["<][\w./+-]{1,255}\.\w+[">])`;
const NAME = String.raw`[ \t]*["<]([^"<>\r\n]{1,1024})[">]`;

/**
 * What a source may include. Conditions and comments are not heeded, since the preprocessor's view depends on the
 * platform, and a file too many does no harm.
 */
export function scanInclusions(content: Buffer): Inclusion[] {
  const pattern = new RegExp(`(?:${INCLUDE}|${ASSEMBLER_INCLUDE}|${MACRO})${NAME}`, "g");
  return Array.from(content.toString("latin1").matchAll(pattern), ([, embed, incbin, name = ""]) => ({
    name: Buffer.from(name, "latin1").toString(),
    isSource: embed === undefined && incbin === undefined,
  }));
}
