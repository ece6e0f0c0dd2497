// Preloaded into the program under test. It writes each rename and flush to TRACE_FILE, in order, one to a line.
const fs = require("node:fs");

const { openSync, fsyncSync, renameSync, writeFileSync } = fs;
const opened = new Map();
const lines = [];

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  opened.set(descriptor, path);
  return descriptor;
};
fs.fsyncSync = (descriptor) => {
  fsyncSync(descriptor);
  lines.push(`flush ${opened.get(descriptor)}`);
};
fs.renameSync = (from, to) => {
  renameSync(from, to);
  lines.push(`rename ${from} to ${to}`);
};
process.on("exit", () => writeFileSync(process.env.TRACE_FILE, lines.join("\n")));
