import type { Location } from "../../base/error.js";
import { cleanRelative, isWithin } from "../../base/slash-path.js";
import { readStarlark } from "../../manifest/bazel-module/read.js";
import type { Workspace } from "../../manifest/workspace.js";

/** The line of .bazelignore that hides the vendor folder. */
export function bazelIgnoreLine({ read, settings }: Workspace): Required<Pick<Location, "file" | "line">> | undefined {
  const file = ".bazelignore";
  const hides = (text: string) => isWithin(settings.vendorDir, cleanRelative(text.trim()) || "/");
  const line = (readStarlark(read, file) ?? "").split("\n").findIndex(hides) + 1;
  return line > 0 ? { file, line } : undefined;
}
