// The generated rules of real packages, against what `go list` says of the same modules.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesOf, readRules } from "../support/build-rules.js";
import { buildifier } from "../support/buildifier.js";
import { listFiles, scratchFolder, writeFiles } from "../support/folders.js";
import { vendepsIn } from "./support/bazel-project.js";
import { copyCorpus, go } from "./support/corpus.js";

const PLATFORMS = ["linux/amd64", "darwin/arm64", "windows/amd64"];
const SOURCE_FIELDS = ["GoFiles", "CgoFiles", "CFiles", "CXXFiles", "MFiles", "HFiles", "SFiles", "SysoFiles"];
const FIELDS = ["ImportPath", "Standard", "Module", "Error", "Imports", "EmbedFiles", ...SOURCE_FIELDS];

/** Reads the modules themselves, not the vendor folder. */
async function goList(root, platform, patterns, { cgo = "1", tags = "" } = {}) {
  const [GOOS, GOARCH] = platform.split("/");
  const args = ["list", "-mod=readonly", "-e", `-tags=${tags}`, `-json=${FIELDS}`, ...patterns];
  const listing = await go(root, args, { GOOS, GOARCH, CGO_ENABLED: cgo });
  return JSON.parse(`[${listing.replaceAll("\n}\n{", "},{")}]`);
}

/** What `listed` needs that its go_library lacks. */
function lacking(listed, rules, standard) {
  const folder = `vendor/${listed.ImportPath}`;
  const library = rules.find(({ kind }) => kind === "go_library");
  const missing = (needed, declared) => needed.filter((item) => !declared.includes(item));
  const paths = (...fields) => fields.flatMap((field) => listed[field] ?? []).map((name) => `${folder}/${name}`);
  const imports = (listed.Imports ?? []).filter((path) => path !== "C" && !standard.has(path));
  return [
    ...missing(paths(...SOURCE_FIELDS), filesOf(rules, library, "srcs", folder)),
    ...missing(paths("EmbedFiles"), filesOf(rules, library, "embedsrcs", folder)),
    ...missing(
      imports.map((path) => `//vendor/${path}`),
      library.deps ?? [],
    ),
    ...missing(listed.CgoFiles ? [true] : [], [library.cgo]),
    ...missing([`-lang=go${/^\d+\.\d+/.exec(listed.Module.GoVersion ?? "1.16")[0]}`], library.gc_goopts),
  ].map((item) => `${listed.ImportPath} lacks ${item}`);
}

/** The dependencies that `go list` confirms on no platform, with or without cgo and the tags that need no setting. */
async function unconfirmed(root, buildFiles) {
  const ports = (await go(root, ["tool", "dist", "list"])).trim().split("\n");
  const open = new Map();
  for (const [name, text] of buildFiles) {
    const deps = ports.flatMap((port) => readRules(text, port).flatMap((rule) => rule.deps ?? []));
    if (deps.length > 0) open.set(name, new Set(deps));
  }
  for (const variant of [{}, { cgo: "0", tags: "purego" }, { tags: "race" }]) {
    for (const port of [...PLATFORMS, ...ports]) {
      if (open.size === 0) break;
      for (const { ImportPath, Imports = [] } of await goList(root, port, open.keys(), variant)) {
        for (const path of Imports) open.get(ImportPath).delete(`//vendor/${path}`);
        if (open.get(ImportPath).size === 0) open.delete(ImportPath);
      }
    }
  }
  return [...open].flatMap(([name, deps]) =>
    [...deps].map((label) => ({ name, path: label.slice("//vendor/".length) })),
  );
}

test.each([
  ["hard", 30],
  ["large", 1000],
])("the %s corpus", async (corpus, fewestPackages) => {
  const home = scratchFolder();
  const root = join(home, "app");
  await copyCorpus(corpus, root);
  const vendeps = vendepsIn(root, home);
  await vendeps.ok("init");
  const read = (path) => readFileSync(join(root, "vendor", path), "utf8");
  const buildFiles = new Map(
    listFiles(join(root, "vendor"))
      .filter((path) => path.endsWith("/BUILD.bazel"))
      .map((path) => [path.slice(0, -"/BUILD.bazel".length), read(path)]),
  );

  for (const platform of PLATFORMS) {
    const all = await goList(root, platform, ["-deps", "."]);
    const standard = new Set(all.filter((listed) => listed.Standard).map((listed) => listed.ImportPath));
    const vendored = all.filter((listed) => !listed.Standard && !listed.Module.Main);
    expect(vendored.length).toBeGreaterThan(fewestPackages);
    expect(vendored.filter((listed) => listed.Error || !buildFiles.has(listed.ImportPath))).toEqual([]);
    const rulesOf = (listed) => readRules(buildFiles.get(listed.ImportPath), platform);
    expect(vendored.flatMap((listed) => lacking(listed, rulesOf(listed), standard))).toEqual([]);
  }

  expect(await unconfirmed(root, buildFiles)).toEqual([]);

  const texts = [...buildFiles.values()];
  expect(buildifier(texts, "build")).toEqual(texts);

  // With no zip to be had, new BUILD files can only come from the pruned tree.
  await vendeps.ok("cache", "clean");
  vendeps.env.GOPROXY = "off";
  writeFiles(root, { "vendeps.toml": 'tests = false\nrules_go = "rules_go2"\n' });
  await vendeps.ok("sync");
  const regenerated = [...buildFiles.keys()].map((name) => read(`${name}/BUILD.bazel`));
  expect(regenerated).toEqual(texts.map((text) => text.replaceAll("@rules_go/", "@rules_go2/")));
});
