// The small modules of the pitfall tests, built and run by Bazel with the stand-in rules.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { snapshot, writeFiles } from "../../support/folders.js";
import { PITFALLS, programsFor } from "../../support/scenarios/pitfall-modules.js";
import { bazelIn } from "../support/bazel.js";
import { gazelle, HELPED_FILES, vendepsIn, writePitfalls } from "../support/bazel-project.js";
import { BAZEL_VERSIONS } from "../support/conda.js";
import { go } from "../support/corpus.js";

const TESTED_PACKAGES = `"example.com/tested", "example.com/tested/helper",
package(name = "example.com/tested/cmd/tool", binary = True),`;

const HELPED_MODULES = `module(name = "example.com/service", version = "v1.0.0", packages = ["example.com/service"]),
module(
    name = "example.com/system",
    version = "v1.0.0",
    packages = [package(name = "example.com/system", cdeps = ["//sound"], copts = ["-DVOLUME=11"])],
),
`;

describe.each(BAZEL_VERSIONS)("Bazel %s", (version) => {
  const home = mkdtempSync(join(tmpdir(), "vendeps-bazel-"));
  const root = join(home, "app");
  const read = (path) => readFileSync(join(root, path), "utf8");
  let bazel;
  let vendeps;
  let proxy;
  let vendored;

  beforeAll(async () => {
    proxy = writePitfalls(root, home, Object.keys(PITFALLS));
    bazel = await bazelIn(root, home, { version });
    vendeps = vendepsIn(root, home, proxy);
    await vendeps.ok("init");
    vendored = snapshot(join(root, "vendor"));
    await gazelle(root);
  });

  afterAll(async () => {
    await bazel?.shutdown();
    rmSync(home, { recursive: true });
  });

  async function report(name, ...options) {
    await bazel.ok("build", `//cmd/${name}`, ...options);
    return bazel.output(`cmd/${name}`);
  }

  function edit(path, from, to) {
    expect(read(path)).toMatch(from);
    writeFiles(root, { [path]: read(path).replace(from, to) });
  }

  test("Gazelle resolves imports to vendored labels, and leaves the vendor folder alone", async () => {
    expect(read("cmd/parent/child/BUILD.bazel")).toContain('deps = ["//vendor/example.com/parent/child"]');
    expect(snapshot(join(root, "vendor"))).toEqual(vendored);
    await vendeps.ok("check");
  });

  test("Gazelle replaces the labels of go_deps", async () => {
    edit("cmd/proto/BUILD.bazel", "//vendor/example.com/proto", "@com_example_proto//:proto");
    await gazelle(root);
    expect(read("cmd/proto/BUILD.bazel")).toContain('deps = ["//vendor/example.com/proto"]');
  });

  test.each(Object.entries(PITFALLS))("%s prints the same under Bazel as under go", async (name, expected) => {
    const program = join(home, "by-go");
    const env = { GOPROXY: proxy, GOSUMDB: "off", GOMODCACHE: join(home, "go-modules") };
    await go(root, ["build", "-mod=readonly", "-o", program, `./cmd/${name}`], env);
    expect(spawnSync(program, { encoding: "utf8" }).stderr).toBe(expected);
    expect(await report(name)).toBe(expected);
  });

  test("purego needs no setting", async () => {
    expect(await report("tags", "--define=gotags=purego")).toBe("cgo unix modern slow plain");
  });

  describe("the stand-in fails", () => {
    test.each([
      [
        "without a C header",
        "cfolders/wrap",
        '"//vendor/example.com/cfolders/other:other.h",',
        /other\.h: No such file/,
      ],
      ["without an included C file", "cfolders/wrap", '"lib/included.c",', /included\.c: No such file/],
      [
        "without an assembly header",
        "assembly/curve",
        '"//vendor/example.com/assembly/field:field.h",',
        /field\.h: no such file/,
      ],
      ["without an embedded file", "embeds", '"a b.txt",', /could not embed a b\.txt/],
      [
        "without a dependency",
        "tags",
        /"\/\/vendor\/example\.com\/tags\/posix",?/g,
        /could not import example\.com\/tags\/posix/,
      ],
      ["without a bundled library", "linked", '":prebuilt/lib/second.a"', /second\.a: No such file/],
    ])("%s", async (_, folder, removed, complaint) => {
      const path = `vendor/example.com/${folder}/BUILD.bazel`;
      const whole = read(path);
      onTestFinished(() => writeFiles(root, { [path]: whole }));
      edit(path, removed, "");
      const { code, stderr } = await bazel.run("build", `//vendor/example.com/${folder}`);
      expect(stderr).toMatch(complaint);
      expect(code).toBe(1);
    });

    test("on an import of another module's internal package", async () => {
      const deps = 'deps = ["//vendor/example.com/parent/internal/secret"]';
      writeFiles(root, {
        "spy/BUILD": `load("@rules_go//go:def.bzl", "go_binary")\ngo_binary(name = "spy", ${deps})\n`,
      });
      onTestFinished(() => rmSync(join(root, "spy"), { recursive: true }));
      expect((await bazel.run("build", "//spy")).stderr).toMatch(/is not visible from\starget '\/\/spy:spy'/);
    });
  });

  test("with tests, a tag, a binary, cdeps and [resolve] set, all of the workspace builds and passes", async () => {
    writeFiles(root, {
      ...HELPED_FILES,
      ...programsFor(["system", "service"]),
      "vendeps.toml": 'tags = ["spicy"]\n\n[resolve]\n"example.com/wire" = "//wire"\n',
    });
    edit("deps.bzl", '"example.com/tags/future",', '$&\n"example.com/tags/chilli",');
    edit("deps.bzl", /packages = \[\s*"example\.com\/tested",?/, `packages = [${TESTED_PACKAGES}`);
    edit("deps.bzl", /\]\n$/, `${HELPED_MODULES}]\n`);
    await vendeps.ok("sync");
    const before = snapshot(join(root, "vendor"));
    await gazelle(root);
    expect(snapshot(join(root, "vendor"))).toEqual(before);

    const { stdout } = await bazel.ok("test", "//...");
    expect(stdout).toMatch(/\/\/vendor\/example\.com\/tested:tested_test +PASSED/);
    expect(await bazel.output("vendor/example.com/tested/cmd/tool")).toBe("tested\n");
    expect(await bazel.output("cmd/system")).toBe("8 11");
    expect(await bazel.output("cmd/service")).toBe("resolved");
    expect(await report("tags", "--define=gotags=spicy")).toBe("cgo unix modern fast spicy");
  });
});
