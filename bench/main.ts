// Usage: npm run bench -- [small] [medium] [large] [monorepo] [scaling] [huge] [--rounds N] [--case ID]...
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { GAZELLE_VERSION } from "../test/real/support/gazelle.js";
import { benchCorpus } from "./corpus.js";
import { benchHugeModule, benchScaling } from "./generated.js";
import { benchMonorepo } from "./monorepo.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "5" }, case: { type: "string", multiple: true } },
});
const rounds = Number(values.rounds);
const corpus = (name) => (scratch) => benchCorpus(name, scratch, rounds, (id) => values.case?.includes(id) ?? true);
const SUITES = {
  small: corpus("small"),
  medium: corpus("medium"),
  large: corpus("large"),
  monorepo: (scratch) => benchMonorepo(scratch, rounds),
  scaling: (scratch) => benchScaling(scratch, Math.min(rounds, 3)),
  huge: (scratch) => benchHugeModule(scratch, 1),
};
const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) throw new Error(`there is no suite ${unknown}, only ${Object.keys(SUITES).join(", ")}`);

const goVersion = execFileSync("go", ["env", "GOVERSION"], { encoding: "utf8" }).trim();
console.log(`Node ${process.version}, ${goVersion}, Gazelle ${GAZELLE_VERSION}`);
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  const scratch = mkdtempSync(join(tmpdir(), "vendeps-bench-"));
  try {
    await SUITES[name](scratch);
  } finally {
    rmSync(scratch, { force: true, recursive: true });
  }
}
