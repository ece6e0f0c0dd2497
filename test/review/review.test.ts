import { chmodSync, cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { markdownReport } from "../../src/review/markdown-report.js";
import { newPowers, powersIn } from "../../src/review/powers.js";
import { review } from "../../src/review/review.js";
import { diskSnapshot } from "../../src/review/snapshot.js";
import { textReport } from "../../src/review/text-report.js";
import { CAVEAT } from "../../src/review/wording.js";
import { testHost } from "../support/host.js";
import { goFile, goModule } from "../support/modules.js";
import { depsBzl, scenario } from "../support/scenario.js";

const [LIB, DEEP, IDLE, NEW] = ["lib", "deep", "idle", "new"].map((name) => `example.com/${name}`);
const entry = (name, version, fields = {}) => ({ name, version, packages: [name], ...fields });
const FIRST = [LIB, DEEP, IDLE].map((name) => entry(name, "v1.0.0"));

/** A synced workspace. `compare` reviews it against the state in which it began, which stands in for a commit. */
async function synced() {
  const s = await scenario({
    modules: [
      goModule(`${LIB}@v1.0.0`, { "lib.go": goFile("lib", DEEP), "README.md": "old\n", "extra/x.go": goFile("extra") }),
      goModule(`${LIB}@v1.1.0`, { "lib.go": goFile("lib", DEEP), "README.md": "new\n" }),
      goModule(`${DEEP}@v1.0.0`, { "deep.go": goFile("deep", "unsafe") }),
      goModule(`${DEEP}@v1.1.0`, { "deep.go": goFile("deep", "unsafe", "os/exec"), "sub/sub.go": goFile("sub") }),
      goModule(`${IDLE}@v1.0.0`, { "idle.go": goFile("idle"), "unused/u.go": goFile("unused") }),
      goModule(`${IDLE}@v1.1.0`, { "idle.go": goFile("idle"), "unused/u.go": goFile("unused", "net") }),
      goModule(`${NEW}@v1.0.0`, { "new.go": goFile("new"), "fast.s": "RET\n" }),
    ],
    files: {
      "deps.bzl": depsBzl(...FIRST),
      "go.mod": "module example.com/app\n\ngo 1.22\n",
      "store/store.go": goFile("store", LIB),
      "cmd/app/main.go": goFile("main", "example.com/app/store", "example.com/app/util"),
      "util/util.go": goFile("util", IDLE),
      "tested/tested.go": goFile("tested"),
      "tested/tested_test.go": goFile("tested", DEEP),
      "apart/apart.go": goFile("apart", "example.com/app/tested"),
    },
  });
  await s.ok("sync");
  const earlier = join(s.home, "earlier");
  cpSync(s.root, earlier, { recursive: true });
  const host = testHost();
  const [before, after] = [earlier, s.root].map((root) => diskSnapshot(host, root, "sha1"));
  const compare = () =>
    review(host, loadWorkspace(s.root), { from: "a", before, after, lineCounts: async () => new Map() });
  const move = (...modules) => {
    s.write({ "deps.bzl": depsBzl(...modules) });
    return s.ok("sync");
  };
  return { ...s, compare, move };
}

test("an update is told by module, with new powers, licences, packages and what is affected", async () => {
  const s = await synced();
  expect(textReport(await s.compare())).toEqual(["No module changed."]);
  await s.move(
    entry(LIB, "v1.1.0"),
    entry(DEEP, "v1.1.0", { packages: [DEEP, `${DEEP}/sub`], license: "ISC" }),
    entry(IDLE, "v1.1.0"),
    entry(NEW, "v1.0.0"),
  );
  expect(textReport(await s.compare())).toEqual([
    `~ ${DEEP} v1.0.0 -> v1.1.0: 2 files, +3 -0; affects store, tested, cmd/app`,
    "    new powers: os/exec (deep.go)",
    "    licence: MIT -> ISC",
    "    packages added: sub",
    `~ ${LIB} v1.0.0 -> v1.1.0: 1 file, +1 -1; affects none of your packages`,
    `+ ${NEW} v1.0.0: 3 files, +21 -0; affects none of your packages`,
    "    new powers: assembly (fast.s)",
    "    licence: MIT",
    "",
    "Nothing that you use changed in:",
    `  ${IDLE} v1.0.0 -> v1.1.0`,
    "",
    expect.stringMatching(/^3 modules changed, 1 module added: 6 files, \+25 -1\. Generated: \d+ files/),
    CAVEAT,
  ]);
});

test("content that nothing accounts for comes first, also beside a new package", async () => {
  const s = await synced();
  await s.move(entry(LIB, "v1.0.0", { packages: [LIB, `${LIB}/extra`] }), ...FIRST.slice(1));
  s.write({
    [`vendor/${LIB}/lib.go`]: goFile("lib", DEEP, "net/http"),
    [`vendor/${DEEP}/BUILD.bazel`]: "genrule()\n",
    [`vendor/${DEEP}/added.go`]: goFile("deep"),
    "vendor/example.com/stray.bzl": "",
  });
  chmodSync(s.path(`vendor/${IDLE}/idle.go`), 0o755);
  const result = await s.compare();
  expect(textReport(result).slice(0, 5)).toEqual([
    "Changed, though the version, patches and selection did not:",
    `  ${DEEP}: vendor/${DEEP}/BUILD.bazel, vendor/${DEEP}/added.go`,
    `  ${IDLE}: vendor/${IDLE}/idle.go`,
    `  ${LIB}: vendor/${LIB}/lib.go`,
    "  of no module: vendor/example.com/stray.bzl",
  ]);
  expect(markdownReport(result)).toMatch(/^### Changed, though/);
});

test("a patch accounts for its changes, and a dropped module is named", async () => {
  const s = await synced();
  s.write({ [`vendor/${DEEP}/deep.go`]: goFile("deep") });
  await s.ok("patch", DEEP, "--name", "safe");
  await s.move(FIRST[0], entry(DEEP, "v1.0.0", { patches: ["patches/safe.patch"] }));
  expect((await s.compare()).modules).toMatchObject([
    { module: DEEP, unexplained: [], patches: [{ patch: "patches/safe.patch", change: "added" }] },
    { module: IDLE, before: { version: "v1.0.0" }, after: undefined, removedPackages: [IDLE] },
  ]);
});

const powersOf = (files) => powersIn(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));

test.each([
  [{ "a.go": goFile("a", "C", "plugin", "syscall", "net", "net/url", "os") }, ["cgo", "plugin", "syscall", "net"]],
  [{ "a.go": "package a\n//go:linkname f runtime.f\n" }, ["go:linkname"]],
  [{ "a.go": 'package a\n// import "unsafe"\nvar s = `\n//go:linkname f runtime.f\n`\n' }, []],
  [{ "a.S": "", "blob.dat": "\0", "notes.txt": 'import "unsafe"' }, ["assembly", "binary file"]],
])("the powers of %j", (files, powers) => {
  expect(powersOf(files).map(({ power }) => power)).toEqual(powers);
});

test("a power that leaves the tests is new, and one that enters them is not", () => {
  const [inTest, inSource] = [{ "a_test.go": goFile("a", "os/exec") }, { "z.go": goFile("a", "os/exec") }];
  const both = powersOf({ ...inTest, ...inSource });
  expect(newPowers(both, powersOf(inTest))).toEqual([{ power: "os/exec", file: "z.go", testOnly: false }]);
  expect(newPowers(powersOf(inTest), powersOf(inSource))).toEqual([]);
});

function reviewOf(count, name) {
  const modules = Array.from({ length: count }, (_, index) => ({
    ...{ kind: "go", module: `example.com/m${index}`, after: { version: "v1.0.0", license: "MIT" } },
    ...{ unexplained: [], files: [], generatedFiles: [], addedPackages: [], removedPackages: [], licenseFiles: [] },
    ...{ patches: [], powers: [{ power: "unsafe", file: name, testOnly: false }], affected: [name] },
  }));
  return { modules, generatedFiles: [], strayFiles: [] };
}

test("in Markdown, a module's text cannot leave its code span", () => {
  const report = markdownReport(reviewOf(1, "a`<img src=x>@team|#1\n# b\u202e.go"));
  expect(report.replace(/`[^`\n]*`/g, "")).not.toMatch(/img|@team|#1|# b|`/);
  expect(report.split("\n").flatMap((line) => line.match(/\|/g)?.length ?? [])).toEqual([5, 5, 5]);
});

test("Markdown fits a pull request's body, and says what it leaves out", () => {
  const report = markdownReport(reviewOf(2000, "x.go"));
  expect(Buffer.byteLength(report)).toBeLessThan(65_536);
  expect(report).toMatch(/^2000 modules added\..*\d+ more lines do not fit/s);
});

test("without git, diff says what it needs", async () => {
  const s = await scenario({ files: { "deps.bzl": "go = []\n" }, env: { PATH: "" } });
  expect(await s.run("diff")).toMatchObject({ code: 2, stderr: expect.stringContaining("git is needed here") });
});
