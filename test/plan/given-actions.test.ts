// execute() does what its list says, or refuses the list and changes nothing.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { goFile } from "../support/modules.js";
import { depsBzl } from "../support/scenario.js";
import { A, A_BUMPED, B, basic, patchOfB, synced } from "../support/scenarios/basic.js";

const vendeps = await import(pathToFileURL(join(process.env.VENDEPS_TEST_BUILD, "index.mjs")).href);

const LOCAL = { name: "example.com/l", version: "v1.0.0", replace: "./l", packages: ["example.com/l"] };
const PATCHED = { ...B, patches: ["b.patch"], packages: [{ name: B.name, build_file: "b.BUILD" }] };

/** A synced workspace, then changed so that its stripped plan has every type of action. */
async function everyAction() {
  const w = await synced();
  w.write({
    "deps.bzl": depsBzl(A_BUMPED, PATCHED, LOCAL),
    "vendeps.toml": '[templates]\n"modules.md" = "modules.tmpl"\n',
    "go.mod": "module example.com/app\n\ngo 1.22\n",
    "modules.tmpl": "{{#modules}}{{name}}\n{{/modules}}",
    "other.tmpl": "other\n",
    "b.patch": patchOfB(1, 2),
    "other.patch": patchOfB(1, 3),
    "b.BUILD": "# Ours.\n",
    "other.BUILD": "# Other.\n",
    "l/l.go": goFile("l"),
    "other/l.go": goFile("other"),
    "vendor/stray.txt": "",
  });
  w.remove("vendor/.gitattributes");
  const actions = await vendeps.stripCachedActions(w.root, await vendeps.plan(w.root), { env: w.env });
  return { w, actions, execute: (list) => vendeps.execute(w.root, list, { env: w.env }) };
}

async function expectRefused(w, running, message) {
  const before = w.snapshot();
  await expect(running()).rejects.toMatchObject({ code: "usage", message: expect.stringContaining(message) });
  expect(w.snapshot()).toEqual(before);
}

const NEEDED = ["DownloadGoModule", "CopyLocalModule", "ApplyPatches", "CopyBUILD", "GenerateBUILD", "WriteManifest"];
const OPTIONAL = ["RemoveAll", "WriteGitAttributes", "WriteModulesTxt", "RenderTemplate"];

test("the whole list has every type, holds only public fields, and may come in any order", async () => {
  const { w, actions, execute } = await everyAction();
  expect(new Set(actions.map(({ type }) => type))).toEqual(new Set([...NEEDED, ...OPTIONAL]));
  expect(actions[0]).toEqual({ type: "RemoveAll", path: "vendor/stray.txt", reason: "vendeps did not write it" });
  const { written } = await execute(JSON.parse(JSON.stringify(actions)).reverse());
  expect(written.at(-1)).toBe("vendor/manifest.bzl");
  await w.ok("verify");
});

describe("a list with an action left out", () => {
  test.each(NEEDED)("is refused without %s", async (type) => {
    const { w, actions, execute } = await everyAction();
    await expectRefused(w, () => execute(actions.filter((action) => action.type !== type)), `lacks ${type}`);
  });

  test.each(OPTIONAL)("does all but %s", async (type) => {
    const { w, actions, execute } = await everyAction();
    await execute(actions.filter((action) => action.type !== type));
    expect((await w.json("status")).actions).toEqual(actions.filter((action) => action.type === type));
  });

  test("leaves a module alone that has no action", async () => {
    const { w, actions, execute } = await everyAction();
    const before = w.snapshot("vendor/example.com/a");
    await execute(actions.filter(({ module }) => module !== A.name));
    expect(w.snapshot("vendor/example.com/a")).toEqual(before);
    expect((await w.json("status")).actions.flatMap(({ module }) => module ?? [])).toEqual([A.name, A.name]);
  });

  test("makes BUILD files alone over fresh sources, and over no others", async () => {
    const buildOnly = async (w) =>
      (await vendeps.plan(w.root)).filter(({ type }) => type === "GenerateBUILD" || type === "WriteManifest");
    const w = await basic();
    const run = async () => vendeps.execute(w.root, await buildOnly(w), { env: { ...w.env, GOPROXY: "off" } });
    await expectRefused(w, run, "lacks DownloadGoModule");
    await w.ok("sync");
    w.write({ "vendor/example.com/b/BUILD.bazel": "" });
    expect((await run()).written).toEqual(["vendor/example.com/b/BUILD.bazel"]);
  });
});

describe("a list with an action altered is refused", () => {
  test.each([
    ["DownloadGoModule", { version: "v1.0.0" }, "the version of"],
    ["DownloadGoModule", { module: "example.com/other" }, "the module of"],
    ["CopyLocalModule", { source: "./other" }, "the source of"],
    ["ApplyPatches", { patches: ["other.patch"] }, "the patches of"],
    ["ApplyPatches", { patches: [] }, "the patches of"],
    ["CopyBUILD", { source: "other.BUILD" }, "the source of"],
    ["GenerateBUILD", { kind: "proto" }, "the kind of"],
    ["RenderTemplate", { source: "other.tmpl" }, "the source of"],
    ["RemoveAll", { path: "vendor/../l" }, "does not manage"],
    ["WriteManifest", { type: "WriteAnything" }, "the plan has no WriteAnything"],
    ...[...NEEDED, ...OPTIONAL].map((type) => [type, { path: "other" }, "other"]),
  ])("%s with %j", async (type, change, message) => {
    const { w, actions, execute } = await everyAction();
    const index = actions.findIndex((action) => action.type === type);
    await expectRefused(w, () => execute(actions.with(index, { ...actions[index], ...change })), message);
  });
});
