// Real projects move over with `init`, and stay buildable and tidy through `add`, `update` and `remove`.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { cliIn, isolatedEnv } from "../support/cli.js";
import { scratchFolder } from "../support/folders.js";
import { changedLines } from "../support/scenarios/go-project.js";
import { copyCorpus, go, PROXY_URL } from "./support/corpus.js";

const HANDLERS = "github.com/gorilla/handlers";
const OFFLINE = { GOPROXY: "off" };
const PLATFORMS = ["linux/amd64", "linux/arm64", "linux/386", "linux/s390x", "android/arm64", "darwin/arm64"]
  .concat(["windows/amd64", "freebsd/amd64", "openbsd/amd64", "solaris/amd64", "plan9/amd64", "js/wasm", "wasip1/wasm"])
  .map((platform) => ({ GOOS: platform.split("/")[0], GOARCH: platform.split("/")[1] }));

const read = (root, file) => readFileSync(join(root, file), "utf8");
const linesOf = (text) => text.trim().split("\n");

/** Compiling is most of this suite's time: so no optimising, and no paths, which lets folders share the results. */
const QUICK_BUILD = ["-trimpath", "-gcflags=all=-N -l -dwarf=false", "-ldflags=-s -w"];

/** The large corpus takes nine minutes to compile, so go only plans its build unless the long tests are asked for. */
async function expectBuilds(root, name) {
  const onlyPlan = name === "large" && !process.env.VENDEPS_ALL_PROGRAMS ? ["-n"] : [];
  for (const GOOS of ["linux", "windows", "darwin"]) {
    const output = join(root, "..", `${GOOS}/`);
    await go(root, ["build", "-mod=vendor", ...onlyPlan, ...QUICK_BUILD, "-o", output, "./..."], { ...OFFLINE, GOOS });
  }
}

/** The packages that a build needs on any of many platforms, with or without cgo, when no custom tag is set. */
async function packagesWithoutTags(root) {
  const needed = new Set();
  for (const platform of PLATFORMS) {
    for (const CGO_ENABLED of ["0", "1"]) {
      const listing = await go(root, ["list", "-mod=vendor", "-e", "-deps", "./..."], {
        ...OFFLINE,
        ...platform,
        CGO_ENABLED,
      });
      for (const name of linesOf(listing)) needed.add(name);
    }
  }
  return needed;
}

test.each(["small", "medium", "large"])("the %s corpus", async (name) => {
  const home = scratchFolder();
  const [ours, theirs] = [join(home, "ours"), join(home, "theirs")];
  await copyCorpus(name, theirs);
  await go(theirs, ["mod", "vendor"]);
  cpSync(theirs, ours, { recursive: true });
  // No `go` is on this PATH.
  const cli = cliIn(ours, { ...isolatedEnv(home), PATH: home, GOPROXY: PROXY_URL });
  async function expectInStep() {
    for (const file of ["go.mod", "go.sum"]) expect(read(ours, file)).toBe(read(theirs, file));
    const { findings } = await cli.json("check");
    expect(findings.filter(({ type }) => type !== "license")).toEqual([]);
    expect(await cli.json("tidy")).toMatchObject({ changes: [], edited: [], actions: [], warnings: [] });
    await expectBuilds(ours, name);
  }
  async function withGo(...args) {
    if (args.length > 0) await go(theirs, args);
    await go(theirs, ["mod", "tidy"]);
  }

  await cli.ok("init");
  const vendoredByGo = linesOf(read(theirs, "vendor/modules.txt"));
  const { modules } = loadWorkspace(ours);
  const packages = new Set(modules.flatMap((module) => module.packages.map((spec) => spec.name)));
  expect(vendoredByGo).toEqual(
    expect.arrayContaining([...packages, ...modules.map((one) => `# ${one.name} ${one.version}`)]),
  );
  const needed = await packagesWithoutTags(theirs);
  expect(vendoredByGo.filter((line) => needed.has(line) && !packages.has(line))).toEqual([]);
  rmSync(join(theirs, "vendor"), { recursive: true });
  await expectInStep();

  for (const root of [ours, theirs]) writeFileSync(join(root, "more.go"), `package main\n\nimport _ "${HANDLERS}"\n`);
  await withGo("get", `${HANDLERS}@v1.5.1`);
  await cli.ok("add", `${HANDLERS}@v1.5.1`);
  await expectInStep();

  await withGo("get", `${HANDLERS}@v1.5.2`);
  // Its one dependency goes first, so that the next update concerns a single module.
  const sibling = await go(theirs, ["list", "-m", "-f", "{{.Path}}@{{.Version}}", "github.com/felixge/httpsnoop"]);
  await cli.ok("update", sibling.trim());
  const before = read(ours, "deps.bzl");
  await cli.ok("update", HANDLERS);
  expect(changedLines(before, read(ours, "deps.bzl"))).toEqual([
    'version = "v1.5.2",',
    expect.stringMatching(/^sum = "h1:/),
  ]);
  await expectInStep();

  for (const root of [ours, theirs]) rmSync(join(root, "more.go"));
  await withGo();
  await cli.ok("remove", HANDLERS);
  await expectInStep();
});
