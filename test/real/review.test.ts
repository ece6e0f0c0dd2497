// `diff` against git, and the merge of patches against git's own.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { splitLines } from "../../src/patch/hunk.js";
import { mergeText } from "../../src/patch/merge/merge-text.js";
import { cliIn, isolatedEnv } from "../support/cli.js";
import { listFiles, scratchFolder, writeFiles } from "../support/folders.js";
import { diffOf, merge, numbered } from "../support/merges.js";
import { goFile, goModule } from "../support/modules.js";
import { depsBzl, scenario } from "../support/scenario.js";
import { LIB } from "../support/scenarios/patch.js";
import { copyProject, corpusPackages, go, MODULE_CACHE, PROXY_URL } from "./support/corpus.js";
import { GIT_ENV, gitIn } from "./support/git.js";

/** The medium corpus as it was about two years before. */
const EARLIER = [
  "github.com/BurntSushi/toml@v1.4.0",
  "github.com/fsnotify/fsnotify@v1.8.0",
  "github.com/gin-gonic/gin@v1.10.0",
  "github.com/hashicorp/go-retryablehttp@v0.7.7",
  "github.com/jackc/pgx/v5@v5.7.1",
  "github.com/klauspost/compress/zstd@v1.17.11",
  "github.com/prometheus/client_golang/prometheus/promhttp@v1.20.5",
  "github.com/redis/go-redis/v9@v9.7.0",
  "github.com/spf13/cobra@v1.8.1",
  "go.opentelemetry.io/otel/sdk/trace@v1.32.0",
  "go.uber.org/zap@v1.27.0",
  "google.golang.org/grpc@v1.68.0",
  "gopkg.in/yaml.v3@v3.0.1",
];

function numstatOf({ modules, generatedFiles, strayFiles }) {
  return [...modules.flatMap((module) => [...module.files, ...module.generatedFiles]), ...generatedFiles, ...strayFiles]
    .map(({ path, added, removed, binary }) => `${binary ? "-\t-" : `${added}\t${removed}`}\t${path}`)
    .sort();
}

test("diff of an update of the medium corpus agrees with git, and is short", async () => {
  const home = scratchFolder();
  const root = join(home, "app");
  await copyProject("medium-earlier", EARLIER, root);
  const cli = cliIn(root, { ...isolatedEnv(home), ...GIT_ENV, GOPROXY: PROXY_URL });
  const git = gitIn(root);
  await cli.ok("init");
  git("init");
  git.commit();
  await go(root, ["get", ...corpusPackages("medium")]);
  await go(root, ["mod", "tidy"]);
  await cli.ok("tidy");

  cli.env.GOPROXY = "off";
  cli.env.VENDEPS_CACHE = join(home, "empty");
  const uncommitted = await cli.json("diff");
  git.commit();
  const numstat = git("diff", "--numstat", "-z", "--no-renames", "HEAD~", "--", "vendor")
    .split("\0")
    .slice(0, -1)
    .sort();
  expect(numstat.length).toBeGreaterThan(500);
  expect(numstatOf(uncommitted)).toEqual(numstat);
  expect((await cli.json("diff", "HEAD~..HEAD")).modules).toEqual(uncommitted.modules);
  expect(uncommitted.modules.flatMap(({ unexplained }) => unexplained)).toEqual([]);

  const { stdout } = await cli.ok("diff", "HEAD~");
  expect(stdout).toContain("~ github.com/spf13/cobra v1.8.1 -> v1.10.2");
  expect(stdout.split("\n").length).toBeLessThan(120);
});

const source = (changes) => `${goFile("lib")}/*\n${numbered(changes)}*/\n`;

/** A workspace in a folder of a repository, whose module has the files `next` at v1.1.0. */
async function inRepository(next, files = {}) {
  const s = await scenario({
    modules: [goModule(`${LIB}@v1.0.0`, { "lib.go": source() }), goModule(`${LIB}@v1.1.0`, next)],
    files: {
      "main.go": goFile("main", LIB),
      "deps.bzl": depsBzl({ name: LIB, version: "v1.0.0", packages: [LIB] }),
      ...files,
    },
    env: GIT_ENV,
  });
  writeFiles(s.home, { ".gitignore": "/cache\n" });
  return { ...s, git: gitIn(s.home) };
}

describe("diff", () => {
  test.each(["sha1", "sha256"])("sees what git is told to overlook, in a folder of a %s repository", async (format) => {
    const s = await inRepository({ "lib.go": source({ 3: "new" }), "é b.dat": "\0\xff" });
    s.git("init", "--initial-branch=main", `--object-format=${format}`);
    await s.ok("sync");
    s.git.commit();
    expect((await s.ok("diff")).stdout).toBe("No module changed.\n");

    s.git("update-index", "--assume-unchanged", s.path(`vendor/${LIB}/lib.go`));
    s.write({ [`vendor/${LIB}/lib.go`]: source({ 3: "by hand" }) });
    expect((await s.json("diff")).modules).toMatchObject([
      { unexplained: [`vendor/${LIB}/lib.go`], files: [{ added: 1, removed: 1 }] },
    ]);

    s.git("update-index", "--no-assume-unchanged", s.path(`vendor/${LIB}/lib.go`));
    s.git("switch", "--create", "topic");
    await s.ok("update");
    s.git.commit();
    expect((await s.ok("diff", "main...")).stdout).toContain("new powers: binary file (é b.dat)");
    for (const revision of ["nowhere", "main..nowhere", "HEAD:deps.bzl"]) {
      expect(await s.run("diff", revision)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("git finds no commit"),
      });
    }
  });

  test("reads a tree of `go mod vendor`", async () => {
    const vendored = {
      "vendor/modules.txt": `# ${LIB} v1.0.0\n## explicit\n${LIB}\n`,
      [`vendor/${LIB}/lib.go`]: source(),
    };
    const s = await inRepository({ "lib.go": source({ 3: "new" }) }, vendored);
    s.git("init");
    s.git.commit();
    s.remove("vendor");
    await s.ok("update");
    expect((await s.ok("diff")).stdout).toContain(`~ ${LIB} v1.0.0 -> v1.1.0`);
  });
});

describe("merging patches", () => {
  test("git tells which version a patch was written for, when nothing else does", async () => {
    const s = await inRepository({ "core.go": source() });
    s.git("init");
    await s.ok("sync");
    s.write({ [`vendor/${LIB}/lib.go`]: source({ 10: "fixed" }) });
    await s.ok("patch", LIB);
    s.git.commit();
    s.remove("vendor");
    s.write({ "deps.bzl": s.read("deps.bzl").replace("v1.0.0", "v1.1.0") });
    s.git.commit();
    await s.ok("tidy");
    expect(s.read(`vendor/${LIB}/core.go`)).toBe(source({ 10: "fixed" }));
  });

  const [old, ours] = [{ x: numbered() }, { x: numbered({ 10: "fixed" }) }];
  function contextDiff() {
    const folder = scratchFolder();
    writeFiles(folder, { "a/x": old.x, "b/x": ours.x });
    return spawnSync("diff", ["-c", "a/x", "b/x"], { cwd: folder, encoding: "latin1" }).stdout;
  }

  test.each([
    [["-l"], "", () => diffOf(old, ours).replace(" line 8", " line   8")],
    [["-R"], "", () => diffOf(ours, old)],
    [["-d", "sub"], "sub/", () => diffOf(old, ours)],
    [["-c"], "", contextDiff],
  ])("the patch program reads what is rewritten under %j", async (args, folder, patch) => {
    for (const name of ["x", "y"]) {
      const upstream = { [folder + name]: numbered({ 8: "new", 12: "new" }) };
      const { files } = await merge({ [`${folder}x`]: old.x }, upstream, [patch()], args);
      expect(files).toEqual({ [folder + name]: numbered({ 8: "new", 10: "fixed", 12: "new" }) });
    }
  });

  test("random edits merge into real releases as `git merge-file` merges them", async () => {
    const folder = scratchFolder();
    const releases = [
      "v1.68.0",
      corpusPackages("medium")
        .find((line) => line.includes("grpc"))
        .split("@")[1],
    ];
    for (const version of releases) await go(folder, ["mod", "download", `google.golang.org/grpc@${version}`]);
    const [before, after] = releases.map((version) => join(MODULE_CACHE, `google.golang.org/grpc@${version}`));
    const later = new Set(listFiles(after));
    const pairs = listFiles(before)
      .filter((path) => path.endsWith(".go") && later.has(path))
      .map((path) => [before, after].map((root) => readFileSync(join(root, path), "latin1")))
      .filter(([base, theirs]) => base !== theirs);
    const edit = fc.record({
      place: fc.noBias(fc.nat()),
      removed: fc.nat(3),
      added: fc.constantFrom("", "\tfix()\n", "\tif bad {\n\t\treturn\n\t}\n\n"),
    });
    const samples = fc.sample(
      fc.tuple(fc.noBias(fc.constantFrom(...pairs)), fc.array(edit, { minLength: 1, maxLength: 4 })),
      { seed: 15, numRuns: 500 },
    );
    const tally = { merged: 0, conflict: 0, onlyGitMerges: 0, onlyWeMerge: 0, differs: 0 };
    for (const [[base, theirs], edits] of samples) {
      const lines = splitLines(base);
      for (const { place, removed, added } of edits) lines.splice(place % lines.length, removed, added);
      const files = { ours: lines.join(""), base, theirs };
      writeFiles(
        folder,
        Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text, "latin1")])),
      );
      const git = spawnSync("git", ["merge-file", "-p", ...Object.keys(files)], { cwd: folder, encoding: "latin1" });
      let isClean = true;
      const text = mergeText(base, files.ours, theirs, () => {
        isClean = false;
        return "";
      });
      if (git.status !== 0) tally[isClean ? "onlyWeMerge" : "conflict"]++;
      else tally[!isClean ? "onlyGitMerges" : text === git.stdout ? "merged" : "differs"]++;
    }
    // Where several diffs are equally short, git may choose another.
    expect(tally.onlyGitMerges + tally.onlyWeMerge).toBeLessThanOrEqual(5);
    expect(tally.differs).toBe(0);
    expect(Math.min(tally.merged, tally.conflict)).toBeGreaterThan(50);
  });
});
