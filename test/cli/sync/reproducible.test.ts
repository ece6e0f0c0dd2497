import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withContext } from "../../../src/execute/context.js";
import { sync } from "../../../src/execute/sync.js";
import { withAccess } from "../../../src/execute/transaction/access.js";
import { loadWorkspace } from "../../../src/manifest/load-workspace.js";
import { scratchFolder, snapshot, writeFiles } from "../../support/folders.js";
import { testHost } from "../../support/host.js";
import { goFile, goModule, proxyFiles } from "../../support/modules.js";
import { depsBzl } from "../../support/scenario.js";

// "top/sub" is a package of "top" and also a module of its own, as after a split.
const NAMES = ["example.com/top", "example.com/top/sub", "example.com/top/sub/deep", "example.com/other"];
const FOLDERS = ["", "sub", "sub/deep", "x"];
const VERSIONS = ["v1.0.0", "v1.1.0", "v1.2.0"];

function moduleAt(name, version) {
  const files = FOLDERS.flatMap((folder) =>
    Object.entries({
      "p.go": `package p\n\n// ${name}\n`,
      [`${version}.go`]: goFile("p"),
      "p_test.go": goFile("p", "example.com/other/x"),
      "p_windows.go": goFile("p", ...(name === "example.com/other" ? [] : ["example.com/other"])),
      "testdata/t.txt": version,
    }).map(([file, content]) => [join(folder, file), content]),
  );
  const embed = 'package p\n\nimport "embed"\n\n//go:embed x\nvar Files embed.FS\n';
  return goModule(`${name}@${version}`, {
    ...Object.fromEntries(files),
    "embed.go": version === "v1.1.0" ? embed : null,
  });
}

const PATCHES = {
  "first.patch": "--- a/p.go\n+++ b/p.go\n@@ -1,0 +2 @@\n+// first\n",
  "second.patch": "--- a/p.go\n+++ b/p.go\n@@ -1,0 +2 @@\n+// second\n",
  "adds.patch": "--- /dev/null\n+++ b/x/added.go\n@@ -0,0 +1 @@\n+package p\n",
};

const name = fc.constantFrom(...NAMES);
const edit = fc.oneof(
  { weight: 3, arbitrary: fc.record({ name, set: fc.record({ version: fc.constantFrom(...VERSIONS) }) }) },
  { weight: 3, arbitrary: fc.record({ name, set: fc.record({ folders: fc.subarray(FOLDERS, { minLength: 1 }) }) }) },
  fc.record({ name, set: fc.record({ patches: fc.shuffledSubarray(Object.keys(PATCHES)) }) }),
  fc.record({ name, set: fc.record({ include: fc.subarray(["sub/**", "**/*.txt"]) }) }),
  { weight: 2, arbitrary: fc.record({ drop: name }) },
  fc.record({ settings: fc.constantFrom("", "tests = false", 'vendor_dir = "third_party/go"', 'rules_go = "go"') }),
);

/** Where two modules list one package, the one that came first keeps it. */
function filesOf(modules, settings) {
  const taken = new Set();
  const entries = [...modules].flatMap(([name, { folders, ...fields }]) => {
    const packages = folders.map((folder) => join(name, folder)).filter((path) => !taken.has(path) && taken.add(path));
    return packages.length > 0 ? [{ name, ...fields, packages }] : [];
  });
  return { ...PATCHES, "deps.bzl": depsBzl(...entries), "vendeps.toml": settings };
}

function syncIn(host, root) {
  return withAccess(host, root, "write", () => {
    const workspace = loadWorkspace(root);
    return withContext(host, { offline: false }, workspace, (context) => sync(context, workspace, { command: "sync" }));
  });
}

const entriesOf = (root) =>
  readdirSync(root, { recursive: true })
    .filter((path) => !path.startsWith(".vendeps"))
    .sort();

test("any sequence of edits and syncs ends in the bytes of one fresh sync", async () => {
  const proxy = scratchFolder();
  writeFiles(proxy, proxyFiles(NAMES.flatMap((name) => VERSIONS.map((version) => moduleAt(name, version)))));
  const host = testHost({ GOPROXY: `file://${proxy}` });
  let compared = 0;
  let rounds = 0;
  const batches = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 4, maxLength: 8 });
  const property = fc.asyncProperty(batches, async (batches) => {
    const root = scratchFolder();
    const modules = new Map();
    let settings = "";
    for (const batch of batches) {
      for (const { name, set, drop, settings: changed } of batch) {
        if (name) modules.set(name, { version: "v1.0.0", folders: [""], ...modules.get(name), ...set });
        modules.delete(drop);
        settings = changed ?? settings;
      }
      const fresh = scratchFolder();
      for (const folder of [root, fresh]) writeFiles(folder, filesOf(modules, settings));
      const [gradual, once] = await Promise.allSettled([syncIn(host, root), syncIn(host, fresh)]);
      rounds++;
      expect(gradual.reason?.message).toBe(once.reason?.message);
      if (once.reason) {
        expect(once.reason.name).toBe("VendepsError");
        continue;
      }
      compared++;
      expect(snapshot(root)).toEqual(snapshot(fresh));
      expect(entriesOf(root)).toEqual(entriesOf(fresh));
      expect((await syncIn(host, root)).actions).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: Number(process.env.VENDEPS_TEST_RUNS ?? 40) });
  expect(compared / rounds).toBeGreaterThan(0.8);
});
