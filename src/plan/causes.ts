// Why an action must run. Code goes by a cause's type, and only `describeCause` puts it into words.
import { DEPS_FILE } from "../manifest/deps/spec.js";

interface Change {
  readonly from: string | undefined;
  readonly to: string | undefined;
}

/** A cause that needs no details. */
export interface PlainCause {
  readonly type: keyof typeof WORDING;
}

export type Cause =
  | PlainCause
  | (Change & { readonly type: "version" | "replacement" | "folder" })
  | { readonly type: "local-folder"; readonly folder: string }
  | {
      readonly type: "sum";
      readonly recorded: string;
      readonly manifest: string;
      readonly sum: string;
      readonly origin: string;
    }
  | { readonly type: "patch-content"; readonly patches: readonly string[] }
  | { readonly type: "unreadable-manifest" | "original-manifest"; readonly manifest: string }
  | { readonly type: "dropped-module"; readonly module: string }
  /** An input is missing or faulty, or a caller of the library gave the action. */
  | { readonly type: "bad-input"; readonly text: string; readonly hint: string | undefined }
  | { readonly type: "given"; readonly text: string };

const WORDING = {
  "assumed-stale": "assumed stale",
  "no-cache": "--no-cache",
  "not-vendored": "it is not vendored yet",
  "no-sum": "its hash is not recorded",
  "patch-list": "its list of patches changed",
  "patch-args": "its patch_args changed",
  "nested-modules": "the modules inside its folder changed",
  "package-list": "its list of packages changed",
  selection: "a field or setting that selects its files changed",
  "build-inputs": "a field, setting, build_file or dependency that its BUILD files use changed",
  "earlier-release": "an earlier release of vendeps wrote it",
  "edited-sources": "its files differ from the recorded digest",
  "edited-build-files": "its BUILD files differ from the recorded digest",
  "follows-sources": "its sources change",
  "follows-modules": "modules change",
  missing: "it is missing",
  content: "its content differs from what a sync writes",
  damaged: "it is in a merge conflict or damaged",
  original: "it is the original tool's",
  "abandoned-folder": "vendeps.toml no longer names this folder",
  "abandoned-output": "it is no longer in [templates]",
  "no-go-mod": "the workspace has no go.mod",
  miscased: "a disk that ignores case gave it this spelling",
  stray: "vendeps did not write it",
} as const;

export function describeCause(cause: Cause): string {
  switch (cause.type) {
    case "version":
    case "replacement":
    case "folder":
      return `its ${cause.type} changed from ${cause.from ?? "none"} to ${cause.to ?? "none"}`;
    case "local-folder":
      return `${cause.folder} changed`;
    case "sum":
      return `its hash is ${cause.recorded} in ${cause.manifest} but ${cause.sum} in ${cause.origin}`;
    case "patch-content":
      return `a patch changed (${cause.patches.join(", ")})`;
    case "unreadable-manifest":
      return `${cause.manifest} cannot be read`;
    case "original-manifest":
      return `${cause.manifest} is the original tool's`;
    case "dropped-module":
      return `${cause.module} is no longer in ${DEPS_FILE}`;
    case "bad-input":
    case "given":
      return cause.text;
    default:
      return WORDING[cause.type];
  }
}

export function describeCauses(causes: readonly Cause[]): string {
  return [...new Set(causes.map(describeCause))].join("; ");
}
