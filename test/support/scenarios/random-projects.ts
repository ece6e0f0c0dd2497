// Random module graphs, and projects over them whose go.mod files are seldom tidy.
import fc from "fast-check";
import { MIT_LICENSE } from "../modules.js";
import { appFiles, full, goModText, importing, library } from "./go-project.js";

const NAMES = ["m0", "m1", "m2", "m3", "m4", "m5"];
const VERSIONS = ["v1.0.0", "v1.1.0", "v1.2.0"];

const name = fc.constantFrom(...NAMES);
const version = fc.constantFrom(...VERSIONS);
const byName = (item, lengths) => fc.uniqueArray(item, { ...lengths, selector: (one) => one.name });

/** A module imports only later ones, but may require any, so requirements form cycles. */
function release(index) {
  const use = fc.constantFrom("", "", "", "", "require", "import", "import", "test", "tagged");
  return fc
    .record({
      edges: fc.tuple(...NAMES.map((other) => fc.record({ other: fc.constant(other), use, version }))),
      go: fc.constantFrom("1.12", "1.16", "1.17", "1.18", "1.20", "1.20", "1.20", "1.21"),
      retracted: fc.constantFrom("", "", "", "v1.1.0", "v1.2.0", "[v1.1.0, v1.2.0]"),
    })
    .map(({ edges, go, retracted }) => {
      const having = (wanted) => edges.filter(({ use }, at) => at > index && use === wanted).map(({ other }) => other);
      const required = edges.filter(({ use }, at) => (at > index ? use : at < index && use === "require"));
      return {
        imports: having("import"),
        requires: required.map(({ other, version }) => `${other}@${version}`),
        go,
        rest: retracted && `retract ${retracted}`,
        files: {
          "lib_test.go": importing("lib", ...having("test")),
          "tagged.go": `//go:build custom\n\n${importing("lib", ...having("tagged"))}`,
        },
      };
    });
}

/** A main module may import what it does not require, require what it does not import, and exclude either. */
const mainModule = fc.record({
  uses: byName(fc.record({ name, version, role: fc.constantFrom("both", "both", "both", "import", "require") }), {
    minLength: 2,
    maxLength: 4,
  }),
  go: fc.constantFrom("1.13", "1.16", "1.16", "1.17", "1.18", "1.22", "1.22"),
});

const replacement = fc.record({
  name,
  from: fc.constantFrom("", ...VERSIONS),
  to: fc.constantFrom("version", "fork", "folder"),
  version,
});

const draw = fc.record({
  releases: fc.tuple(...NAMES.map((_, index) => fc.tuple(...VERSIONS.map(() => release(index))))),
  mains: fc.tuple(mainModule, mainModule, mainModule),
  replacements: byName(replacement, { maxLength: 2 }),
  exclusions: byName(fc.record({ name, version }), { maxLength: 2 }),
  wanted: version,
});

/** What replacements need beside the ordinary modules, and their lines for a go.mod in the folder `base`. */
function replacementsOf({ releases, replacements }) {
  const modules = [];
  const files = {};
  const lines = replacements.map(({ name, from, to, version }) => {
    const content = releases[NAMES.indexOf(name)][VERSIONS.indexOf(version)];
    const own = { ...content.files, "go.mod": goModText(name, content.requires, { go: content.go }) };
    if (to === "fork") modules.push(library(`fork${name}@${version}`, { ...content, files: own }));
    const sources = { ...own, "lib.go": importing("lib", ...content.imports), LICENSE: MIT_LICENSE };
    for (const [file, text] of to === "folder" ? Object.entries(sources) : []) files[`local/${name}/${file}`] = text;
    const target = (base) =>
      to === "folder" ? `${base}/local/${name}` : `${full(to === "fork" ? `fork${name}` : name)} ${version}`;
    return (base) => `replace ${full(name)}${from && ` ${from}`} => ${target(base)}`;
  });
  return { modules, files, lines };
}

function projectOf(drawn, folders) {
  const replaced = replacementsOf(drawn);
  const exclusions = drawn.exclusions.map(({ name, version }) => `exclude ${full(name)} ${version}`);
  const files = { ...replaced.files };
  const imports = folders.map((folder, index) => {
    const { uses, go } = drawn.mains[index];
    const having = (lacking) => uses.filter(({ role }) => role !== lacking).sort((a, b) => (a.name < b.name ? -1 : 1));
    const requires = having("import").map(({ name, version }) => `${name}@${version}`);
    const imported = having("require").map(({ name }) => name);
    const rest = [...exclusions, ...replaced.lines.map((line) => line(folder ? ".." : "."))].join("\n\n");
    files[`${folder}go.mod`] = goModText(`app${folder.replace("/", "")}`, requires, { go, rest });
    files[`${folder}main.go`] = appFiles(imported)["main.go"];
    return imported;
  });
  const ordinary = NAMES.flatMap((name, at) =>
    VERSIONS.map((tag, of) => library(`${name}@${tag}`, drawn.releases[at][of])),
  );
  // `update` moves a replaced module's fork, where `go get` leaves the replacement.
  const movable = imports[0].find((name) => !drawn.replacements.some((line) => line.name === name));
  return {
    modules: [...ordinary, ...replaced.modules],
    files,
    folders,
    imports: imports[0],
    movable,
    wanted: drawn.wanted,
  };
}

/** Projects with a go.mod in each of `folders`, which are "" or end in a slash. */
export function randomProjects(folders, seed, numRuns) {
  return fc.sample(draw, { seed, numRuns, unbiased: true }).map((drawn) => projectOf(drawn, folders));
}
