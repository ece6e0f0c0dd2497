// Preloaded into the program under test. Below FOLDING_ROOT the disk then ignores case and preserves it, as the usual
// ones of macOS and Windows do: each name in a path finds the entry that differs from it only in case.
const fs = require("node:fs");

const { FOLDING_ROOT } = process.env;
const { existsSync, readdirSync } = fs;
const ONE_PATH =
  "access chmod lstat mkdir open readdir readFile readlink realpath rm rmdir stat unlink utimes writeFile";
let isInside = false;

function namesIn(folder) {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function onDisk(path) {
  if (typeof path !== "string" || !path.startsWith(`${FOLDING_ROOT}/`) || existsSync(path)) return path;
  const cut = path.lastIndexOf("/");
  const [folder, name] = [onDisk(path.slice(0, cut)), path.slice(cut + 1)];
  return `${folder}/${namesIn(folder).find((other) => other.toLowerCase() === name.toLowerCase()) ?? name}`;
}

function folding(original, places) {
  return (...args) => {
    if (isInside) return original(...args);
    isInside = true;
    try {
      return original(...args.map((arg, index) => (places.includes(index) ? onDisk(arg) : arg)));
    } finally {
      isInside = false;
    }
  };
}

const { native } = fs.realpathSync;
for (const name of ONE_PATH.split(" ")) fs[`${name}Sync`] = folding(fs[`${name}Sync`], [0]);
for (const name of ["renameSync", "copyFileSync"]) fs[name] = folding(fs[name], [0, 1]);
fs.symlinkSync = folding(fs.symlinkSync, [1]);
fs.realpathSync.native = folding(native, [0]);
