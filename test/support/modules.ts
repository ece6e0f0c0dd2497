import { createHash } from "node:crypto";
import { zipOf } from "./zip.js";

export const MIT_LICENSE = `Copyright (c) 2026 The example authors

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all
copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE
SOFTWARE.
`;

/**
 * A module version as a proxy serves it. It gets a go.mod and an MIT licence unless `files` has its own or sets them
 * to null. `time: null` leaves the date out, and `listed: false` keeps the version out of `@v/list`.
 */
export function goModule(id, files = {}, { time = "2020-01-01T00:00:00Z", listed = true, aliases = [] } = {}) {
  const [path, version] = id.split("@");
  const all = { "go.mod": `module ${path}\n\ngo 1.22\n`, LICENSE: MIT_LICENSE, ...files };
  const entries = Object.entries(all)
    .filter(([, content]) => content !== null)
    .map(([name, content]) => ({ name: `${id}/${name}`, content }));
  const mod = all["go.mod"] ?? `module ${path}\n`;
  const modSum = h1([{ name: "go.mod", content: mod }]);
  const sum = h1(entries);
  const goSum = `${path} ${version} ${sum}\n${path} ${version}/go.mod ${modSum}\n`;
  return { path, version, time, listed, aliases, mod, modSum, zip: zipOf(entries), sum, goSum };
}

/** Go's directory hash, written apart from the product's so that it can check it. */
export function h1(entries) {
  const lines = entries
    .toSorted((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)))
    .map(({ name, content }) => `${createHash("sha256").update(content).digest("hex")}  ${name}\n`);
  return `h1:${createHash("sha256").update(lines.join("")).digest("base64")}`;
}

/** A Go file of package `name` that imports `imports`. */
export function goFile(name, ...imports) {
  return `package ${name}\n${imports.map((path) => `\nimport _ "${path}"\n`).join("")}`;
}

/** `{ URL path: content }` of a proxy that holds `modules`. An alias is a branch, a commit or "latest". */
export function proxyFiles(modules) {
  const escaped = (text) => text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
  const files = {};
  for (const module of modules) {
    const base = `${escaped(module.path)}/@v`;
    const info = JSON.stringify({ Version: module.version, Time: module.time ?? undefined });
    files[`${base}/list`] = (files[`${base}/list`] ?? "") + (module.listed ? `${module.version}\n` : "");
    files[`${base}/${escaped(module.version)}.info`] = info;
    files[`${base}/${escaped(module.version)}.mod`] = module.mod;
    files[`${base}/${escaped(module.version)}.zip`] = module.zip;
    for (const alias of module.aliases) {
      files[alias === "latest" ? `${escaped(module.path)}/@latest` : `${base}/${escaped(alias)}.info`] = info;
    }
  }
  return files;
}
