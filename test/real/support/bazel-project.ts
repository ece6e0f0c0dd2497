// Go projects, taken to Bazel as a user would: `vendeps init`, then Gazelle for their own code.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { cliIn, isolatedEnv } from "../../support/cli.js";
import { writeFiles } from "../../support/folders.js";
import { proxyFiles } from "../../support/modules.js";
import { PREBUILT_SOURCES, pitfallModules, pitfallProject } from "../../support/scenarios/pitfall-modules.js";
import { PROXY_URL } from "./corpus.js";
import { gazelleBinary } from "./gazelle.js";

export function vendepsIn(root, home, proxy = PROXY_URL) {
  return cliIn(root, { ...isolatedEnv(home), GOPROXY: proxy });
}

export async function gazelle(root) {
  execFileSync(await gazelleBinary(), ["-repo_root", root, "-go_prefix", "example.com/app"], {
    cwd: root,
    stdio: "pipe",
  });
}

/** Writes a project over the pitfall modules `names`, and a folder proxy that has them all. Gives the proxy's URL. */
export function writePitfalls(root, home, names) {
  const modules = pitfallModules(compilePrebuilt(home));
  writeFiles(join(home, "proxy"), proxyFiles(Object.values(modules)));
  writeFiles(root, pitfallProject(modules, names));
  return pathToFileURL(join(home, "proxy")).href;
}

function compilePrebuilt(cwd) {
  const compiled = Object.entries(PREBUILT_SOURCES).map(([name, input]) => {
    const object = name.endsWith(".a") ? `${name}.o` : name;
    execFileSync("gcc", ["-fPIC", "-xc", "-c", "-", "-o", object], { cwd, input });
    if (object !== name) execFileSync("ar", ["rcs", name, object], { cwd });
    return [name, readFileSync(join(cwd, name))];
  });
  return Object.fromEntries(compiled);
}

/** First-party code for the two pitfall modules that need the user's help. */
export const HELPED_FILES = {
  "sound/BUILD.bazel": `load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "sound",
    srcs = ["sound.c"],
    hdrs = ["sound.h"],
    includes = ["."],
    linkstatic = True,
    visibility = ["//visibility:public"],
)
`,
  "sound/sound.c": "int sound(void) { return 8; }\n",
  "sound/sound.h": "int sound(void);\n",
  "wire/BUILD.bazel": `load("@rules_go//go:def.bzl", "go_library")

# gazelle:ignore

go_library(
    name = "wire",
    srcs = ["wire.go"],
    importpath = "example.com/wire",
    visibility = ["//visibility:public"],
)
`,
  "wire/wire.go": 'package wire\n\nfunc Report() string { return "resolved" }\n',
};
