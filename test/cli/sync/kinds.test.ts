import { describe, expect, test } from "vitest";
import { buildifier } from "../../support/buildifier.js";
import { docSection } from "../../support/docs.js";
import { goModule } from "../../support/modules.js";
import { depsBzl, listBzl, scenario } from "../../support/scenario.js";
import { A, B, basic, refused, stamps, synced } from "../../support/scenarios/basic.js";

const PROTO = '[kinds.proto]\ndir = "third_party/proto"\ninclude = ["**/*.proto"]\nexclude = ["**/testdata/**"]\n';
const API = { name: "example.com/api", version: "v1.0.0" };
const FOLDER = "third_party/proto/example.com/api";
const api = (version) =>
  goModule(`example.com/api@${version}`, {
    "v1/api.proto": `// ${version}\n`,
    "v1/api.go": "package v1\n",
    "v1/testdata/bad.proto": "",
  });

function withProto(entry = API, files = {}) {
  const deps = depsBzl(A, B) + listBzl("proto", entry);
  return synced({ "vendeps.toml": PROTO, "deps.bzl": deps, ...files }, [api("v1.0.0"), api("v1.1.0")]);
}

describe("a custom kind", () => {
  test("lands in its folder, with its licence and a filegroup, and leaves the Go modules as they were", async () => {
    const w = await withProto();
    expect(w.list(FOLDER)).toEqual(["BUILD.bazel", "LICENSE", "v1/api.proto"]);
    const build = w.read(`${FOLDER}/BUILD.bazel`);
    expect(build).toMatch(/filegroup\(\n {4}name = "api",.*"v1\/api.proto".*visibility:public/s);
    expect(buildifier([build], "build")).toEqual([build]);
    expect(w.snapshot("vendor/example.com")).toEqual((await synced()).snapshot("vendor/example.com"));
  });

  test("is cached, checked, patched, updated and undone like a Go module", async () => {
    const w = await withProto();
    const before = stamps(w, "third_party");
    await w.ok("sync");
    expect(stamps(w, "third_party")).toEqual(before);
    await w.ok("update", API.name);
    expect(w.read(`${FOLDER}/v1/api.proto`)).toBe("// v1.1.0\n");

    w.write({ [`${FOLDER}/v1/api.proto`]: "// mine\n" });
    expect(await w.run("check")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`changed: ${FOLDER}/v1/api.proto`),
    });
    await w.ok("patch", API.name);
    w.remove("third_party");
    await w.ok("sync");
    expect(w.read(`${FOLDER}/v1/api.proto`)).toBe("// mine\n");
    await w.ok("check");
    await w.ok("verify");
    await w.ok("undo");
    expect(w.exists("third_party")).toBe(false);
  });

  test("is verified", async () => {
    const w = await withProto();
    w.write({ "deps.bzl": listBzl("proto", { ...API, version: "v1.1.0", sum: api("v1.0.0").sum }) });
    expect(await refused(w, "sync")).toContain(api("v1.1.0").sum);
  });

  test("follows its settings: a new glob, a new folder, and its removal", async () => {
    const w = await withProto();
    w.write({ "vendeps.toml": PROTO.replace('"**/*.proto"', '"**/*.go"').replace("third_party/proto", "protos") });
    await w.ok("sync");
    expect([w.exists("third_party"), w.exists("protos/example.com/api/v1/api.go")]).toEqual([false, true]);
    w.write({ "deps.bzl": depsBzl(A, B) });
    w.remove("vendeps.toml");
    await w.ok("sync");
    expect(w.snapshot()).toEqual((await synced()).snapshot());
  });

  test("has its template rendered again when a setting that it may name changes", async () => {
    const settings = `${PROTO}build_template = "t"\n`;
    const w = await withProto(API, { "vendeps.toml": settings, t: "# {{rules_go}} {{vendor_dir}}\n" });
    for (const [line, rendered] of [
      ['rules_go = "x"', "# x vendor\n"],
      ['rules_go = "x"\nvendor_dir = "y"', "# x y\n"],
    ]) {
      w.write({ "vendeps.toml": `${line}\n${settings}` });
      await w.ok("sync");
      expect(w.read(`${FOLDER}/BUILD.bazel`)).toBe(rendered);
    }
  });

  test("may be renamed", async () => {
    const w = await withProto();
    w.write({
      "vendeps.toml": PROTO.replace("kinds.proto", "kinds.other"),
      "deps.bzl": depsBzl(A, B) + listBzl("other", API),
    });
    expect((await w.ok("sync")).stdout).toContain(
      "+ example.com/api [other] v1.0.0\n- example.com/api [proto] v1.0.0\n",
    );
    await w.ok("verify");
  });

  test("leaves someone's file in a folder that it gives up", async () => {
    const w = await withProto();
    w.write({ "third_party/proto/mine.proto": "", "deps.bzl": depsBzl(A, B), "vendeps.toml": "" });
    await w.ok("sync");
    expect(w.list("third_party")).toEqual(["proto/mine.proto"]);
  });

  test("knows its folder after vendor/ is deleted", async () => {
    const w = await withProto();
    const before = w.snapshot();
    w.remove("vendor");
    await w.ok("sync");
    expect(w.snapshot()).toEqual(before);
  });

  test("refuses a folder that holds files vendeps did not write", async () => {
    const w = await synced();
    w.write({ "vendeps.toml": PROTO, "third_party/proto/mine.proto": "" });
    expect(await refused(w, "sync")).toContain("third_party/proto/ holds files that vendeps did not write");
  });

  test("rolls the sync back when its tool fails", async () => {
    const w = await basic({
      "vendeps.toml": `[kinds.npm]\ncommands.sync = ${JSON.stringify([process.execPath, "-e", "throw 1"])}\n`,
    });
    expect(await refused(w, "sync")).toContain("kinds.npm.commands.sync");
  });

  test("may be handed to another tool", async () => {
    const run = (script) => JSON.stringify([process.execPath, "-e", script]);
    const commands = `commands.sync = ${run('fs.writeFileSync("installed", "")')}\ncommands.verify = ${run('fs.statSync("installed")')}\n`;
    const w = await basic({ "vendeps.toml": `[kinds.npm]\n${commands}` });
    await w.ok("sync", "--dry-run");
    await w.ok("sync", "--no-hooks");
    await w.ok("verify", "--no-hooks");
    expect(w.exists("installed")).toBe(false);
    await w.ok("sync");
    await w.ok("verify");
    w.remove("installed");
    await w.ok("check");
    expect(await w.run("verify")).toMatchObject({ code: 1, stdout: expect.stringContaining("failed: kind npm") });
  });
});

test("the documented kind with requirements works as shown", async () => {
  const { files, blocks } = docSection("docs/kinds.md", "Example: schemas with requirements");
  const schemas = (name, version, requires = "") =>
    goModule(`example.com/${name}@${version}`, {
      "go.mod": null,
      "cue.mods": `module example.com/${name}\n${requires && `require example.com/${requires}\n`}`,
      [`${name}.cue`]: requires && `import "example.com/${requires.split(" ")[0]}"\n`,
    });
  const modules = [
    schemas("deploy", "v1.4.0", "k8s v0.3.0"),
    schemas("k8s", "v0.3.0", "meta v1.0.0"),
    schemas("meta", "v1.0.0"),
    schemas("meta", "v1.1.0"),
  ];
  const w = await scenario({
    modules,
    files: { ...files, "deps.bzl": "", "app.cue": 'import "example.com/deploy"\n' },
  });
  let session = "";
  for (const [, command] of blocks.console.matchAll(/^\$ vendeps (.*)$/gm)) {
    session += `$ vendeps ${command}\n${(await w.ok(...command.split(" "))).stdout}`;
  }
  expect(session).toBe(blocks.console);
  expect(w.read("cue.mod/pkg/example.com/meta/BUILD.bazel")).toMatch(
    /"meta.cue",\n.*module = "example.com\/meta@v1.0.0"/s,
  );
  await w.ok("check", "--strict");
});
