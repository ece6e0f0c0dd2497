import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { go, REAL_FOLDER } from "./corpus.js";

/** The newest that `go install` can build: v0.54.0 compiles only under Bazel. */
export const GAZELLE_VERSION = "v0.53.0";

/** The path of Gazelle's program, which is built on first use. */
export async function gazelleBinary() {
  const binary = join(REAL_FOLDER, `gazelle-${GAZELLE_VERSION}`);
  if (existsSync(binary)) return binary;
  mkdirSync(REAL_FOLDER, { recursive: true });
  const folder = mkdtempSync(`${binary}-`);
  await go(folder, ["install", `github.com/bazelbuild/bazel-gazelle/cmd/gazelle@${GAZELLE_VERSION}`], {
    GOBIN: folder,
  });
  renameSync(join(folder, "gazelle"), binary);
  rmSync(folder, { recursive: true });
  return binary;
}
