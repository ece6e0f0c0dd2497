// Whole real programs: their rules against `go list` and `gcc -M`, and modules.txt against `go mod vendor`.
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { vendepsIn } from "./support/bazel-project.js";
import { compareWithGo, PLATFORMS } from "./support/compare-with-go.js";
import { go, REAL_FOLDER } from "./support/corpus.js";

/** Each with the fewest packages and headers that it has on any platform. */
const QUICK = [
  ["github.com/nats-io/nats.go@v1.56.0", 10, 0],
  ["github.com/google/go-tpm-tools/simulator@v0.4.11", 3, 100],
  ["github.com/nats-io/nats-server/v2@v2.15.3", 25, 0],
];
/** These take minutes and gigabytes, so they run only when VENDEPS_ALL_PROGRAMS is set. */
const SLOW = [
  ["go.etcd.io/etcd/server/v3@v3.7.4", 200, 0],
  ["github.com/containerd/containerd/v2/cmd/containerd@v2.4.2", 300, 0],
  ["github.com/ethereum/go-ethereum/cmd/geth@v1.17.10", 300, 50],
  ["helm.sh/helm/v3/cmd/helm@v3.22.1", 500, 0],
  ["github.com/prometheus/prometheus/cmd/prometheus@v0.316.0", 1000, 0],
];

/** A tidy project whose tools.go imports the package. It is kept between runs. */
async function preparedProject(program) {
  const prepared = join(REAL_FOLDER, "programs", encodeURIComponent(program));
  if (existsSync(prepared)) return prepared;
  const folder = scratchFolder();
  writeFiles(folder, { "tools.go": `//go:build tools\n\npackage tools\n\nimport _ "${program.split("@")[0]}"\n` });
  await go(folder, ["mod", "init", "example.com/app"]);
  await go(folder, ["get", program]);
  await go(folder, ["mod", "tidy"]);
  await go(folder, ["mod", "download"]);
  mkdirSync(join(REAL_FOLDER, "programs"), { recursive: true });
  cpSync(folder, `${prepared}.new`, { recursive: true });
  renameSync(`${prepared}.new`, prepared);
  return prepared;
}

test.each(process.env.VENDEPS_ALL_PROGRAMS ? [...QUICK, ...SLOW] : QUICK)("%s", async (program, packages, headers) => {
  const home = scratchFolder();
  const root = join(home, "app");
  cpSync(await preparedProject(program), root, { recursive: true });
  await go(root, ["mod", "vendor"]);
  const modulesTxt = () => readFileSync(join(root, "vendor/modules.txt"), "utf8").split("\n");
  const theirs = modulesTxt();
  const vendeps = vendepsIn(root, home);
  await vendeps.ok("init");

  // The go command also vendors what only custom tags import.
  const ours = modulesTxt();
  expect(ours).toEqual(theirs.filter((line) => line.startsWith("#") || ours.includes(line)));
  for (const platform of PLATFORMS) {
    const compared = await compareWithGo(root, platform, [program.split("@")[0]]);
    expect(compared.lacking, platform).toEqual([]);
    expect(compared.packages, platform).toBeGreaterThanOrEqual(packages);
    expect(compared.headers, platform).toBeGreaterThanOrEqual(headers);
  }
  const { findings } = JSON.parse((await vendeps.run("check", "--json")).stdout);
  expect(findings.filter(({ type }) => type !== "license")).toEqual([]);
});
