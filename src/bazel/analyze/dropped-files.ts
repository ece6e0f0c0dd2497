import { baseName } from "../../base/slash-path.js";

// Upstream's Bazel files would cut packages apart, its Git files would hide or rewrite vendored ones, and its go.mod
// would make the folder a module of its own.
const DROPPED =
  /^(BUILD|BUILD\.bazel|WORKSPACE.*|MODULE\.bazel|REPO\.bazel|\.gitignore|\.gitattributes|go\.mod|go\.sum)$/;

/** Whether a file of a module stays out of the vendor folder, unless it is embedded. */
export function isAlwaysDropped(path: string): boolean {
  return DROPPED.test(baseName(path));
}
