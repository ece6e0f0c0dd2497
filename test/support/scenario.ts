import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { cliIn, isolatedEnv } from "./cli.js";
import { listFiles, scratchFolder, snapshot, writeFiles } from "./folders.js";
import { proxyFiles } from "./modules.js";
import { startServer } from "./server.js";

/** A workspace with `files`, its own home and caches, and a loopback proxy that serves `modules`. */
export async function scenario({ modules = [], files = {}, env = {} } = {}) {
  const home = scratchFolder();
  const root = join(home, "work space");
  mkdirSync(root);
  writeFiles(root, files);
  const served = proxyFiles(modules);
  const proxy = await startServer((path) => (Object.hasOwn(served, path) ? served[path] : undefined));
  onTestFinished(() => proxy.close());
  return {
    ...cliIn(root, { ...isolatedEnv(home), GOPROXY: proxy.url, ...env }),
    home,
    proxy,
    /** What the proxy serves, by URL path. Tests may change it. */
    served,
    path: (path) => join(root, path),
    read: (path) => readFileSync(join(root, path), "utf8"),
    exists: (path) => existsSync(join(root, path)),
    write: (changed) => writeFiles(root, changed),
    remove: (path) => rmSync(join(root, path), { recursive: true }),
    list: (folder = "") => listFiles(join(root, folder)),
    snapshot: (folder = "") => snapshot(join(root, folder)),
  };
}

/** The text of a deps.bzl. Each module is `{ name, version, packages, … }`, with objects in `packages` as calls. */
export function depsBzl(...modules) {
  return listBzl("go", ...modules);
}

export function listBzl(kind, ...modules) {
  return `${kind} = [\n${modules.map((module) => `    ${call("module", module, "    ")},\n`).join("")}]\n`;
}

function call(name, fields, indent) {
  const inner = `${indent}    `;
  const lines = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([field, value]) => `${inner}${field} = ${literal(field, value, inner)},\n`);
  return `${name}(\n${lines.join("")}${indent})`;
}

function literal(field, value, indent) {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (field !== "packages" && field !== "directories") return JSON.stringify(value);
  const inner = `${indent}    `;
  const item = (entry) =>
    typeof entry === "string" ? JSON.stringify(entry) : call(field === "packages" ? "package" : "files", entry, inner);
  return `[\n${value.map((entry) => `${inner}${item(entry)},\n`).join("")}${indent}]`;
}
