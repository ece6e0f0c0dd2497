import { describe, expect, test } from "vitest";
import { goFile, goModule } from "../../support/modules.js";
import { text } from "../../support/patches.js";
import { depsBzl, listBzl, scenario } from "../../support/scenario.js";

const [WEB, TEXT, ASSERT, TOOL, OLD] = ["web", "text", "assert", "tool", "old"].map((name) => `example.com/${name}`);

const modules = [
  goModule(`${WEB}@v1.0.0`, {
    "web.go": goFile("web", "fmt", `${WEB}/router`, `${TEXT}/width`),
    "web_test.go": goFile("web", `${ASSERT}/mock`),
    "router/router.go": goFile("router", `${TEXT}/width`),
  }),
  goModule(`${TEXT}@v1.2.0`, {
    "width/width.go": goFile("width", `${TEXT}/table`),
    "table/table.go": goFile("table"),
  }),
  goModule(`${ASSERT}@v1.0.0`, { "assert.go": goFile("assert"), "mock/mock.go": goFile("mock") }),
  goModule(`${TOOL}@v1.0.0`, { "main.go": goFile("main"), "data/x.txt": "x\n" }),
  goModule(`${OLD}@v1.0.0`, { "old.go": goFile("old", `${OLD}/older`), "older/older.go": goFile("older") }),
];

const DEPS = depsBzl(
  { name: ASSERT, version: "v1.0.0", packages: [ASSERT, `${ASSERT}/mock`] },
  { name: OLD, version: "v1.0.0", packages: [OLD, `${OLD}/older`] },
  { name: TEXT, version: "v1.2.0", packages: [`${TEXT}/table`, `${TEXT}/width`] },
  { name: TOOL, version: "v1.0.0", packages: [{ name: TOOL, binary: true }], directories: [{ name: `${TOOL}/data` }] },
  { name: WEB, version: "v1.0.0", packages: [WEB, `${WEB}/router`] },
);

async function synced(files = {}) {
  const own = { "app/main.go": goFile("main", WEB), "app/main_test.go": goFile("main", ASSERT) };
  const s = await scenario({ modules, files: { "deps.bzl": DEPS, ...own, ...files } });
  await s.ok("sync");
  return s;
}

const unusedIn = async (s) =>
  (await s.json("check")).findings.filter(({ type }) => type === "unused" || type === "test-only");

describe("why", () => {
  test("gives the shortest chain, offline and without writing", async () => {
    const s = await synced();
    const before = s.snapshot();
    s.env.GOPROXY = "off";
    s.env.VENDEPS_CACHE = s.path("../empty-cache");
    const why = async (name) => (await s.ok("why", name)).stdout;
    const toWidth = ["app/main.go", `  imports ${WEB} v1.0.0`, `  imports ${TEXT}/width v1.2.0`];
    expect(await s.ok("why", `${TEXT}/table`)).toMatchObject({
      stdout: text(...toWidth, `  imports ${TEXT}/table v1.2.0`),
      stderr: "",
    });
    for (const name of [TEXT, `${TEXT}@v1.2.0`, `vendor/${TEXT}/`, `//vendor/${TEXT}/width:width`]) {
      expect(await why(name)).toBe(text(...toWidth));
    }
    expect(await why(ASSERT)).toBe(
      text("app/main_test.go", `  imports ${ASSERT} v1.0.0`, `Only the workspace's own tests need ${ASSERT}.`),
    );
    expect(await why(`${ASSERT}/mock`)).toContain(
      text(`  its tests import ${ASSERT}/mock v1.0.0`, `Only the tests of vendored packages need ${ASSERT}/mock.`),
    );
    expect(await why(TOOL)).toBe(text("deps.bzl", `  lists the binary ${TOOL} v1.0.0`));
    expect(await why(`${OLD}/older`)).toBe(text(`Nothing uses ${OLD}/older. \`vendeps tidy\` removes it.`));
    expect(await s.json("why", WEB)).toEqual({
      name: WEB,
      need: "build",
      file: "app/main.go",
      chain: [{ kind: "go", name: WEB, module: WEB, version: "v1.0.0", via: "import", testOnly: false }],
      warnings: [],
    });
    expect(s.snapshot()).toEqual(before);
  });

  test("a name that is not listed is an error with a way on", async () => {
    const s = await synced({ "app/new.go": goFile("main", "example.com/new") });
    for (const [name, advice] of [
      [`${TEXT}/widht`, `Did you mean ${TEXT}/width?`],
      ["router", `Did you mean ${WEB}/router?`],
      ["example.com/new", "app/new.go uses example.com/new, but deps.bzl does not list it"],
    ]) {
      expect(await s.run("why", name)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(advice) });
    }
  });

  test("warns when vendor/ is behind, and asks for a first sync", async () => {
    const s = await synced();
    s.write({ "deps.bzl": DEPS.replace("v1.2.0", "v1.3.0") });
    for (const args of [["why", WEB], ["graph"]]) {
      expect((await s.ok(...args)).stderr).toContain("vendor/ does not match deps.bzl");
    }
    s.remove("vendor");
    expect(await s.run("why", WEB)).toMatchObject({ code: 2, stderr: expect.stringContaining("vendeps sync") });
  });
});

describe("graph", () => {
  test("draws a tree, with each package's imports once", async () => {
    const s = await synced();
    expect((await s.ok("graph")).stdout).toBe(
      text(
        `${ASSERT} v1.0.0 [tests]`,
        `${TOOL} v1.0.0 [binary]`,
        `${TOOL}/data v1.0.0 [directory]`,
        `${WEB} v1.0.0`,
        `├── ${TEXT}/width v1.2.0`,
        `│   └── ${TEXT}/table v1.2.0`,
        `├── ${WEB}/router v1.0.0`,
        `│   └── ${TEXT}/width v1.2.0 (*)`,
        `└── ${ASSERT}/mock v1.0.0 [vendored tests]`,
        `${OLD} v1.0.0 [unused]`,
        `└── ${OLD}/older v1.0.0 [unused]`,
      ),
    );
  });

  test("draws modules as DOT, Mermaid and JSON", async () => {
    const s = await synced();
    const dot = (await s.ok("graph", "--modules", "--format", "dot")).stdout;
    expect(dot.split("\n").filter((line) => line.includes("->"))).toEqual([
      `  "(workspace)" -> "${ASSERT}" [style = dashed];`,
      `  "(workspace)" -> "${TOOL}";`,
      `  "(workspace)" -> "${WEB}";`,
      `  "${WEB}" -> "${TEXT}";`,
      `  "${WEB}" -> "${ASSERT}" [style = dashed];`,
    ]);
    const mermaid = (await s.ok("graph", "--modules", "--format", "mermaid")).stdout;
    expect(mermaid).toContain(
      text(`  n5["${WEB} v1.0.0"]`, "  n0 -.-> n1", "  n0 --> n4", "  n0 --> n5", "  n5 --> n3"),
    );
    expect((await s.json("graph", "--modules")).nodes.at(-1)).toEqual({
      ...{ id: WEB, kind: "go", name: WEB, module: WEB, version: "v1.0.0", need: "build" },
      ...{ usedBy: ["app/main.go"], imports: [TEXT], testImports: [ASSERT] },
    });
    expect((await s.run("graph", "--format", "png")).code).toBe(2);
  });
});

describe("unused and test-only packages", () => {
  test("are warnings, which fail only --strict", async () => {
    const s = await synced();
    expect((await unusedIn(s)).map(({ type, message, at }) => [type, message, at.line])).toEqual([
      ["test-only", `only the tests of ${WEB} need the package ${ASSERT}/mock`, 7],
      ["unused", `nothing uses the package ${OLD}`, 14],
      ["unused", `nothing uses the package ${OLD}/older`, 15],
    ]);
    expect((await s.run("check")).code).toBe(0);
    expect((await s.run("check", "--strict")).code).toBe(1);
  });

  test("go away by the advice in their hints", async () => {
    const s = await synced();
    await s.ok("tidy");
    expect((await unusedIn(s)).map(({ type }) => type)).toEqual(["test-only"]);
    s.write({
      "deps.bzl": s.read("deps.bzl").replace(`    "${WEB}",`, `    package(name = "${WEB}", no_tests = True),`),
    });
    await s.ok("tidy");
    await s.ok("check", "--strict");
    expect(s.exists(`vendor/${ASSERT}/mock`)).toBe(false);
  });

  test("# keep and labels count as uses", async () => {
    const s = await synced({
      "deps.bzl": DEPS.replace(`"${ASSERT}/mock",`, `"${ASSERT}/mock",  # keep`),
      "BUILD.bazel": `alias(name = "x", actual = "//vendor/${OLD}")\n`,
    });
    await s.ok("check", "--strict");
    expect((await s.ok("why", `${OLD}/older`)).stdout).toContain(text("BUILD.bazel", `  has a label of ${OLD} v1.0.0`));
  });

  test("are not guessed from the imports of another version", async () => {
    const s = await synced();
    s.write({ "deps.bzl": DEPS.replace("v1.2.0", "v1.3.0") });
    expect(await unusedIn(s)).toEqual([]);
  });
});

test("modules of a custom kind are explained by its patterns and its mod_file", async () => {
  const schema = (name, files) => goModule(`example.com/${name}@v1.0.0`, { "x.proto": "\n", ...files });
  const names = ["api", "common", "required", "spare"];
  const s = await scenario({
    modules: [
      schema("api", { "api.proto": 'import "shared/money.proto";\n' }),
      schema("common", { "src/shared/money.proto": "\n", "proto.mods": "require example.com/required v1.0.0\n" }),
      schema("required"),
      schema("spare"),
    ],
    files: {
      "vendeps.toml": text(
        ...["[kinds.proto]", 'dir = "protos"', 'include = ["**/*.proto"]', 'mod_file = "proto.mods"'],
        `imports = ['^import "([^"]+)";']`,
      ),
      "deps.bzl": listBzl("proto", ...names.map((name) => ({ name: `example.com/${name}`, version: "v1.0.0" }))),
      "app/app.proto": 'import "example.com/api/api.proto";\nimport "google/protobuf/any.proto";\n',
    },
  });
  await s.ok("sync");
  expect((await s.ok("why", "example.com/required")).stdout).toBe(
    text("app/app.proto", ...names.slice(0, 3).map((name) => `  imports example.com/${name} v1.0.0`)),
  );
  expect((await unusedIn(s)).map(({ message }) => message)).toEqual(["nothing uses the module example.com/spare"]);
  await s.ok("tidy");
  await s.ok("check", "--strict");
  expect((await s.json("graph")).nodes.map(({ id }) => id)).toEqual(
    names.slice(0, 3).map((name) => `proto:example.com/${name}`),
  );
});
