// How vendeps alone bears many modules, and one huge one.
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { writeFiles } from "../test/support/folders.js";
import { goFile, goModule, proxyFiles } from "../test/support/modules.js";
import { depsBzl } from "../test/support/scenario.js";
import { startServer } from "../test/support/server.js";
import { printTable, race } from "./measure.js";
import { vendepsSide } from "./sides.js";

const SIZES = [200, 2000];
const MIB = 1 << 20;

export async function benchScaling(scratch, rounds) {
  const results = [];
  for (const size of SIZES) {
    const { side, proxy } = await workspace(join(scratch, String(size)), manyModules(size));
    await side.run("init");
    const cold = { prepare: () => [side.dropVendor(), side.dropCaches()], run: side.sync };
    const others = ["sync", "check", "tidy"].map((command) => ({ run: () => side.run(command) }));
    await side.run("tidy");
    results.push([...(await race(rounds, [cold])), ...(await race(rounds, others))]);
    await proxy.close();
  }
  const rows = ["`sync`, cold", "`sync`, nothing changed", "`check`", "`tidy`"].map((title, index) => {
    const [few, many] = results.map((result) => result[index]);
    const growth = (unit, digits) => [
      few[unit].toFixed(digits),
      many[unit].toFixed(digits),
      (many[unit] / few[unit]).toFixed(1),
    ];
    return [title, ...growth("seconds", 2), ...growth("megabytes", 0)];
  });
  const header = ["s", "MB"].flatMap((unit) => [...SIZES.map((size) => `${size}: ${unit}`), "Growth"]);
  printTable("generated modules", ["Command", ...header], rows);
}

export async function benchHugeModule(scratch, rounds) {
  const shapes = { "1 file of 490 MiB": [1, 490 * MIB], "4,900 files of 100 KiB": [4900, MIB / 10] };
  const rows = [];
  for (const [title, [files, size]] of Object.entries(shapes)) {
    // Random bytes do not compress, so the zip is near the limit too.
    const data = Array.from({ length: files }, (_, index) => [`data${index}.bin`, randomBytes(Math.floor(size))]);
    const name = "example.com/huge";
    const { side, proxy } = await workspace(join(scratch, String(files)), {
      modules: [goModule(`${name}@v1.0.0`, { "huge.go": goFile("huge"), ...Object.fromEntries(data) })],
      files: { "deps.bzl": depsBzl({ name, version: "v1.0.0", packages: [name] }) },
    });
    const cold = { prepare: () => [side.dropVendor(), side.dropCaches()], run: side.sync };
    const results = await race(rounds, [
      cold,
      ...["check", "verify"].map((command) => ({ run: () => side.run(command) })),
    ]);
    rows.push([
      title,
      ...results.map(({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`),
    ]);
    await proxy.close();
  }
  printTable("one huge module", ["Content", "`sync`, cold", "`check`", "`verify`"], rows);
}

async function workspace(home, { modules, files }) {
  const served = proxyFiles(modules);
  const proxy = await startServer((path) => served[path]);
  const side = vendepsSide(home, proxy.url);
  writeFiles(side.cwd, files);
  return { side, proxy };
}

/** A binary tree of modules, each of two packages, that import and require their children. */
function manyModules(size) {
  const nameOf = (index) => `example.com/m${index}`;
  const goMod = (name, indexes) =>
    `module ${name}\n\ngo 1.22\n\n${indexes.map((index) => `require ${nameOf(index)} v1.0.0\n`).join("")}`;
  const all = Array.from({ length: size }, (_, index) => index);
  const modules = all.map((index) => {
    const children = [2 * index + 1, 2 * index + 2].filter((child) => child < size);
    return goModule(`${nameOf(index)}@v1.0.0`, {
      "go.mod": goMod(nameOf(index), children),
      "m.go": goFile("m", `${nameOf(index)}/util`, ...children.map(nameOf)),
      "util/util.go": goFile("util") + "// Some text.\n".repeat(200),
    });
  });
  const files = {
    "go.mod": goMod("example.com/app", all),
    "go.sum": modules.map(({ goSum }) => goSum).join(""),
    "main.go": goFile("main", nameOf(0)),
  };
  return { modules, files };
}
