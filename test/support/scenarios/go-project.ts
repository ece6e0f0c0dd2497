import { loadWorkspace } from "../../../src/manifest/load-workspace.js";
import { goFile, goModule } from "../modules.js";
import { scenario } from "../scenario.js";

/** Short names keep tests readable: "a/sub" stands for "example.com/a/sub". */
export const full = (name) => (name.split(/[/@]/)[0].includes(".") ? name : `example.com/${name}`);
const short = (name) => name.replace(/^example\.com\//, "");

/** The text of a go.mod. A requirement is "a@v1.0.0", with a "?" after it when indirect. */
export function goModText(path, requires = [], { go = "1.22", rest = "" } = {}) {
  const group = (ids) => {
    const lines = ids.map((id) => full(id).replace("@", " ").replace("?", " // indirect"));
    if (lines.length < 2) return lines.map((line) => `\nrequire ${line}\n`).join("");
    return `\nrequire (\n${lines.map((line) => `\t${line}\n`).join("")})\n`;
  };
  const [direct, indirect] = [false, true].map((mark) => requires.filter((id) => id.endsWith("?") === mark));
  return `module ${full(path)}\n\ngo ${go}\n${group(direct)}${group(indirect)}${rest && `\n${rest}\n`}`;
}

/** A Go file that imports packages by their short names. */
export const importing = (name, ...imports) => goFile(name, ...imports.map(full));

/**
 * A module "a@v1.0.0" whose root package has `imports`. `packages` maps further folders to their imports, and `rest`
 * ends its go.mod. The remaining options are `goModule`'s.
 */
export function library(id, { imports = [], requires = [], packages = {}, files = {}, go, rest, ...options } = {}) {
  const sources = Object.entries({ "": imports, ...packages }).flatMap(([folder, paths]) =>
    paths === null ? [] : [[`${folder && `${folder}/`}lib.go`, importing("lib", ...paths)]],
  );
  const goMod = goModText(id.split("@")[0], requires, { go, rest });
  return goModule(full(id), { "go.mod": goMod, ...Object.fromEntries(sources), ...files }, options);
}

/** The files of example.com/app, whose main.go has `imports`. */
export function appFiles(imports, requires = [], options = {}) {
  const main = `${importing("main", ...imports)}\nfunc main() {}\n`;
  return { "go.mod": goModText("app", requires, options), "main.go": main };
}

/** The entry in deps.bzl of that module at v1.0.0, with its root package. */
export const entry = (name, fields = {}) => ({
  name: full(name),
  version: "v1.0.0",
  packages: [full(name)],
  ...fields,
});

/** A scenario in which `vendeps init` has run. */
export async function initialized(modules, files = {}, env = {}) {
  const project = await scenario({ modules, files, env });
  await project.ok("init");
  project.proxy.requests.length = 0;
  return project;
}

/** The modules of deps.bzl, as "a@v1.0.0". */
export function versionsIn({ root }) {
  return loadWorkspace(root).modules.map(({ name, version }) => `${short(name)}@${version}`);
}

/** The packages of deps.bzl, by their short names. */
export function packagesIn({ root }) {
  return loadWorkspace(root).modules.flatMap(({ packages }) => packages.map(({ name }) => short(name)));
}

/** The lines of `after` that differ from `before`'s, which must have as many. */
export function changedLines(before, after) {
  const [old, now] = [before, after].map((text) => text.split("\n"));
  if (old.length !== now.length) throw new Error(`lines came or went:\n${after}`);
  return now.filter((line, index) => line !== old[index]).map((line) => line.trim());
}
