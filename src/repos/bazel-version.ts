import { readStarlark } from "../manifest/bazel-module/read.js";
import type { Workspace } from "../manifest/workspace.js";

export const BAZEL_VERSION_FILE = ".bazelversion";

/** The version in .bazelversion, if that is older than 7.4, which brought `override_repo`. */
export function versionWithoutOverrides({ read }: Pick<Workspace, "read">): string | undefined {
  const text = readStarlark(read, BAZEL_VERSION_FILE) ?? "";
  const [, version, major, minor] = /^(?:[\w-]+\/)?((\d+)\.(\d+|x|\*)\S*)/.exec(text.trim()) ?? [];
  return Number(major) < 7 || (major === "7" && Number(minor) < 4) ? version : undefined;
}
