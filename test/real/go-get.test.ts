// The go command as the oracle for versions, go.mod, go.sum and modules.txt, on modules made for the purpose.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { isStandardImport } from "../../src/go/standard-library.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { MIT_LICENSE } from "../support/modules.js";
import { scenario } from "../support/scenario.js";
import { appFiles, full, goModText, importing, library, versionsIn } from "../support/scenarios/go-project.js";
import { randomProjects } from "../support/scenarios/random-projects.js";
import { TIDY_CASES } from "../support/scenarios/tidy-cases.js";
import { VERSION_CASES } from "../support/scenarios/version-cases.js";
import { go } from "./support/corpus.js";

/** Two copies of a project over one proxy: ours for vendeps, theirs for `go`. */
async function twins(modules, files) {
  const ours = await scenario({ modules, files });
  const folder = scratchFolder();
  const theirs = join(folder, "project");
  cpSync(ours.root, theirs, { recursive: true });
  writeFiles(join(folder, "proxy"), ours.served);
  const env = {
    GOPROXY: pathToFileURL(join(folder, "proxy")).href,
    GOSUMDB: "off",
    GOMODCACHE: join(folder, "modcache"),
  };
  const read = (file) => readFileSync(join(theirs, file), { encoding: "utf8", flag: "a+" });
  return {
    ours,
    theirs: { root: theirs, read, go: (...args) => go(theirs, args, env) },
    goInOurs: (...args) => go(ours.root, args, env),
    copyGoFiles() {
      const goFiles = ours.list().filter((file) => /(^|\/)go\.(mod|sum|work\.sum)$/.test(file));
      writeFiles(theirs, Object.fromEntries(goFiles.map((file) => [file, ours.read(file)])));
    },
    expectSameGoFiles() {
      expect(ours.read("go.mod")).toBe(read("go.mod"));
      expect(ours.exists("go.sum") ? ours.read("go.sum") : "").toBe(read("go.sum"));
    },
  };
}

test.each(VERSION_CASES)("as go get: $name", async ({ modules, from, rest, query, to }) => {
  const imports = from.map((id) => id.split("@")[0]);
  const { ours, theirs, goInOurs, expectSameGoFiles } = await twins(modules, appFiles(imports, from, { rest }));
  const operand = `example.com/a${query ? `@${query}` : ""}`;
  await ours.ok("init");
  await ours.ok("update", operand);
  await theirs.go("get", operand);
  await theirs.go("mod", "tidy");
  expect(versionsIn(ours)).toEqual(to);
  expectSameGoFiles();
  await goInOurs("build", "-mod=vendor", "./...");
});

test("as go get: a package that two modules provide after a split is refused until the parent is raised", async () => {
  const modules = [
    library("parent@v1.0.0", { packages: { rpc: [] } }),
    library("parent@v1.1.0"),
    library("parent/rpc@v1.0.0", { packages: { status: [] } }),
    library("a@v1.0.0", { imports: ["parent/rpc"], requires: ["parent@v1.0.0"] }),
    library("a@v1.1.0", { imports: ["parent/rpc", "parent/rpc/status"], requires: ["parent/rpc@v1.0.0"] }),
  ];
  const { ours, theirs, expectSameGoFiles } = await twins(
    modules,
    appFiles(["a", "parent"], ["a@v1.0.0", "parent@v1.0.0"]),
  );
  await ours.ok("init");
  expect((await ours.run("update", "example.com/a")).stderr).toContain("two modules provide example.com/parent/rpc");
  await expect(theirs.go("get", "example.com/a")).rejects.toThrow("ambiguous import");
  await ours.ok("update", "example.com/a", "example.com/parent@latest");
  await theirs.go("get", "example.com/a", "example.com/parent@latest");
  await theirs.go("mod", "tidy");
  expectSameGoFiles();
});

/** Go's refusals that docs/dependencies.md lists as deliberate differences. */
const GO_ALONE_REFUSES = /go 1\.16|@upgrade \(|no matching versions for query "latest"/;

/** Runs commands on both sides, and tells whether the comparison can go on. The files must be the same, or both refuse. */
async function agree({ ours, theirs, expectSameGoFiles }, ourCommands, theirCommands) {
  const refusal = await theirCommands
    .reduce((earlier, command) => earlier.then(() => theirs.go(...command.split(" "))), Promise.resolve())
    .then(() => undefined, String);
  if (GO_ALONE_REFUSES.test(refusal)) return false;
  // Where go mod tidy raises a named version again, vendeps refuses that version.
  const named = /^get (\S+)@(\S+)/.exec(theirCommands[0]);
  const isUndone = named && !theirs.read("go.mod").includes(`${named[1]} ${named[2]}`);
  let result;
  for (const command of ourCommands) if (!result?.code) result = await ours.run(...command.split(" "), "--no-sync");
  expect(result.code, refusal ?? result.stderr).toBe(refusal || isUndone ? 2 : 0);
  if (result.code === 0) expectSameGoFiles();
  return result.code === 0;
}

const SEED = Number(process.env.VENDEPS_SEED ?? 20260101);
const RUNS = Number(process.env.VENDEPS_RUNS ?? 12);

test.each(randomProjects([""], SEED, RUNS))(
  "tidy and update leave what go leaves: random go.mod %#",
  async (project) => {
    const { modules, files, imports, movable, wanted } = project;
    const both = await twins(modules, files);
    if (!(await agree(both, ["init", "tidy"], ["mod tidy"]))) return;
    for (const operand of movable ? [full(movable), `${full(movable)}@${wanted}`] : []) {
      if (!(await agree(both, [`update ${operand}`, "tidy"], [`get ${operand}`, "mod tidy"]))) return;
    }
    for (const { root } of [both.ours, both.theirs])
      writeFiles(root, { "main.go": appFiles(imports.slice(1))["main.go"] });
    if (!(await agree(both, ["tidy"], ["mod tidy"]))) return;
    await both.ours.ok("sync");
    await both.goInOurs("list", "-mod=vendor", "-deps", ".");
  },
);

test.each(randomProjects(["a/", "b/", "c/"], SEED, RUNS / 2))(
  "vendor/ has go's versions: random go.work %#",
  async (project) => {
    const { modules, files, folders, movable } = project;
    const { ours, theirs, goInOurs, copyGoFiles } = await twins(modules, files);
    for (const folder of folders) await goInOurs("-C", folder, "mod", "tidy", "-e");
    await goInOurs("work", "init", ...folders);
    copyGoFiles();
    // Under -mod=vendor the pattern "work" also matches vendored packages that nothing imports.
    const members = folders.map((folder) => `./${folder}`);
    async function expectGoSelectsTheSame() {
      await ours.ok("check");
      const versions = (mode) =>
        goInOurs("list", mode, "-deps", "-f", "{{with .Module}}{{.Path}} {{.Version}}{{end}}", ...members);
      expect(await versions("-mod=vendor")).toBe(await versions("-mod=readonly"));
    }
    await ours.ok("init");
    for (const folder of folders) expect(ours.read(`${folder}go.mod`)).toBe(theirs.read(`${folder}go.mod`));
    await expectGoSelectsTheSame();
    await ours.ok("update", ...(movable ? [full(movable)] : []));
    await expectGoSelectsTheSame();
  },
);

test.each(TIDY_CASES)("as go mod tidy: $name", async ({ modules, files, goMod }) => {
  const both = await twins(modules, files);
  expect(await agree(both, ["init", "tidy"], ["mod tidy"])).toBe(true);
  expect(both.theirs.read("go.mod")).toBe(goMod);
});

test("every package of the installed Go that others may import is standard", async () => {
  const names = (await go(scratchFolder(), ["list", "std"])).trim().split("\n");
  expect(names.filter((name) => !isStandardImport(name) && !/(^|\/)(internal|vendor)(\/|$)/.test(name))).toEqual([]);
});

test.each([
  [
    "replacements of every sort",
    "mod",
    {
      ...appFiles(["a", "b", "local"], ["a@v1.0.0", "b@v1.0.0", "local@v0.0.0"], {
        rest: `replace (
	example.com/local => ./third/../local/
	example.com/unused v1.0.0 => example.com/fork v1.0.0
	example.com/a v1.0.0 => example.com/fork v1.0.0
	example.com/b => example.com/b v1.1.0
)`,
      }),
      "local/go.mod": goModText("local"),
      "local/lib.go": importing("lib"),
      "local/LICENSE": MIT_LICENSE,
    },
  ],
  ["a go.mod from before Go 1.14", "mod", appFiles(["c"], ["c@v1.0.0"], { go: "1.13" })],
  ["a go.mod from before Go 1.17", "mod", appFiles(["c"], ["c@v1.0.0"], { go: "1.16" })],
  [
    "a go.work",
    "work",
    {
      "go.work": "go 1.22\n\nuse (\n\t.\n\t./two\n)\n\nreplace example.com/a => example.com/fork v1.0.0\n",
      ...appFiles(["a", "b", "two"], ["a@v1.0.0", "b@v1.0.0"]),
      "two/go.mod": goModText("two", ["b@v1.1.0", "local@v0.0.0"], { rest: "replace example.com/local => ../local" }),
      "two/lib.go": importing("lib", "b", "local"),
      "local/go.mod": goModText("local"),
      "local/lib.go": importing("lib"),
      "local/LICENSE": MIT_LICENSE,
    },
  ],
  [
    "a go.work whose member excludes what another requires",
    "work",
    {
      "go.work": "go 1.22\n\nuse (\n\t.\n\t./two\n)\n",
      ...appFiles(["a", "b", "two"], ["a@v1.0.0", "b@v1.0.0"], { rest: "exclude example.com/b v1.1.0" }),
      "two/go.mod": goModText("two", ["b@v1.1.0"]),
      "two/lib.go": importing("lib", "b"),
    },
  ],
])("modules.txt is Go's own with %s", async (_, verb, files) => {
  const modules = ["a@v1.0.0", "b@v1.0.0", "b@v1.1.0"].map((id) => library(id, { go: "1.12" }));
  const fork = library("fork@v1.0.0", { files: { "go.mod": goModText("a") } });
  const c = library("c@v1.0.0", { imports: ["b"], requires: ["b@v1.1.0"], go: "1.12" });
  const { ours, theirs, goInOurs, copyGoFiles } = await twins([...modules, fork, c], files);
  await ours.ok("init");
  copyGoFiles();
  await theirs.go(verb, "vendor");
  expect(ours.read("vendor/modules.txt")).toBe(theirs.read("vendor/modules.txt"));
  await goInOurs("build", "-mod=vendor", "./...");
  await ours.ok("update");
  await goInOurs("build", "-mod=vendor", "./...");
  await goInOurs("build", "-mod=readonly", "./...");
  await ours.ok("check");
});
