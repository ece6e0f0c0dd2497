import type { Problem } from "../base/error.js";

type FindingType =
  | "drift"
  | "go-mod"
  | "license"
  | "unlisted"
  | "label"
  | "repository"
  | "two-copies"
  | "unused"
  | "test-only"
  | "link"
  | "patch-conflict"
  | "unbuildable"
  | "vulnerability";

/** One thing that `check` reports. The hint holds the command or the line that fixes it. */
export interface Finding extends Problem {
  readonly type: FindingType;
  /** Warnings fail only `check --strict`. */
  readonly severity: "error" | "warning";
  readonly module?: string;
  /** The licence that is refused: an SPDX expression, "unknown" or "missing". */
  readonly license?: string;
  /** The files concerned, from the workspace root. */
  readonly files?: readonly string[];
  /** The heading under which the terminal lists the findings that have it, when they are many. */
  readonly commonCause?: string;
}
