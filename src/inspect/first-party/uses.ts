/** One place where the workspace's own files ask for something. */
export interface Use {
  /** The list of deps.bzl that should provide it. */
  readonly kind: string;
  /** An import path; a label's Bazel package, from the kind's folder; or what a kind's `imports` pattern captured. */
  readonly path: string;
  readonly via: "import" | "tool" | "label" | "pattern";
  /** From the workspace root. */
  readonly file: string;
  readonly testOnly: boolean;
  /** False for a Go import that only some platforms or tags need. */
  readonly everyPlatform: boolean;
  /** The target that a label names. */
  readonly target?: string;
  /** The attribute of the rule that holds a label. */
  readonly attribute?: string;
}
