import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { scratchFolder, writeFiles } from "./folders.js";

/** Each of `texts` as buildifier formats it. `type` is "build" or "bzl". */
export function buildifier(texts, type) {
  const folder = scratchFolder();
  const paths = texts.map((_, index) => `${index}/${type === "build" ? "BUILD.bazel" : "file.bzl"}`);
  writeFiles(folder, Object.fromEntries(paths.map((path, index) => [path, texts[index]])));
  const program = createRequire(import.meta.url).resolve("@bazel/buildifier/buildifier.js");
  execFileSync(process.execPath, [program, "-mode=fix", "-r", folder], { stdio: "pipe" });
  return paths.map((path) => readFileSync(join(folder, path), "utf8"));
}
