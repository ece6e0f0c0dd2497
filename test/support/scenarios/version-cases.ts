import { library } from "./go-project.js";

const NO_GO_MOD = { files: { "go.mod": null } };
const PSEUDO = "v1.0.1-0.20210101000000-aaaaaaaaaaaa";
const COMMITS = ["v0.0.0-20200101000000-aaaaaaaaaaaa", "v0.0.0-20210101000000-bbbbbbbbbbbb"];
const tags = (...versions) => versions.map((version) => library(`a@${version}`));
const commit = (version, time, ...aliases) => library(`a@${version}`, { listed: false, time, aliases });

/**
 * Choices of version that vendeps and `go get` must make alike. The app imports the modules in `from`, and then module
 * a is updated, to `query` if there is one. `to` is every version afterwards.
 */
export const VERSION_CASES = [
  {
    name: "the highest release beats a higher prerelease",
    modules: tags("v1.0.0", "v1.10.0", "v1.9.0", "v1.11.0-rc.1"),
    from: ["a@v1.0.0"],
    to: ["a@v1.10.0"],
  },
  {
    name: "an ancient +incompatible tag is not offered to a proper module",
    modules: [...tags("v0.1.0", "v0.2.0"), library("a@v11.0.0+incompatible", NO_GO_MOD)],
    from: ["a@v0.1.0"],
    to: ["a@v0.2.0"],
  },
  {
    name: "a module without go.mod does move to an +incompatible tag",
    modules: ["v1.0.0", "v2.0.0+incompatible"].map((version) => library(`a@${version}`, NO_GO_MOD)),
    from: ["a@v1.0.0"],
    to: ["a@v2.0.0+incompatible"],
  },
  {
    name: "an +incompatible version goes on to the next",
    modules: [...tags("v1.0.0"), ...["v2.0.0", "v3.0.0"].map((tag) => library(`a@${tag}+incompatible`, NO_GO_MOD))],
    from: ["a@v2.0.0+incompatible"],
    to: ["a@v3.0.0+incompatible"],
  },
  {
    name: "retracted versions are skipped, and so is a release that retracts itself",
    modules: [...tags("v1.0.0", "v1.1.0", "v1.2.0"), library("a@v1.2.1", { rest: "retract [v1.2.0, v1.2.1]" })],
    from: ["a@v1.0.0"],
    to: ["a@v1.1.0"],
  },
  {
    name: "an excluded version is skipped",
    modules: tags("v1.0.0", "v1.1.0", "v1.2.0"),
    rest: "exclude example.com/a v1.2.0",
    from: ["a@v1.0.0"],
    to: ["a@v1.1.0"],
  },
  {
    name: "a pseudo-version newer than the last tag stays",
    modules: [library("a@v1.0.0", { aliases: ["latest"] }), commit(PSEUDO, "2021-01-01T00:00:00Z")],
    from: [`a@${PSEUDO}`],
    to: [`a@${PSEUDO}`],
  },
  {
    name: "a pseudo-version stays when the higher tag is on an older commit",
    modules: [...tags("v1.0.0", "v1.1.0"), commit(PSEUDO, "2021-01-01T00:00:00Z")],
    from: [`a@${PSEUDO}`],
    to: [`a@${PSEUDO}`],
  },
  {
    name: "a pseudo-version moves to a later tag",
    modules: [library("a@v1.1.0", { time: "2022-01-01T00:00:00Z" }), commit(PSEUDO, "2021-01-01T00:00:00Z")],
    from: [`a@${PSEUDO}`],
    to: ["a@v1.1.0"],
  },
  {
    name: "a prerelease newer than the last release never goes down to it",
    modules: tags("v1.0.0", "v1.1.0-RC1", "v1.1.0-RC3"),
    from: ["a@v1.1.0-RC1"],
    to: ["a@v1.1.0-RC3"],
  },
  {
    name: "an untagged module moves by @latest",
    modules: [commit(COMMITS[0], "2020-01-01T00:00:00Z"), commit(COMMITS[1], "2021-01-01T00:00:00Z", "latest")],
    from: [`a@${COMMITS[0]}`],
    to: [`a@${COMMITS[1]}`],
  },
  {
    name: "newer siblings and new modules move in the same step, no further than required",
    modules: [
      library("a@v1.0.0"),
      library("a@v1.1.0", { imports: ["b", "c"], requires: ["b@v1.1.0", "c@v1.0.0"], go: "1.23.0" }),
      ...["b@v1.0.0", "b@v1.1.0", "b@v1.2.0", "c@v1.0.0", "c@v1.5.0"].map((id) => library(id)),
    ],
    from: ["a@v1.0.0", "b@v1.0.0"],
    to: ["a@v1.1.0", "b@v1.1.0", "c@v1.0.0"],
  },
  {
    name: "what an old go.mod's requirements require counts too",
    modules: [
      library("a@v1.0.0"),
      library("a@v1.1.0", { requires: ["x@v1.0.0"], go: "1.12" }),
      library("x@v1.0.0", { requires: ["b@v1.1.0"] }),
      ...["b@v1.0.0", "b@v1.1.0"].map((id) => library(id)),
    ],
    from: ["a@v1.0.0", "b@v1.0.0"],
    to: ["a@v1.1.0", "b@v1.1.0"],
  },
  {
    name: "what a pruned go.mod's requirements require does not",
    modules: [
      library("a@v1.0.0"),
      library("a@v1.1.0", { requires: ["x@v1.0.0"] }),
      library("x@v1.0.0", { requires: ["b@v1.1.0"] }),
      ...["b@v1.0.0", "b@v1.1.0"].map((id) => library(id)),
    ],
    from: ["a@v1.0.0", "b@v1.0.0"],
    to: ["a@v1.1.0", "b@v1.0.0"],
  },
  {
    name: "going down takes along what requires more",
    modules: [
      ...tags("v1.0.0", "v1.1.0"),
      library("b@v1.0.0"),
      library("b@v1.1.0", { requires: ["a@v1.0.0"] }),
      ...["b@v1.2.0", "b@v1.3.0"].map((id) => library(id, { requires: ["a@v1.1.0"] })),
    ],
    from: ["a@v1.1.0", "b@v1.3.0"],
    query: "v1.0.0",
    to: ["a@v1.0.0", "b@v1.1.0"],
  },
  {
    name: "going down lowers the module that loads a conflict, though the named one requires the same",
    modules: [
      library("a@v1.0.0", { requires: ["x@v1.0.0"] }),
      library("a@v1.1.0"),
      library("b@v1.0.0"),
      library("b@v1.1.0", { requires: ["x@v1.0.0"], go: "1.12" }),
      library("x@v1.0.0", { requires: ["a@v1.1.0"] }),
    ],
    from: ["a@v1.1.0", "b@v1.1.0"],
    query: "v1.0.0",
    to: ["a@v1.0.0", "b@v1.0.0"],
  },
  {
    name: "a module with no version low enough comes back at its latest, if that fits",
    modules: [...tags("v1.0.0", "v1.1.0"), library("b@v1.0.0", { requires: ["a@v1.1.0"] }), library("b@v1.1.0")],
    from: ["a@v1.1.0", "b@v1.0.0"],
    query: "v1.0.0",
    to: ["a@v1.0.0", "b@v1.1.0"],
  },
  {
    name: "going down lowers what brings a dropped module back too high",
    modules: [
      library("a@v1.0.0", { requires: ["b@v1.0.0", "c@v1.0.0"] }),
      library("a@v1.1.0"),
      ...["b@v1.0.0", "c@v1.0.0", "d@v1.0.0"].map((id) => library(id)),
      library("b@v1.1.0", { requires: ["a@v1.1.0", "c@v1.1.0"], rest: "retract v1.0.0" }),
      library("c@v1.1.0", { requires: ["a@v1.1.0"], rest: "retract v1.0.0" }),
      library("d@v1.1.0", { requires: ["b@v1.1.0"] }),
    ],
    from: ["a@v1.1.0", "b@v1.1.0", "c@v1.1.0", "d@v1.1.0"],
    query: "v1.0.0",
    to: ["a@v1.0.0", "b@v1.0.0", "c@v1.0.0", "d@v1.0.0"],
  },
  ...[
    ["patch", "v1.1.2"],
    ["v1.2", "v1.2.1"],
    ["v1", "v1.3.0"],
    ["<v1.2.1", "v1.2.0"],
    [">v1.1.2", "v1.2.0"],
    ["main", PSEUDO],
    ["aaaaaaa", PSEUDO],
  ].map(([query, version]) => ({
    name: `@${query} is ${version}`,
    modules: [
      ...tags("v1.1.0", "v1.1.2", "v1.2.0", "v1.2.1", "v1.3.0"),
      commit(PSEUDO, "2021-01-01T00:00:00Z", "main", "aaaaaaa"),
    ],
    from: ["a@v1.1.0"],
    query,
    to: [`a@${version}`],
  })),
];
