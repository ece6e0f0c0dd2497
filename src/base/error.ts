/** A place in a file. `file` is relative to the workspace root; lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** Something wrong or doubtful, as plain data: one entry of an error, or a warning. */
export interface Problem {
  readonly message: string;
  readonly at?: Location;
  /** What to do next. */
  readonly hint?: string;
}

/** Stable names for the kinds of failure. `--json` prints them. */
export type ErrorCode =
  | "usage"
  | "workspace"
  | "manifest"
  | "settings"
  | "go-mod"
  | "not-found"
  | "network"
  | "offline"
  | "checksum"
  | "zip"
  | "damaged-cache"
  | "patch"
  | "package"
  | "resolve"
  | "license"
  | "template"
  | "tool"
  | "history"
  | "file-system"
  | "interrupted";

export interface ErrorDetails {
  readonly at?: Location;
  readonly hint?: string;
  /** Everything that is wrong, when one run finds several things. */
  readonly problems?: readonly Problem[];
  /** The named steps that led here, outermost first. */
  readonly steps?: readonly string[];
  readonly cause?: unknown;
}

/** Every failure that is not a bug. */
export class VendepsError extends Error {
  override readonly name = "VendepsError";
  readonly at: Location | undefined;
  readonly hint: string | undefined;
  readonly problems: readonly Problem[];
  steps: readonly string[];

  constructor(
    readonly code: ErrorCode,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message, { cause: details.cause });
    this.at = details.at;
    this.hint = details.hint;
    this.problems = details.problems ?? [];
    this.steps = details.steps ?? [];
  }
}

/** All that is wrong, whether the error found one thing or several. */
export function problemsOf({ problems, message, at, hint }: VendepsError): readonly Problem[] {
  return problems.length > 0 ? problems : [{ message, at, hint }];
}

/** Undefined when `read` refuses its input. A bug is still thrown. */
export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof VendepsError) return undefined;
    throw error;
  }
}

/** The `code` of an operating-system error, such as "ENOENT". */
export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_HINTS: Readonly<Record<string, string>> = {
  ENOSPC: "Free some disk space and run the command again.",
  EDQUOT: "Free some disk space and run the command again.",
  EACCES: "Check the permissions of that path.",
  EPERM: "Check the permissions of that path, and that no other program holds it open.",
  EBUSY: "Close the program that holds that path open.",
  EROFS: "Run the command on a writable disk.",
  EXDEV: "Keep .vendeps/ and the folders that vendeps writes on one file system.",
};

/** Turns an operating-system error into ours, and leaves anything else as it is. */
export function explainSystemError(error: unknown): unknown {
  const code = systemErrorCode(error);
  if (code === undefined) return error;
  return new VendepsError("file-system", errorMessage(error), { hint: SYSTEM_HINTS[code], cause: error });
}

/** Adds `step` to the trail that an error shows, as in "update > golang.org/x/net > patch 2". */
export function failedIn(step: string, error: unknown): unknown {
  const explained = explainSystemError(error);
  if (explained instanceof VendepsError && explained.steps[0] !== step) explained.steps = [step, ...explained.steps];
  return explained;
}

export async function inStep<T>(step: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw failedIn(step, error);
  }
}

export function formatLocation(at: Location): string {
  return [at.file, at.line, at.column].filter((part) => part !== undefined).join(":");
}
