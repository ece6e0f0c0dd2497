import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../support/folders.js";
import { scenario } from "../support/scenario.js";

const byKey = (settings) => Object.fromEntries(settings.map(({ key, value, origin }) => [key, [value, origin]]));

test("config prints each setting with its origin, even when deps.bzl is broken", async () => {
  const workspace = await scenario({
    files: {
      "deps.bzl": "go = [",
      "MODULE.bazel": 'bazel_dep(name = "rules_go", repo_name = "my_go")',
      "vendeps.toml": '# Ours.\ntests = false\n\n[kinds.proto]\ndir = "protos"\ncommands.tidy = [\n  "buf",\n]\n',
    },
  });
  writeFiles(workspace.home, {
    "config.toml": 'tags = ["only_for_init"]\njobs = 3\n',
    "go.env": "GOPRIVATE=corp.example\n",
  });
  workspace.env.GOENV = join(workspace.home, "go.env");

  const report = await workspace.json("config");
  expect(byKey(report.workspace)).toMatchObject({
    rules_go: ["my_go", "MODULE.bazel"],
    tests: [false, "vendeps.toml:2"],
    tags: [[], "default"],
    go_default_library: [false, "default"],
    "kinds.proto.dir": ["protos", "vendeps.toml:5"],
    "kinds.proto.include": [[], "default"],
    "kinds.proto.commands.tidy": [["buf"], "vendeps.toml:6"],
  });
  expect(byKey(report.machine)).toEqual({
    jobs: [3, `${report.globalFile}:2`],
    cache_dir: [workspace.env.VENDEPS_CACHE, "VENDEPS_CACHE"],
  });
  expect(byKey(report.go)).toMatchObject({
    GOSUMDB: ["off", "environment"],
    GOPRIVATE: ["corp.example", "go env"],
    GONOSUMDB: ["corp.example", "GOPRIVATE"],
  });
  expect((await workspace.ok("config", "--jobs", "5")).stdout).toMatch(/^ {2}jobs = 5 +# --jobs$/m);
});

test("config shows no credential", async () => {
  const workspace = await scenario({
    files: { "deps.bzl": "", "vendeps.toml": 'sources."a.example" = "https://me:secret@one.example"' },
    env: { GOPROXY: "https://me:secret@two.example,me:secret@three.example|off" },
  });
  for (const flags of [[], ["--json"]]) {
    const { stdout } = await workspace.ok("config", ...flags);
    expect(stdout).not.toContain("secret");
    expect(stdout).toContain("one.example");
    expect(stdout).toContain("https://***@two.example,***@three.example|off");
  }
});

test("config works outside a workspace, and names a mistake in the settings", async () => {
  const workspace = await scenario();
  const { root, workspace: settings } = await workspace.json("config");
  expect([root, settings]).toEqual([undefined, []]);
  workspace.write({ "deps.bzl": "", "vendeps.toml": "\ntest = false\n" });
  const { code, stderr } = await workspace.run("config");
  expect(code).toBe(2);
  expect(stderr).toContain("vendeps.toml:2: test is not a known key");
});
