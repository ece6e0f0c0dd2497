// Starts one of the build's chunks. The build splits the program at each `import()` and compiles every chunk ahead of
// time, since parsing and compiling would else be most of a short run. Under another Node than the one that built it,
// V8 refuses that code cache and compiles the source as usual.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** Filled in by the build. */
declare const FIRST_CHUNK: string;

type Chunk = (module: { exports: unknown }, require: (name: string) => unknown, folder: string) => void;

const loaded = new Map<string, { exports: unknown }>();

function load(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  let module = loaded.get(name);
  if (module === undefined) {
    module = { exports: {} };
    loaded.set(name, module);
    const filename = join(__dirname, "chunks", name);
    const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readFileSync(`${filename}.v8`) });
    const chunk: Chunk = script.runInThisContext();
    chunk(module, load, __dirname);
  }
  return module.exports;
}

load(FIRST_CHUNK);
