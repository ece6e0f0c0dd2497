import { lstatSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cliPath } from "../../support/cli.js";
import { docSection } from "../../support/docs.js";
import { snapshot, writeFiles } from "../../support/folders.js";
import { goFile, MIT_LICENSE } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { A, A_BUMPED, B, basic, patchOfB, refused, synced } from "../../support/scenarios/basic.js";

describe("vendor_dir", () => {
  const moved = { "vendeps.toml": 'vendor_dir = "third_party/go"\n' };
  const goMod = "module example.com/app\n\ngo 1.22\n\nrequire (\n\texample.com/a v1.0.0\n\texample.com/b v1.0.0\n)\n";

  test("moves the tree, with its labels, and back again", async () => {
    const w = await synced({ "go.mod": goMod });
    const first = w.snapshot();
    expect(w.exists("vendor/modules.txt")).toBe(true);
    w.write(moved);
    expect((await w.run("check")).code).toBe(1);
    expect((await w.ok("sync")).stderr).toBe("");
    expect(w.exists("vendor")).toBe(false);
    expect(w.exists("third_party/go/modules.txt")).toBe(false);
    expect(w.read("third_party/go/example.com/a/BUILD.bazel")).toContain('"//third_party/go/example.com/b"');
    await w.ok("check", "--strict");
    w.remove("vendeps.toml");
    await w.ok("sync");
    expect(w.snapshot()).toEqual(first);
    expect(w.exists("third_party")).toBe(false);
  });

  test("follows a tree that was moved by hand", async () => {
    const [w, fresh] = [await synced(), await synced({ "vendeps.toml": 'vendor_dir = "deps"\n' })];
    w.write({ "vendeps.toml": 'vendor_dir = "deps"\n' });
    renameSync(w.path("vendor"), w.path("deps"));
    expect((await w.ok("sync")).stderr).toBe("");
    expect(w.snapshot()).toEqual(fresh.snapshot());
  });

  test("may move into a folder of the old tree", async () => {
    const settings = { "vendeps.toml": 'vendor_dir = "vendor/go"\n' };
    const [w, fresh] = [await synced(), await synced(settings)];
    w.write(settings);
    await w.ok("sync");
    expect(w.snapshot()).toEqual(fresh.snapshot());
  });

  test("finds a tree that lies deep, and leaves someone's file there", async () => {
    const w = await synced({ "vendeps.toml": 'vendor_dir = "a/b/c/d/e/f"\n' });
    w.write({ ...moved, "a/b/c/d/e/f/NOTES": "" });
    await w.ok("sync");
    expect(w.list("a")).toEqual(["b/c/d/e/f/NOTES"]);
  });

  test("refuses a folder that holds someone's files", async () => {
    const w = await synced();
    w.write({ ...moved, "third_party/go/mine.txt": "" });
    expect(await refused(w, "sync")).toContain("third_party/go/ holds files");
  });
});

describe("a local replace", () => {
  async function local(fields) {
    const entry = { name: "example.com/lib", version: "v0.0.0", replace: "../lib", packages: ["example.com/lib"] };
    const files = { "deps.bzl": depsBzl({ ...entry, ...fields }), "main.go": goFile("main", entry.name) };
    const w = await scenario({ files });
    const folder = join(w.home, "lib");
    writeFiles(folder, {
      "go.mod": "module example.com/lib\n",
      LICENSE: MIT_LICENSE,
      "lib.go": "package lib\n",
      "BUILD.bazel": "# theirs\n",
    });
    await w.ok("sync");
    return { ...w, folder };
  }

  test("is copied, and a change in it is drift", async () => {
    const w = await local({});
    expect(lstatSync(w.path("vendor/example.com/lib/lib.go")).isFile()).toBe(true);
    await w.ok("check", "--strict");
    writeFiles(w.folder, { "lib.go": "package lib // changed\n" });
    expect(await w.run("check")).toMatchObject({ code: 1, stdout: expect.stringContaining("../lib changed") });
    await w.ok("sync");
    expect(w.read("vendor/example.com/lib/lib.go")).toContain("changed");
  });

  test("with link = True shows edits on both sides, and is never written to", async () => {
    const w = await local({ link: true });
    expect(w.snapshot("vendor/example.com/lib")).toEqual({
      "BUILD.bazel": expect.stringContaining("go_library("),
      LICENSE: "(link) ../../../../lib/LICENSE",
      "lib.go": "(link) ../../../../lib/lib.go",
    });
    expect((await w.ok("check")).stdout).toContain("example.com/lib is linked to ../lib");
    expect((await w.run("check", "--strict")).code).toBe(1);

    w.write({ "vendor/example.com/lib/lib.go": "package lib // edited\n" });
    writeFiles(w.folder, { "more.go": "package lib\n" });
    const theirs = snapshot(w.folder);
    expect(theirs).toMatchObject({ "lib.go": "package lib // edited\n", "BUILD.bazel": "# theirs\n" });
    await w.ok("sync");
    expect(w.read("vendor/example.com/lib/BUILD.bazel")).toContain('"more.go"');
    await w.ok("verify");

    w.write({ "deps.bzl": w.read("deps.bzl").replace("link = True", "link = False") });
    await w.ok("sync");
    expect(w.snapshot("vendor/example.com/lib")["lib.go"]).toBe("package lib // edited\n");
    await w.ok("undo");
    w.write({ "deps.bzl": "go = []\n" });
    await w.ok("sync");
    expect(snapshot(w.folder)).toEqual(theirs);
  });
});

describe("templates", () => {
  const example = docSection("docs/settings.md", "Templates").files;
  const output = "tools/versions.bzl";

  test("are rendered at each sync, and covered by check and undo", async () => {
    const w = await synced(example);
    const first = 'VERSIONS = {\n    "example.com/a": "v1.0.0",  # MIT\n    "example.com/b": "v1.0.0",  # MIT\n}\n';
    expect(w.read(output)).toBe(first);
    expect((await w.json("sync")).actions).toEqual([]);
    await w.ok("update");
    expect(w.read(output)).toContain('"example.com/a": "v1.1.0"');
    await w.ok("undo");
    expect(w.read(output)).toBe(first);
    for (const file of [output, `${output}.tmpl`]) {
      w.write({ [file]: "# changed\n" });
      expect(await w.run("check")).toMatchObject({
        code: 1,
        stdout: expect.stringContaining(`${output} needs a sync`),
      });
      await w.ok("sync");
    }
    w.remove("vendor");
    await w.ok("sync");
    w.remove("vendeps.toml");
    expect((await w.ok("sync")).stdout).toContain(`- ${output}\n`);
    expect(w.list("tools")).toEqual(["versions.bzl.tmpl"]);
  });

  test("get packages, patches and licences, and quote for Starlark", async () => {
    const patch = 'odd "name" <&>.patch';
    const template =
      "{{#modules}}{{#packages}}{{label}} {{/packages}}{{#patches}}{{#quote}}{{.}}{{/quote}} {{/patches}}" +
      "{{#licenses}}{{folder}}/{{path}}={{license}}{{/licenses}}\n{{/modules}}";
    const files = { "deps.bzl": depsBzl({ ...B, patches: [patch] }), [patch]: patchOfB(1, 2) };
    const w = await synced({ ...example, ...files, [`${output}.tmpl`]: template });
    expect(w.read(output)).toBe('//vendor/example.com/b "odd \\"name\\" <&>.patch" vendor/example.com/b/LICENSE=MIT\n');
  });

  test.each([
    [
      "a mistyped name",
      { [`${output}.tmpl`]: "\n{{#modules}}{{verison}}{{/modules}}" },
      /tmpl:2: unknown name "verison".*"version"/s,
    ],
    ["an unclosed section", { [`${output}.tmpl`]: "{{#modules}}" }, /tmpl:1: Unclosed section/],
    ["an output that is someone's file", { [output]: "mine" }, /versions\.bzl exists, and .* does not list it/],
    ["an output that is someone's folder", { [`${output}/mine`]: "" }, /versions\.bzl.* is a folder/],
    ["a name outside its section", { [`${output}.tmpl`]: "{{#modules}}{{label}}{{/modules}}" }, /unknown name "label"/],
    ["an output outside", { "vendeps.toml": '[templates]\n"../x" = "t"\n' }, /templates\."\.\.\/x"/],
  ])("refuse %s", async (_name, files, message) => {
    expect(await refused(await basic({ ...example, ...files }), "sync")).toMatch(message);
  });
});

describe("hooks", () => {
  const node = (script, ...args) => [process.execPath, "-e", script, ...args];
  const logging = (name) =>
    node('fs.appendFileSync("../log", `${process.argv[1]} ${fs.existsSync("vendor/manifest.bzl")}\\n`)', name);
  const settings = (hooks) => ({
    "vendeps.toml": `[hooks]\n${Object.entries(hooks)
      .map(([name, list]) => `${name} = ${JSON.stringify(list)}\n`)
      .join("")}`,
  });
  const ALL = settings(
    Object.fromEntries(
      ["before_init", "before_sync", "after_sync", "after_init"].map((name) => [name, [logging(name)]]),
    ),
  );
  const log = (w) => (readdirSync(w.home).includes("log") ? readFileSync(join(w.home, "log"), "utf8") : "");

  test("run around init and its sync", async () => {
    const w = await scenario({ files: ALL });
    await w.ok("init");
    expect(log(w)).toBe("before_init false\nbefore_sync false\nafter_sync true\nafter_init true\n");
  });

  test("run only when a command has work to do", async () => {
    const w = await basic(ALL);
    for (const args of [["check"], ["verify"], ["status"], ["sync", "--dry-run"], ["update", "--dry-run"]])
      await w.run(...args);
    for (const args of [["sync", "--no-hooks"], ["sync"], ["undo"], ["redo"]]) await w.ok(...args);
    expect(log(w)).toBe("");
    await w.ok("update");
    expect(log(w)).toBe("before_sync true\nafter_sync true\n");
  });

  test("get their arguments as text, and print to stderr", async () => {
    const odd = "$(touch x); `y` > z | *";
    const w = await basic(settings({ after_sync: [node("console.log(process.argv[1])", odd)] }));
    const { stdout, stderr } = await w.ok("sync", "--json");
    expect([stderr, JSON.parse(stdout).modules.length]).toEqual([`${odd}\n`, 2]);
    expect(readdirSync(w.root).sort()).toEqual([".vendeps", "deps.bzl", "main.go", "vendeps.toml", "vendor"]);
  });

  test.each(["before_sync", "after_sync"])("a failing %s rolls the command back", async (name) => {
    const w = await synced();
    w.write(settings({ [name]: [node(""), node("console.error('no good'); process.exit(3)")] }));
    expect(await refused(w, "update")).toMatch(new RegExp(`update > ${name} hook 2: .*code 3`));
    expect((await w.json("undo", "--list")).undo).toHaveLength(1);
  });

  test("a program that does not exist is named", async () => {
    const w = await basic(settings({ after_sync: [["no-such-program"]] }));
    expect(await refused(w, "sync")).toContain("no-such-program");
  });

  test("before_sync may change what is synced", async () => {
    const write = node('fs.writeFileSync("deps.bzl", process.argv[1])', depsBzl(A_BUMPED, B));
    const w = await synced({ "deps.bzl": depsBzl(A, B), ...settings({ before_sync: [write] }) });
    expect(w.exists("vendor/example.com/a/new.go")).toBe(true);
  });

  test("before_init may write go.mod", async () => {
    const goMod = "module example.com/app\n\ngo 1.22\n\nrequire example.com/a v1.1.0\n\nrequire example.com/b v1.0.0\n";
    const w = await basic(
      settings({
        before_init: [node('fs.writeFileSync("go.mod", process.argv[1]); fs.writeFileSync("go.sum", "")', goMod)],
      }),
    );
    w.remove("deps.bzl");
    await w.ok("init");
    expect(w.exists("vendor/example.com/a/new.go")).toBe(true);
    await w.ok("check");
  });

  test("a before_sync edit of a file that the command edits too is not lost", async () => {
    const w = await synced();
    w.write(settings({ before_sync: [node('fs.appendFileSync("deps.bzl", "# Mine.\\n")')] }));
    expect(await w.run("update")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("deps.bzl was changed while"),
    });
    expect(w.read("deps.bzl")).toBe(`${depsBzl(A, B)}# Mine.\n`);
  });

  test("may run vendeps to read, but not to write", async () => {
    const vendeps = (command) => [process.execPath, cliPath(), command];
    const w = await basic(settings({ before_sync: [vendeps("sync")], after_sync: [vendeps("check")] }));
    expect((await w.ok("sync")).stderr).toContain("Checked 2 modules: all is well.");
    w.write(settings({ after_sync: [vendeps("tidy")] }));
    expect(await refused(w, "update")).toContain("a hook cannot run a vendeps command that changes");
  });
});
