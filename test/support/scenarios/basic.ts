import { statSync } from "node:fs";
import { expect } from "vitest";
import { goFile, goModule } from "../modules.js";
import { depsBzl, scenario } from "../scenario.js";

/** Two modules, of which "a" imports "b" and has a second version. */
export const MODULES = [
  goModule("example.com/a@v1.0.0", {
    "a.go": `${goFile("a", "example.com/b")}\nconst Version = 1\n`,
    "same.go": "package a\n",
    "old.go": "package a\n",
    "extra/extra.go": goFile("extra"),
  }),
  goModule("example.com/a@v1.1.0", {
    "a.go": `${goFile("a", "example.com/b")}\nconst Version = 2\n`,
    "same.go": "package a\n",
    "new.go": "package a\n",
    "extra/extra.go": goFile("extra"),
  }),
  goModule("example.com/b@v1.0.0", { "b.go": "package b\n\nconst Name = 1\n" }),
];

export const A = { name: "example.com/a", version: "v1.0.0", packages: ["example.com/a"] };
export const A_BUMPED = { ...A, version: "v1.1.0" };
export const B = { name: "example.com/b", version: "v1.0.0", packages: ["example.com/b"] };

/** A patch of example.com/b that changes its constant. */
export function patchOfB(from, to) {
  return `--- a/b.go\n+++ b/b.go\n@@ -1,3 +1,3 @@\n package b\n \n-const Name = ${from}\n+const Name = ${to}\n`;
}

/** A workspace whose program uses both modules. */
export function basic(files = {}, modules = []) {
  const defaults = { "deps.bzl": depsBzl(A, B), "main.go": goFile("main", "example.com/a") };
  return scenario({ modules: [...MODULES, ...modules], files: { ...defaults, ...files } });
}

export async function synced(files, modules) {
  const workspace = await basic(files, modules);
  await workspace.ok("sync");
  return workspace;
}

/** What changes when a file is written, even with the same content. */
export function stamps(workspace, folder = "vendor") {
  return Object.fromEntries(
    workspace.list(folder).map((path) => {
      const { ino, mtimeMs } = statSync(workspace.path(`${folder}/${path}`));
      return [path, `${ino} ${mtimeMs}`];
    }),
  );
}

/** Runs a command that must exit with 2 and change nothing, and returns its error output. */
export async function refused(workspace, ...args) {
  const before = workspace.snapshot();
  const { code, stderr } = await workspace.run(...args);
  expect(code, stderr).toBe(2);
  expect(stderr).not.toContain("this is a bug");
  expect(workspace.snapshot()).toEqual(before);
  return stderr;
}
