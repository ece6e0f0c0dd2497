// The go command as the oracle for versions, go.mod, go.sum and modules.txt, on modules made for the purpose.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { MIT_LICENSE } from "../support/modules.js";
import { scenario } from "../support/scenario.js";
import { appFiles, goModText, importing, library, versionsIn } from "../support/scenarios/go-project.js";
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

const NAMES = ["m0", "m1", "m2", "m3", "m4", "m5"];
const VERSIONS = ["v1.0.0", "v1.1.0", "v1.2.0"];

/** Modules that import only later ones, but may require any. */
const universe = fc.tuple(
  ...NAMES.flatMap((name, index) =>
    VERSIONS.map((version) => {
      const use = fc.constantFrom("", "", "", "", "require", "import", "import", "test", "tagged");
      const edges = fc.tuple(...NAMES.map(() => fc.tuple(use, fc.constantFrom(...VERSIONS))));
      return fc.tuple(edges, fc.constantFrom("1.12", "1.17", "1.20", "1.21")).map(([edges, go]) => {
        const having = (...uses) => NAMES.filter((_, other) => other > index && uses.includes(edges[other][0]));
        const requires = NAMES.flatMap((other, at) =>
          at !== index && edges[at][0] && (at > index || edges[at][0] === "require") ? `${other}@${edges[at][1]}` : [],
        );
        const files = {
          "lib_test.go": importing("lib", ...having("test")),
          "tagged.go": `//go:build custom\n\n${importing("lib", ...having("tagged"))}`,
        };
        return library(`${name}@${version}`, { imports: having("import"), requires, files, go });
      });
    }),
  ),
);

test("on random module graphs, go mod tidy and go get leave what tidy and update leave", async () => {
  const roots = fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...VERSIONS)), {
    minLength: 2,
    maxLength: 3,
    selector: ([name]) => name,
  });
  const projects = fc.tuple(universe, roots, fc.constantFrom("1.18", "1.22"));
  for (const [modules, chosen, goLine] of fc.sample(projects, { seed: 20260101, numRuns: 12 })) {
    const imports = chosen.map(([name]) => name).sort();
    const files = appFiles(imports, chosen.map((pair) => pair.join("@")).sort(), { go: goLine });
    const { ours, theirs, goInOurs, copyGoFiles, expectSameGoFiles } = await twins(modules, files);
    // Where a go.mod contradicts itself, Go's answer depends on the order in which it loads. Ours must be stable.
    await ours.ok("init", "--no-sync");
    await ours.ok("tidy");
    copyGoFiles();
    await theirs.go("mod", "tidy");
    expectSameGoFiles();

    await ours.ok("update", `example.com/${imports[0]}`);
    await theirs.go("get", `example.com/${imports[0]}`);
    await theirs.go("mod", "tidy");
    expectSameGoFiles();

    for (const { root } of [ours, theirs]) writeFiles(root, { "main.go": appFiles(imports.slice(1))["main.go"] });
    await ours.ok("tidy");
    await theirs.go("mod", "tidy");
    expectSameGoFiles();
    await goInOurs("build", "-mod=vendor", "./...");
  }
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
])("modules.txt is Go's own with %s", async (_, verb, files) => {
  const modules = ["a@v1.0.0", "b@v1.0.0", "b@v1.1.0"].map((id) => library(id, { go: "1.12" }));
  const fork = library("fork@v1.0.0", { files: { "go.mod": goModText("a") } });
  const c = library("c@v1.0.0", { imports: ["b"], requires: ["b@v1.1.0"], go: "1.12" });
  const { ours, theirs, goInOurs, copyGoFiles } = await twins([...modules, fork, c], files);
  await ours.ok("init");
  copyGoFiles();
  await theirs.go(verb, "vendor");
  // Go also notes the language version of a module without packages, where nothing reads it.
  const expected = theirs.read("vendor/modules.txt").replace(/; go \S+(?=\n#)/g, "");
  expect(ours.read("vendor/modules.txt")).toBe(expected);
  await goInOurs("build", "-mod=vendor", "./...");
  await ours.ok("update");
  await goInOurs("build", "-mod=vendor", "./...");
  await goInOurs("build", "-mod=readonly", "./...");
  await ours.ok("check");
});
