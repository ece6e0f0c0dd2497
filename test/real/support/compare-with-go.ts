// Holds a synced workspace's rules to what `go list` and `gcc -M` say of the modules themselves.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { filesOf, readRules } from "../../support/build-rules.js";
import { go } from "./corpus.js";

export const PLATFORMS = ["linux/amd64", "darwin/arm64", "windows/amd64"];
const SOURCE_FIELDS = ["GoFiles", "CgoFiles", "CFiles", "CXXFiles", "MFiles", "HFiles", "SFiles", "SysoFiles"];
const FLAG_FIELDS = ["CgoCPPFLAGS", "CgoCFLAGS", "CgoCXXFLAGS"];
const FIELDS = ["ImportPath", "Dir", "Standard", "Module", "Error", "Imports", "EmbedFiles"];

/** Reads the modules themselves, not the vendor folder. */
export async function goList(root, platform, patterns, { cgo = "1", tags = "" } = {}) {
  const [GOOS, GOARCH] = platform.split("/");
  const json = `-json=${[...FIELDS, ...SOURCE_FIELDS, ...FLAG_FIELDS]}`;
  const listing = await go(root, ["list", "-mod=readonly", "-e", `-tags=${tags}`, json, ...patterns], {
    GOOS,
    GOARCH,
    CGO_ENABLED: cgo,
  });
  return JSON.parse(`[${listing.replaceAll("\n}\n{", "},{")}]`);
}

/** What the rules lack of all that `patterns` import on `platform`, and how many packages and headers were compared. */
export async function compareWithGo(root, platform, patterns) {
  const all = await goList(root, platform, ["-deps", ...patterns]);
  const standard = new Set(["C", ...all.filter((listed) => listed.Standard).map((listed) => listed.ImportPath)]);
  const vendored = all.filter((listed) => !listed.Standard && !listed.Module?.Main);
  let headers = 0;
  const lacking = vendored.flatMap((listed) => {
    if (listed.Error) return `${listed.ImportPath}: ${listed.Error.Err}`;
    const opened = openedHeaders(listed);
    headers += opened.length;
    return lacks(root, platform, listed, opened, standard).map((item) => `${listed.ImportPath} lacks ${item}`);
  });
  return { lacking, packages: vendored.length, headers };
}

function lacks(root, platform, listed, headers, standard) {
  const folder = `vendor/${listed.ImportPath}`;
  if (!existsSync(join(root, folder, "BUILD.bazel"))) return ["a BUILD file"];
  const rules = readRules(readFileSync(join(root, folder, "BUILD.bazel"), "utf8"), platform);
  const library = rules.find(({ kind }) => kind === "go_library");
  const missing = (needed, declared) => needed.filter((item) => !declared.includes(item));
  const paths = (...fields) => fields.flatMap((field) => listed[field] ?? []).map((name) => `${folder}/${name}`);
  // A label that names a rule is no file, and a copy stands for its original.
  const inputs = (attribute) =>
    filesOf(rules, library, attribute, folder)
      .filter((path) => existsSync(join(root, path)) && !rules.some(({ name }) => `${folder}/${name}` === path))
      .map((path) => path.replace("/_vendeps/", "/"));
  const imports = (listed.Imports ?? []).filter((path) => !standard.has(path)).map((path) => `//vendor/${path}`);
  const deps = (library.deps ?? []).map((label) => label.replace(/:.*/, ""));
  return [
    ...missing(paths(...SOURCE_FIELDS), inputs("srcs")),
    ...missing(paths("EmbedFiles"), inputs("embedsrcs")),
    ...missing(headers, [...inputs("srcs"), ...inputs("embedsrcs")]),
    ...missing(imports, deps),
    ...missing(listed.CgoFiles ? [true] : [], [library.cgo]),
    ...missing([`-lang=go${/^\d+\.\d+/.exec(listed.Module.GoVersion ?? "1.16")[0]}`], library.gc_goopts),
  ];
}

/**
 * The module's files that the preprocessor opens, by their place in the vendor folder. It is the host's gcc with the
 * platform's options, so for another system it passes over the system headers that it lacks.
 */
function openedHeaders(listed) {
  const { Dir, Module, CgoCPPFLAGS = [], CgoCFLAGS = [], CgoCXXFLAGS = [] } = listed;
  const including = (names = []) => names.filter((name) => /#\s*include/.test(readFileSync(join(Dir, name), "latin1")));
  const preambles = (listed.CgoFiles ?? []).map((name) => preambleOf(readFileSync(join(Dir, name), "utf8")));
  const runs = [
    { language: "c", flags: CgoCFLAGS, files: including(listed.CFiles) },
    { language: "c++", flags: CgoCXXFLAGS, files: including(listed.CXXFiles) },
    { language: "assembler-with-cpp", flags: CgoCFLAGS, files: including(listed.SFiles) },
    ...preambles.map((input) => ({ language: "c", flags: CgoCFLAGS, files: ["-"], input })),
  ];
  const opened = runs.flatMap(({ language, flags, files, input }) => {
    if (files.length === 0) return [];
    const searching =
      [...CgoCPPFLAGS, ...flags].join("\0").match(/(?<=^|\0)-(?:[DIU]|isystem|include)\0?[^\0]+/g) ?? [];
    const args = ["-M", "-MG", "-I.", ...searching.flatMap((flag) => flag.split("\0")), "-x", language, ...files];
    const { error, stdout } = spawnSync("gcc", args, { cwd: Dir, input, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (error) throw error;
    return stdout.split(/\s+/).filter((word) => word !== "" && !files.includes(word));
  });
  return [...new Set(opened.map((word) => resolve(Dir, word)))]
    .map((path) => ({ path, inModule: relative(Module.Dir, path) }))
    .filter(({ path, inModule }) => !inModule.startsWith("..") && !isAbsolute(inModule) && existsSync(path))
    .map(({ inModule }) => `vendor/${Module.Path}/${inModule}`);
}

function preambleOf(source) {
  const comments = source.matchAll(/((?:\/\/.*\n|\/\*(?:(?!\*\/)[\s\S])*\*\/\s*?\n)+)\s*(?:import\s+)?"C"/g);
  const text = Array.from(comments, ([, comment]) => comment.replace(/^\s*\/[/*]|\*\/\s*$/gm, "")).join("\n");
  return text.replace(/^\s*#cgo .*/gm, "");
}
