// The file that `npm pack` makes, used as the Bazel module `vendeps` on a machine that has no Node.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { isolatedEnv } from "../../support/cli.js";
import { docSection } from "../../support/docs.js";
import { snapshot, writeFiles } from "../../support/folders.js";
import { PITFALLS } from "../../support/scenarios/pitfall-modules.js";
import { bazelIn, MODULE_FILE } from "../support/bazel.js";
import { rulesNodejs } from "../support/bazel-modules.js";
import { gazelle, writePitfalls } from "../support/bazel-project.js";
import { BAZEL_VERSIONS } from "../support/conda.js";
import { packedSource } from "../support/package.js";

/** A folder of links to the system's programs, less Node's and Go's. */
function programsWithoutNode(folder) {
  mkdirSync(folder);
  const names = readdirSync("/usr/bin").filter((name) => !/^(node|nodejs|npm|npx|go)$/.test(name));
  for (const name of names) symlinkSync(join("/usr/bin", name), join(folder, name));
  return folder;
}

async function overrideInDocs() {
  const { url, integrity } = await packedSource();
  const lines = docSection("docs/install.md", "As a Bazel module").blocks.starlark;
  return lines.replace(/"https:.*?"/, `"${url}"`).replace(/"sha256-.*?"/, `"${integrity}"`);
}

describe.each(BAZEL_VERSIONS)("Bazel %s", (version) => {
  const home = mkdtempSync(join(tmpdir(), "vendeps-module-"));
  const root = join(home, "app");
  const vendored = "vendor/example.com/proto";
  let server;
  let env;
  let bazel;
  const vendeps = (...args) => bazel.run("run", "@vendeps", "--", ...args);

  beforeAll(async () => {
    const proxy = writePitfalls(root, home, ["proto"]);
    server = await bazelIn(root, home, { version, modules: { rules_nodejs: rulesNodejs() } });
    writeFiles(root, {
      "MODULE.bazel": MODULE_FILE + (await overrideInDocs()),
      "checks/BUILD.bazel": docSection("docs/install.md", "vendeps_test").blocks.starlark,
    });
    env = { ...isolatedEnv(home), GOPROXY: proxy, PATH: programsWithoutNode(join(home, "bin")) };
    bazel = server.from("", env);
  });

  afterAll(async () => {
    await server?.shutdown();
    rmSync(home, { recursive: true });
  });

  test("init takes a go.mod to a built program, with the user's proxy and cache", async () => {
    await bazel.ok("run", "@vendeps", "--", "init");
    expect(readdirSync(env.VENDEPS_CACHE)).not.toEqual([]);
    await gazelle(root);
    await bazel.ok("build", "//cmd/proto");
    expect(await server.output("cmd/proto")).toBe(PITFALLS.proto);
  });

  test("vendeps_test fails on an edit that Bazel cannot see, just after it passed", async () => {
    expect((await bazel.ok("test", "//...")).stdout).toMatch(/\/\/checks:\w+ +PASSED/);
    writeFiles(root, { [`${vendored}/stray.txt`]: "" });
    const { code, stdout } = await bazel.run("test", "//...");
    expect(stdout).toContain("stray.txt");
    expect(stdout).toContain("bazel run @vendeps -- sync");
    expect(code).toBe(3);
  });

  test("it runs while the vendor folder is broken or missing, and passes on its exit code", async () => {
    rmSync(join(root, vendored, "stray.txt"));
    const whole = snapshot(join(root, "vendor"));
    writeFiles(root, { [`${vendored}/BUILD.bazel`]: "<<<<<<< ours\n" });
    expect((await vendeps("check")).code).toBe(1);
    rmSync(join(root, "vendor"), { recursive: true });
    expect((await vendeps("sync")).code).toBe(0);
    expect(snapshot(join(root, "vendor"))).toEqual(whole);
  });

  test.each([[[]], [["--noenable_runfiles"]]])("arguments are relative to where the user stands %j", async (flags) => {
    const args = ["run", ...flags, "@vendeps", "--", "licenses", "--json", "-C"];
    const inFolder = server.from("cmd", env);
    expect((await inFolder.ok(...args, "..")).stdout).toContain("example.com/proto");
    expect((await inFolder.run(...args, "it's not $here")).stdout).toContain("it's not $here is not a folder");
  });
});
