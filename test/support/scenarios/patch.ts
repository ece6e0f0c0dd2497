import { chmodSync } from "node:fs";
import fc from "fast-check";
import { goFile, goModule } from "../modules.js";
import { editsBetween, moduleFiles, withoutModes, writeSnapshot } from "../patches.js";
import { depsBzl, scenario } from "../scenario.js";

export const LIB = "example.com/lib";
export const OTHER = "example.com/other";

/** A workspace, not yet synced, that imports LIB. That module has `files`, and `fields` in deps.bzl. */
export function libScenario(files = {}, fields = {}) {
  return scenario({
    modules: [
      goModule(`${LIB}@v1.0.0`, { "lib.go": goFile("lib"), ...files }),
      goModule(`${OTHER}@v1.0.0`, { "other.go": goFile("other"), "more/more.go": goFile("more") }),
    ],
    files: {
      "deps.bzl": depsBzl(
        { name: LIB, version: "v1.0.0", packages: [LIB], ...fields },
        { name: OTHER, version: "v1.0.0", packages: [OTHER] },
      ),
      "main.go": goFile("main", LIB, OTHER),
      "vendeps.toml": "tests = false\n",
    },
  });
}

/** A module's files as published, and after each of two rounds of edits. */
export const editHistory = fc
  .tuple(moduleFiles.map(withoutModes), moduleFiles, moduleFiles)
  .filter(([first, second, third]) => editsBetween(first, second).length * editsBetween(second, third).length > 0);

/** Vendors `upstream`, then for each round makes its files so by hand and runs `vendeps patch`. */
export async function editedInRounds(upstream, rounds) {
  const published = Object.entries(upstream).map(([path, content]) => [path, Buffer.from(content, "latin1")]);
  const s = await libScenario(Object.fromEntries(published), { include: ["**"] });
  await s.ok("sync");
  const patches = [];
  let present = upstream;
  for (const files of rounds) {
    for (const path of Object.keys(present)) s.remove(`vendor/${LIB}/${path}`);
    writeSnapshot(s.path(`vendor/${LIB}`), files);
    patches.push(JSON.parse((await s.ok("patch", LIB, "--json")).stdout).patch);
    present = files;
  }
  return { ...s, patches };
}

export function makeExecutable(s, path) {
  chmodSync(s.path(`vendor/${LIB}/${path}`), 0o755);
}
