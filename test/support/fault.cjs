// Preloaded into the program under test. It counts the calls that change files below FAULT_ROOT, and at call number
// FAULT_STEP it kills the process, interrupts it, or fails that call (and, on a "full-disk", each later one that needs
// space). It writes the count to FAULT_COUNT_FILE.
const fs = require("node:fs");

const { FAULT_ROOT, FAULT_STEP, FAULT_KIND, FAULT_COUNT_FILE } = process.env;
const NEEDS_SPACE = ["mkdirSync", "writeFileSync", "symlinkSync", "copyFileSync", "renameSync", "fsyncSync"];
const { writeFileSync } = fs;
let step = 0;
let isFull = false;

function fail(code, name, path) {
  throw Object.assign(new Error(`${code}: injected fault, ${name} '${path}'`), { code, syscall: name });
}

for (const name of [...NEEDS_SPACE, "chmodSync", "unlinkSync", "rmdirSync"]) {
  const original = fs[name];
  fs[name] = (...args) => {
    const [path] = args;
    if (typeof path === "number" || String(path).startsWith(FAULT_ROOT)) {
      if (++step === Number(FAULT_STEP)) {
        if (FAULT_KIND === "error") fail("EIO", name, path);
        if (FAULT_KIND === "full-disk") isFull = true;
        else process.kill(process.pid, FAULT_KIND);
      }
      if (isFull && NEEDS_SPACE.includes(name)) fail("ENOSPC", name, path);
    }
    return original(...args);
  };
}

if (FAULT_COUNT_FILE) process.on("exit", () => writeFileSync(FAULT_COUNT_FILE, String(step)));
