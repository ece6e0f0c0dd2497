// Recorded replies of sum.golang.org, served from loopback and checked under its real key.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { VendepsError } from "../../src/base/error.js";
import { openChecksumDatabase } from "../../src/fetch/sumdb/database.js";
import { serve } from "../fetch/support/fetcher.js";
import { refused, wanting } from "../fetch/support/workspace.js";
import { listFiles, scratchFolder } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { scenario } from "../support/scenario.js";
import { go, PROXY_URL } from "./support/corpus.js";
import { RECORDED, recordedTest } from "./support/recorded.js";

const diff = { path: "rsc.io/diff", version: "v0.0.0-20190621135850-fe3479844c3c" };
const LOOKUP = `lookup/${diff.path}@${diff.version}`;
const FOLDER = join(RECORDED, "sumdb");
const REPLIES = Object.fromEntries(
  (existsSync(FOLDER) ? listFiles(FOLDER) : []).map((path) => [path, readFileSync(join(FOLDER, path))]),
);

function flipped(path, byte, bit = 0) {
  const changed = Buffer.from(REPLIES[path]);
  changed[byte] ^= 1 << bit;
  return { ...REPLIES, [path]: changed };
}

/** Looks the module up in `replies` with nothing cached, and notes each path that is read. */
function lookUp(replies, kind = "zip", read = []) {
  const getter = {
    async read({ pathname }) {
      read.push(pathname.slice(1));
      return replies[pathname.slice(1)] ?? Promise.reject(new VendepsError("not-found", pathname));
    },
  };
  const host = testHost();
  const options = { host, getter, proxies: () => [], setting: "sum.golang.org", folder: host.home };
  return openChecksumDatabase(options).lookUp(diff, kind);
}

const outcomeOf = (replies) => lookUp(replies).catch(({ code }) => code);

recordedTest("the replies prove the hashes that go computes", async () => {
  const { Sum, GoModSum } = JSON.parse(
    await go(scratchFolder(), ["mod", "download", "-json", `${diff.path}@${diff.version}`]),
  );
  expect([(await lookUp(REPLIES)).sum, (await lookUp(REPLIES, "mod")).sum]).toEqual([Sum, GoModSum]);
});

recordedTest("a flip of any bit of the record, the tree head or the signature is refused", async () => {
  const accepted = [];
  for (let byte = 0; byte < REPLIES[LOOKUP].length; byte++) {
    for (let bit = 0; bit < 8; bit++) {
      if ((await outcomeOf(flipped(LOOKUP, byte, bit))) !== "checksum") accepted.push([byte, bit]);
    }
  }
  expect(accepted).toEqual([]);
});

recordedTest("a flipped bit in any hash of any tile that is read is refused", async () => {
  const read = [];
  await lookUp(REPLIES, "zip", read);
  expect(read.toSorted()).toEqual(Object.keys(REPLIES));
  const accepted = [];
  for (const tile of read.filter((path) => path !== LOOKUP)) {
    for (let hash = 0; hash < REPLIES[tile].length / 32; hash++) {
      if ((await outcomeOf(flipped(tile, 32 * hash + (hash % 32), hash % 8))) !== "checksum")
        accepted.push([tile, hash]);
    }
  }
  expect(accepted).toEqual([]);
});

recordedTest("sync takes the real module on their word, and not once a tile is changed", async () => {
  await go(scratchFolder(), ["mod", "download", `${diff.path}@${diff.version}`]);
  const database = await serve(flipped("tile/8/0/494", 0));
  const env = { GOPROXY: PROXY_URL, GOSUMDB: `sum.golang.org ${database.url}` };
  const workspace = await scenario({ files: wanting(diff), env });
  expect(await refused(workspace, "sync")).toContain("tile/8/0/494 does not fit the signed tree");
  Object.assign(database.served, REPLIES);
  await workspace.ok("sync");
  expect(workspace.exists("vendor/rsc.io/diff/diff.go")).toBe(true);
});
