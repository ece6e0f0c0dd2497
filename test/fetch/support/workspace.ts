import { expect } from "vitest";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";

export const lib = goModule("example.com/lib@v1.0.0", { "lib.go": goFile("lib") });
export const next = goModule("example.com/lib@v1.1.0", { "lib.go": "package lib // next\n" });
/** What `lib`'s tag names after it was moved. */
export const moved = goModule("example.com/lib@v1.0.0", { "lib.go": "package lib // moved\n" });

export const LIB_ZIP = "example.com/lib/@v/v1.0.0.zip";
export const NEXT_ZIP = "example.com/lib/@v/v1.1.0.zip";
export const LIB_GO = "vendor/example.com/lib/lib.go";

/** The files of a workspace that wants each module's root package. */
export function wanting(...modules) {
  const entries = modules.map(({ path, version, pin }) => ({ name: path, version, sum: pin, packages: [path] }));
  return { "deps.bzl": depsBzl(...entries) };
}

/** A workspace that holds `lib`, and whose deps.bzl now asks for `next`. */
export async function aboutToBump() {
  const workspace = await scenario({ modules: [lib, next], files: wanting(lib) });
  await workspace.ok("sync");
  workspace.write(wanting(next));
  workspace.proxy.requests.length = 0;
  return workspace;
}

/** Runs a command that must exit with 2 and leave the workspace as it was. Returns what it printed. */
export async function refused(workspace, ...args) {
  const before = workspace.snapshot();
  const { code, stdout, stderr } = await workspace.run(...args);
  expect({ code, stdout }, stderr).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/^error: (?!this is a bug)/m);
  expect(workspace.snapshot()).toEqual(before);
  return stderr;
}
