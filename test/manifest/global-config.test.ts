import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadSettings, workspaceReader } from "../../src/manifest/load-workspace.js";
import { readGlobalConfig } from "../../src/manifest/settings/global-config.js";
import { initialFiles } from "../../src/manifest/settings/initial.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { refusals } from "../support/problems.js";

function hostWith(files) {
  const host = testHost();
  writeFiles(host.home, files);
  return host;
}

function initialize(homeFiles, workspaceFiles = {}) {
  const host = hostWith(homeFiles);
  const root = scratchFolder();
  writeFiles(root, workspaceFiles);
  const edits = initialFiles(host, root);
  return {
    files: Object.fromEntries([...edits].map(([path, content]) => [path, content.toString()])),
    settings: loadSettings(workspaceReader(root, edits)),
    warnings: host.events.map((event) => event.problem.message),
  };
}

test("the global file is in the user's config folder, and its paths start there", () => {
  const host = testHost({ VENDEPS_CONFIG: undefined }, { platform: "linux" });
  expect(readGlobalConfig(host)).toMatchObject({ jobs: undefined, cacheDir: undefined });
  writeFiles(host.home, { ".config/vendeps/config.toml": 'jobs = 3\ncache_dir = "zips"' });
  expect(readGlobalConfig(host)).toMatchObject({ jobs: 3, cacheDir: join(host.home, ".config/vendeps/zips") });
  writeFiles(host.home, { ".config/vendeps/config.toml": 'cache_dir = "~/zips"' });
  expect(readGlobalConfig(host).cacheDir).toBe(join(host.home, "zips"));
});

test.each([
  ["jobs = 0", "config.toml:1: jobs must be a whole number above 0"],
  ["cachedir = 1", "Did you mean cache_dir?"],
  ["[templates]", "Here it is [init.templates]."],
  ['[init.templates]\n"vendor/x" = "t"', 'config.toml:2: init.templates."vendor/x" overlaps vendor_dir'],
  ['[init.templates]\n"x" = "absent"', "config.toml:2: init.templates.x names"],
])("a global file with %j is refused", (text, message) => {
  expect(refusals(() => initialize({ "config.toml": text }))).toEqual([expect.stringContaining(message)]);
});

describe("initialFiles", () => {
  const HOME = {
    "config.toml": `jobs = 2
tests = true
tags = ["purego"]
licenses.allow = ["MIT"]
hooks.after_sync = [["fmt", 'a"\\b']]
init.templates."versions.bzl" = "one/t.tmpl"
kinds.proto = { dir = "protos", build_template = "~/two/t.tmpl" }
[[audit.ignore]]
id = "GO-1"
reason = "r"
until = 2030-01-31
`,
    "one/t.tmpl": "one",
    "two/t.tmpl": "two",
  };

  test("turns tests off, allows the permissive licences, and leaves the rest at its default", () => {
    const { files, settings } = initialize({});
    expect(Object.keys(files)).toEqual(["vendeps.toml"]);
    const defaults = loadSettings(() => undefined);
    const allowedLicenses = expect.arrayContaining([...defaults.allowedLicenses, "ISC"]);
    expect(settings).toEqual({ ...defaults, tests: false, allowedLicenses });
  });

  test("copies the global defaults with their templates, but no machine setting", () => {
    const { files, settings } = initialize(HOME);
    expect(settings).toMatchObject({
      ...{ tests: true, tags: ["purego"], allowedLicenses: ["MIT"], hooks: { after_sync: [["fmt", 'a"\\b']] } },
      auditIgnores: [{ id: "GO-1", reason: "r", until: "2030-01-31" }],
    });
    expect(settings.templates.get("versions.bzl")).toBe("tools/vendeps/t.tmpl");
    expect(files["tools/vendeps/t.tmpl"]).toBe("one");
    expect(files[settings.kinds.get("proto").buildTemplate]).toBe("two");
  });

  test("replaces no file", () => {
    expect(initialize(HOME, { "vendeps.toml": "" }).files).toEqual({});
    const { files, settings, warnings } = initialize(HOME, { "tools/vendeps/t.tmpl": "mine", "versions.bzl": "mine" });
    expect(Object.keys(files)).toEqual(["tools/vendeps/2.t.tmpl", "vendeps.toml"]);
    expect(settings.templates.size).toBe(0);
    expect(warnings).toEqual([expect.stringContaining("versions.bzl exists")]);
  });

  test("keeps credentials out of the workspace", () => {
    const { settings, warnings } = initialize({ "config.toml": 'sources."a.com" = "https://me:secret@proxy.example"' });
    expect(settings.sources).toEqual([["a.com", "https://proxy.example"]]);
    expect(warnings).toEqual([expect.stringContaining("credentials")]);
  });
});
