import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, writeFiles } from "../../support/folders.js";

/** A `go` that answers every question with `module`, changed by `answer`, or fails with `complaint` under the variables `when`. */
export function fakeGo(module, { answer = {}, complaint = "", when = {} } = {}) {
  const folder = scratchFolder();
  const [Zip, GoMod, log] = ["lib.zip", "lib.mod", "calls"].map((name) => join(folder, name));
  const json = JSON.stringify({ Version: module.version, Versions: ["v1.0.0", "v0.9.0"], Zip, GoMod, ...answer });
  const script = `
    const args = process.argv.slice(2).join(" ");
    if (args === "version") { console.log("go version fake"); process.exit(); }
    require("fs").appendFileSync(${JSON.stringify(log)}, JSON.stringify({ ...process.env, args }) + "\\n");
    const complaint = ${JSON.stringify(complaint)};
    const applies = Object.entries(${JSON.stringify(when)}).every(([name, value]) => process.env[name] === value);
    if (complaint && applies) { console.error(complaint); process.exit(1); }
    console.log(${JSON.stringify(json)});`;
  writeFiles(folder, { "go.cjs": script, "lib.zip": module.zip, "lib.mod": module.mod });
  return {
    env: { VENDEPS_GO: `"${process.execPath}" "${join(folder, "go.cjs")}"`, GOPROXY: "direct" },
    calls: () =>
      existsSync(log)
        ? readFileSync(log, "utf8")
            .trim()
            .split("\n")
            .map((line) => JSON.parse(line))
        : [],
  };
}
