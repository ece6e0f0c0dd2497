// vendeps against `go mod vendor` plus Gazelle, on real modules.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { copyCorpus, go, PROXY_FOLDER } from "../test/real/support/corpus.js";
import { gazelleBinary } from "../test/real/support/gazelle.js";
import { writeFiles } from "../test/support/folders.js";
import { startServer } from "../test/support/server.js";
import { printTable, race } from "./measure.js";
import { peerSide, vendepsSide } from "./sides.js";

/** A module that all three corpora use, at a version before theirs. */
const EARLIER = "github.com/BurntSushi/toml@v1.5.0";

export async function benchCorpus(name, scratch, rounds, wanted) {
  const proxy = await startProxy();
  const ours = vendepsSide(join(scratch, "vendeps"), proxy.url);
  const peer = peerSide(join(scratch, "peer"), proxy.url, await gazelleBinary());
  const versions = await prepareWorkspaces(name, ours, peer);

  const both = (prepare) =>
    [ours, peer].map((side) => ({ prepare: (round) => prepare?.(side, round), run: side.sync }));
  const cold = both((side) => [side.dropVendor(), side.dropCaches()]);
  const warm = both((side) => side.dropVendor());
  const cases = {
    cold: ["Cold", cold],
    latency: ["Cold, 50 ms a request", cold, 50],
    warm: ["Caches warm, no vendor/", warm],
    bump: ["One module bumped", both((side, round) => writeFiles(side.cwd, versions[round % 2]))],
    noop: ["Nothing changed", both()],
    check: ["`check`, against the peer's warm run", [{ run: () => ours.run("check") }, warm[1]]],
    start: ["Nothing changed, against `node -e 0`", [{ run: ours.sync }, { run: ours.node }]],
  };
  const rows = [];
  for (const [id, [title, contestants, delay = 0]] of Object.entries(cases)) {
    if (!wanted(id) || (id === "start" && name !== "small")) continue;
    proxy.intercept = delay > 0 ? () => setTimeout(delay, false) : undefined;
    const [a, b] = await race(rounds, contestants);
    const seconds = [a, b].map(({ seconds }) => seconds.toFixed(3));
    rows.push([
      title,
      ...seconds,
      (a.seconds / b.seconds).toFixed(2),
      ...[a, b].map(({ megabytes }) => megabytes.toFixed(0)),
    ]);
  }
  const modules = readFileSync(join(ours.cwd, "deps.bzl"), "utf8").match(/ module\(/g).length;
  printTable(`${name}: ${modules} modules`, ["Case", "vendeps s", "Peer s", "Ratio", "vendeps MB", "Peer MB"], rows);
  await proxy.close();
}

/** Serves from memory, so that the proxy takes as little as it can from the machine. */
function startProxy() {
  const files = new Map();
  return startServer((path) => {
    const file = join(PROXY_FOLDER, path);
    if (!files.has(path) && existsSync(file)) files.set(path, readFileSync(file));
    return files.get(path);
  });
}

/** Leaves both sides synced, and returns the files that put one module at either of two versions. */
async function prepareWorkspaces(name, ours, peer) {
  await copyCorpus(name, peer.cwd);
  writeFiles(peer.cwd, { "MODULE.bazel": 'bazel_dep(name = "rules_go", version = "0.62.0")\n' });
  cpSync(peer.cwd, ours.cwd, { recursive: true });
  await ours.run("init");
  const read = () =>
    Object.fromEntries(["go.mod", "go.sum", "deps.bzl"].map((file) => [file, readFileSync(join(ours.cwd, file))]));
  const current = read();
  await go(peer.cwd, ["get", EARLIER]);
  await go(peer.cwd, ["mod", "tidy"]);
  for (const file of ["go.mod", "go.sum"]) cpSync(join(peer.cwd, file), join(ours.cwd, file));
  await ours.run("tidy");
  const earlier = read();
  const changedLines = earlier["deps.bzl"]
    .toString()
    .split("\n")
    .filter((line, index) => line !== current["deps.bzl"].toString().split("\n")[index]);
  if (changedLines.length === 0 || changedLines.length > 2)
    throw new Error(`${EARLIER} must change one module of ${name}`);
  for (const side of [ours, peer]) {
    await side.sync();
    writeFiles(side.cwd, current);
    await side.sync();
  }
  return [earlier, current];
}
