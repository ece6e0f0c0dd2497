// Programs from conda-forge, each installed once beside the real modules.
import { execFile } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { REAL_FOLDER } from "./corpus.js";

/** conda-forge's releases of Bazel. They run with Bzlmod. */
export const BAZEL_VERSIONS = ["7.7.1", "9.0.0"];
export const NODE_VERSIONS = ["20.18", "22", "24", "26"];
export const WINDOWS_NODE = ["nodejs=20.20.0", "--platform", "win-64", "--no-deps"];

/** Resolves to the folder that holds `spec`, such as "bazel=9.0.0". `flags` go to micromamba. */
export async function condaPrefix(spec, ...flags) {
  const prefix = join(REAL_FOLDER, "conda", [spec, ...flags].join("").replace(/[^\w.]+/g, "-"));
  const finished = join(prefix, ".finished");
  if (existsSync(finished)) return prefix;
  rmSync(prefix, { force: true, recursive: true });
  const channel = ["--override-channels", "--channel", "conda-forge"];
  await promisify(execFile)("micromamba", [
    "create",
    "--yes",
    "--quiet",
    "--prefix",
    prefix,
    ...channel,
    ...flags,
    spec,
  ]);
  writeFileSync(finished, "");
  return prefix;
}
