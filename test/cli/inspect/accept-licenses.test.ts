import { expect, test } from "vitest";
import { licenseText } from "../../support/licenses.js";
import { goFile, goModule, MIT_LICENSE } from "../../support/modules.js";
import { scenario } from "../../support/scenario.js";

const MPL = licenseText("MPL-2.0");
const RIDER = `${MIT_LICENSE}\nBanks must ask us first.\n`;

const release = (name, LICENSE) => goModule(`example.com/${name}`, { "lib.go": goFile("lib"), LICENSE });

/** A new workspace that imports a module for each of `{ name: licence text }`. */
async function initialized(texts, { later = [], files = {}, goMod = "" } = {}) {
  const paths = Object.keys(texts).map((name) => `example.com/${name}`);
  const requires = paths.map((path) => `require ${path} v1.0.0\n`).join("");
  const workspace = await scenario({
    modules: [...Object.entries(texts).map(([name, text]) => release(`${name}@v1.0.0`, text)), ...later],
    files: {
      "go.mod": `module example.com/app\n\ngo 1.21\n\n${requires}${goMod}`,
      "main.go": goFile("main", ...paths),
      ...files,
    },
  });
  await workspace.ok("init");
  return workspace;
}

test("init allows the permissive licences, and the one command that check ends in settles the rest", async () => {
  const w = await initialized({ a: MPL, b: RIDER, c: licenseText("ISC"), d: MPL, e: null });
  w.write({ "vendeps.toml": w.read("vendeps.toml").replace('"MIT",', '"MIT", # Ours.') });
  const before = w.read("vendeps.toml");
  const { code, stdout } = await w.run("check");
  expect(code).toBe(1);
  expect(stdout.match(/(?<=: example\.com\/)\w/g)).toEqual(["a", "d", "e", "b"]);
  expect(stdout).toContain("LICENSE holds the text of MIT, and says:\n      > Banks must ask us first.\n  hint:");
  const commands = stdout.match(/(?<=`vendeps )[^`]+/g);
  expect(commands).toEqual(["licenses --accept MPL-2.0 example.com/b example.com/e"]);

  await w.ok(...commands[0].split(" "), "--dry-run");
  expect(w.read("vendeps.toml")).toBe(before);
  await w.ok(...commands[0].split(" "));
  expect(w.read("vendeps.toml")).toContain('"MIT", # Ours.');
  await w.ok("check", "--strict");
  await w.ok("undo");
  expect(w.read("vendeps.toml")).toBe(before);
});

test("an exception holds for one module, until its terms change, and is reported once it is not needed", async () => {
  const later = [
    release("a@v1.1.0", MPL.replaceAll("\n", "\r\n")),
    release("a@v1.2.0", RIDER),
    release("a@v1.3.0", MIT_LICENSE),
  ];
  const w = await initialized({ a: MPL, b: MPL }, { later });
  const findings = async () => JSON.parse((await w.run("check", "--json")).stdout).findings;
  await w.ok("licenses", "--accept", "example.com/a");
  expect(await findings()).toMatchObject([
    { module: "example.com/b", license: "MPL-2.0", hint: expect.stringContaining("--accept example.com/b`") },
  ]);
  await w.ok("licenses", "--accept", "example.com/b");

  await w.ok("update", "example.com/a@v1.1.0");
  expect(await findings()).toEqual([]);
  expect((await w.ok("update", "example.com/a@v1.2.0")).stderr).toContain("Its exception has lapsed");
  expect(await findings()).toMatchObject([{ module: "example.com/a", severity: "error" }]);
  await w.ok("licenses", "--accept", "example.com/a");
  expect((await w.json("licenses")).modules[0]).toMatchObject({ allowed: true, acceptedAs: "exception" });

  await w.ok("update", "example.com/a@v1.3.0");
  expect(await findings()).toMatchObject([
    { severity: "warning", message: expect.stringContaining("example.com/a is no longer needed") },
  ]);
});

test("a first list starts from the default, and a wrong name or an edited text changes nothing", async () => {
  const w = await initialized({ a: MPL }, { files: { "vendeps.toml": "tests = false" } });
  expect(await w.run("licenses", "--accept", "ISC", "mpl-2.0")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Did you mean MPL-2.0?"),
  });
  w.write({ "vendor/example.com/a/LICENSE": "Edited.\n" });
  expect((await w.run("licenses", "--accept", "example.com/a")).stderr).toContain("is not synced");
  await w.ok("licenses", "--accept", "MPL-2.0", "MIT");
  expect(w.read("vendeps.toml")).toBe(
    'tests = false\n\n[licenses]\nallow = ["0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "MIT", "MPL-2.0"]',
  );
});

test("the repository's own modules need no licence, but a copy of someone else's does", async () => {
  const folders = {
    "example.com/bare": ["./bare", undefined],
    "example.com/app/secret": ["./secret", "Ours alone.\n"],
    "example.com/copied": ["./third_party/copied", MPL],
    "example.com/outside": ["../outside", undefined],
  };
  const files = { "main.go": goFile("main", ...Object.keys(folders)) };
  let goMod = "";
  for (const [name, [folder, text]] of Object.entries(folders)) {
    goMod += `require ${name} v0.0.0\nreplace ${name} => ${folder}\n`;
    Object.assign(files, { [`${folder}/go.mod`]: `module ${name}\n`, [`${folder}/lib.go`]: goFile("lib") });
    if (text) files[`${folder}/LICENSE`] = text;
  }
  const { modules } = await (await initialized({}, { files, goMod })).json("licenses");
  expect(modules.map(({ module, acceptedAs }) => [module, acceptedAs])).toEqual([
    ["example.com/app/secret", "own"],
    ["example.com/bare", "own"],
    ["example.com/copied", undefined],
    ["example.com/outside", undefined],
  ]);
});

test("the notices hold the credits and the terms that a licence file points to", async () => {
  const files = { "lib.go": goFile("lib"), AUTHORS: "Jo Roe\n", "terms/a.txt": MIT_LICENSE };
  const later = [
    goModule("example.com/pointing@v1.0.0", { ...files, LICENSE: "See terms/a.txt.\n" }),
    goModule("example.com/reuse@v1.0.0", { "lib.go": goFile("lib"), LICENSE: null, "LICENSES/MPL-2.0.txt": MPL }),
  ];
  const w = await initialized({}, { later });
  await w.ok("add", "example.com/pointing", "example.com/reuse");
  const { stdout } = await w.ok("licenses", "--format", "notices");
  expect(stdout.match(/^(?:Licence: |--- ).*/gm)).toEqual([
    ...["Licence: MIT", "--- AUTHORS ---", "--- LICENSE ---", "--- terms/a.txt ---"],
    ...["Licence: MPL-2.0", "--- LICENSES/MPL-2.0.txt ---"],
  ]);
});
