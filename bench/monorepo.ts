// `tidy` and `check` in a workspace with much code of its own, against a warm `go mod tidy`.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { copyCorpus, corpusPackages, PROXY_URL } from "../test/real/support/corpus.js";
import { writeFiles } from "../test/support/folders.js";
import { printTable, race } from "./measure.js";
import { peerSide, vendepsSide } from "./sides.js";

const SIZES = [5_000, 50_000];
const FILES_PER_PACKAGE = 10;

export async function benchMonorepo(scratch, rounds) {
  const rows = [];
  for (const size of SIZES) {
    const ours = vendepsSide(join(scratch, `vendeps-${size}`), PROXY_URL);
    const peer = peerSide(join(scratch, `peer-${size}`), PROXY_URL);
    await writeMonorepo(peer.cwd, size);
    await peer.go("mod", "tidy");
    cpSync(peer.cwd, ours.cwd, { recursive: true });
    await ours.run("init");
    const contestants = [() => peer.go("mod", "tidy"), () => ours.run("tidy"), () => ours.run("check")];
    const [go, ...results] = await race(
      rounds,
      contestants.map((run) => ({ run })),
    );
    for (const [index, { seconds, megabytes }] of results.entries()) {
      const times = [seconds, go.seconds, seconds / go.seconds].map((figure) => figure.toFixed(2));
      rows.push([size, ["`tidy`", "`check`"][index], ...times, megabytes.toFixed(0), go.megabytes.toFixed(0)]);
    }
  }
  printTable("monorepo", ["Own files", "Command", "vendeps s", "Peer s", "Ratio", "vendeps MB", "Peer MB"], rows);
}

/** Adds packages of ten 4 KB files and a BUILD file to the medium corpus. Each imports its parent and a dependency. */
export async function writeMonorepo(root, size) {
  await copyCorpus("medium", root);
  const dependencies = corpusPackages("medium").map((line) => line.split("@")[0]);
  const folderOf = (index) => `services/s${index % 50}/p${index}`;
  const body = (file) =>
    Array.from(
      { length: 40 },
      (_, n) =>
        `\n// F${file}x${n} adds to a number, and says so.\nfunc F${file}x${n}(a int) int {\n\treturn a + ${n}\n}\n`,
    ).join("");
  for (let index = 0; index < size / FILES_PER_PACKAGE; index++) {
    const folder = folderOf(index);
    const dependency = dependencies[index % dependencies.length];
    const own = index > 0 ? [folderOf((index - 1) >> 1)] : [];
    const imports = ["context", "fmt", "strings", dependency, ...own.map((path) => `example.com/app/${path}`)];
    const header = `// Copyright The example authors.\n\npackage p${index}\n\nimport (\n${imports.map((path) => `\t_ "${path}"\n`).join("")})\n`;
    const names = Array.from({ length: FILES_PER_PACKAGE }, (_, file) => `f${file}${file < 8 ? "" : "_test"}.go`);
    const list = (items) => `[\n${items.map((item) => `        "${item}",\n`).join("")}    ]`;
    writeFiles(join(root, folder), {
      ...Object.fromEntries(names.map((name, file) => [name, header + body(file)])),
      "BUILD.bazel": `load("@rules_go//go:def.bzl", "go_library", "go_test")

go_library(
    name = "p${index}",
    srcs = ${list(names.slice(0, 8))},
    importpath = "example.com/app/${folder}",
    visibility = ["//visibility:public"],
    deps = ${list([...own.map((path) => `//${path}`), `//vendor/${dependency}`])},
)

go_test(
    name = "p${index}_test",
    srcs = ${list(names.slice(8))},
    embed = [":p${index}"],
)
`,
    });
  }
  writeFiles(root, { "MODULE.bazel": 'bazel_dep(name = "rules_go", version = "0.62.0")\n' });
}
