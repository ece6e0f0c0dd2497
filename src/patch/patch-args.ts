import { VendepsError } from "../base/error.js";
import { cleanRelative } from "../base/slash-path.js";

/** A module's `patch_args`, understood. */
export interface PatchOptions {
  /** The N of `-pN`. */
  readonly strip: number | undefined;
  /** All others, by their long names. They need the `patch` program. */
  readonly others: readonly string[];
}

interface Option {
  readonly long: string;
  readonly short?: string;
  readonly value?: "number" | "folder";
}

/** Only what is known to keep `patch` at its job: other options make it read, write or run things elsewhere. */
const OPTIONS: readonly Option[] = [
  { long: "strip", short: "p", value: "number" },
  { long: "fuzz", short: "F", value: "number" },
  { long: "directory", short: "d", value: "folder" },
  { long: "ignore-whitespace", short: "l" },
  { long: "reverse", short: "R" },
  { long: "forward", short: "N" },
  { long: "remove-empty-files", short: "E" },
  { long: "force", short: "f" },
  { long: "batch", short: "t" },
  { long: "silent", short: "s" },
  { long: "unified", short: "u" },
  { long: "context", short: "c" },
  { long: "binary" },
  { long: "posix" },
  { long: "quiet" },
  { long: "verbose" },
  { long: "no-backup-if-mismatch" },
];

export function parsePatchArgs(args: readonly string[]): PatchOptions {
  const waiting = [...args];
  const others: string[] = [];
  let strip: number | undefined;
  for (let argument = waiting.shift(); argument !== undefined; argument = waiting.shift()) {
    const [, long, longValue, short, rest] = /^--([^=]+)(?:=(.*))?$|^-([^-])(.*)$/s.exec(argument) ?? [];
    const option = OPTIONS.find((known) => known.long === long || (short !== undefined && known.short === short));
    if (option === undefined || (option.value === undefined && longValue !== undefined)) throw unsupported(argument);
    if (option.value === undefined) {
      if (rest) waiting.unshift(`-${rest}`);
      others.push(`--${option.long}`);
      continue;
    }
    const value = checkedValue(option, longValue ?? (rest?.trim() || waiting.shift()) ?? "");
    if (option.long === "strip") strip = Number(value);
    else others.push(`--${option.long}=${value}`);
  }
  return { strip, others };
}

function checkedValue(option: Option, value: string): string {
  const checked = option.value === "number" ? /^\d{1,6}$/.exec(value)?.[0] : cleanRelative(value);
  if (checked) return checked;
  const wanted = option.value === "number" ? "a number" : "a folder inside the module";
  throw new VendepsError("patch", `-${option.short} in patch_args needs ${wanted}, not ${JSON.stringify(value)}`, {
    hint: "Correct patch_args in deps.bzl.",
  });
}

function unsupported(argument: string): VendepsError {
  const names = OPTIONS.map(({ long, short }) => (short === undefined ? `--${long}` : `-${short}`));
  return new VendepsError("patch", `${JSON.stringify(argument)} is not allowed in patch_args`, {
    hint: `Take it out of deps.bzl. The options that are allowed: ${names.join(" ")}.`,
  });
}
