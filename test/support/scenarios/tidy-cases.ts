import { MIT_LICENSE } from "../modules.js";
import { appFiles, goModText, importing, library } from "./go-project.js";

const goModOf = (requires, options) => goModText("app", requires, options);
const folderModule = (folder, path, sub = "") => ({
  [`${folder}/go.mod`]: `module ${path}\n\ngo 1.22\n`,
  [`${folder}/${sub}lib.go`]: "package lib\n",
  [`${folder}/LICENSE`]: MIT_LICENSE,
});

const LIKE_STANDARD = `module example.com/app

go 1.22

require (
	internal/flags v0.0.0
	text v0.0.0
)

replace internal/flags => ./flags

replace text => ./text
`;

/** What `go mod tidy` and vendeps must both make of a project. `goMod` is its go.mod afterwards. */
export const TIDY_CASES = [
  {
    name: "a replaced module may be named like a folder of the standard library",
    modules: [],
    files: {
      "go.mod": LIKE_STANDARD,
      "main.go": 'package main\n\nimport (\n\t_ "internal/flags"\n\t_ "text/scanner"\n\t_ "text/wrap"\n)\n',
      ...folderModule("flags", "internal/flags"),
      ...folderModule("text", "text", "wrap/"),
    },
    goMod: LIKE_STANDARD,
  },
  {
    name: "an import without a dot that no module has may come with another toolchain",
    modules: [],
    files: { "go.mod": goModOf([]), "main.go": 'package main\n\nimport (\n\t_ "appengine"\n\t_ "crypto/next"\n)\n' },
    goMod: goModOf([]),
  },
  {
    name: "an unused requirement has no say while the others suffice",
    modules: [library("a@v1.0.0"), library("a@v1.1.0"), library("idle@v1.0.0", { requires: ["a@v1.1.0"] })],
    files: appFiles(["a"], ["a@v1.0.0", "gone@v1.0.0", "idle@v1.0.0"]),
    goMod: goModOf(["a@v1.0.0"]),
  },
  {
    name: "a requirement deep in the graph has no say while no module in use asks for it",
    modules: [
      ...["a@v1.0.0", "a@v1.1.0"].map((id) => library(id)),
      library("b@v1.0.0", { requires: ["deep@v1.0.0"], go: "1.15" }),
      library("deep@v1.0.0", { requires: ["a@v1.1.0"] }),
    ],
    files: appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"]),
    goMod: goModOf(["a@v1.0.0", "b@v1.0.0"]),
  },
  {
    name: "what an outgrown version imports still raises others",
    modules: [
      library("a@v1.0.0", { imports: ["c"], requires: ["c@v1.0.0"] }),
      library("a@v1.1.0"),
      library("b@v1.0.0", { requires: ["a@v1.1.0"] }),
      library("b@v1.1.0"),
      library("c@v1.0.0", { requires: ["b@v1.1.0"] }),
    ],
    files: appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"]),
    goMod: goModOf(["a@v1.1.0", "b@v1.1.0"]),
  },
  {
    name: "before Go 1.17, a version that only an outgrown requirement asked for stays",
    modules: [
      library("a@v1.0.0", { imports: ["c"], requires: ["c@v1.1.0"], go: "1.15" }),
      library("a@v1.1.0", { imports: ["c"], requires: ["c@v1.0.0"], go: "1.15" }),
      library("idle@v1.0.0", { requires: ["a@v1.1.0"], go: "1.15" }),
      ...["v1.0.0", "v1.1.0"].map((version) => library(`c@${version}`, { go: "1.15" })),
    ],
    files: appFiles(["a"], ["a@v1.0.0", "idle@v1.0.0"], { go: "1.15" }),
    goMod: goModOf([], {
      go: "1.15",
      rest: "require (\n\texample.com/a v1.1.0\n\texample.com/c v1.1.0 // indirect\n)",
    }),
  },
  {
    name: "the go line keeps what a dropped module demanded",
    modules: [library("a@v1.0.0", { go: "1.15" }), library("idle@v1.0.0", { go: "1.21" })],
    files: appFiles(["a"], ["a@v1.0.0", "idle@v1.0.0"], { go: "1.15" }),
    goMod: goModOf(["a@v1.0.0"], { go: "1.21" }),
  },
  ...["go1.22.3", "default", "go1.20.1"].map((toolchain) => ({
    name: `go 1.22.3 does without toolchain ${toolchain}`,
    modules: [],
    files: appFiles([], [], { go: "1.22.3", rest: `toolchain ${toolchain}` }),
    goMod: goModOf([], { go: "1.22.3" }),
  })),
  {
    name: "queries become versions",
    modules: [
      ...["a@v1.2.0", "a@v1.2.5", "a@v1.3.0", "b@v1.0.0", "b@v1.4.0", "c@v1.0.0"].map((id) => library(id)),
      library("c@v1.0.1-0.20210101000000-cccccccccccc", { listed: false, aliases: ["next"] }),
    ],
    files: appFiles(["a", "b", "c"], ["a@v1.2", "b@latest", "c@next"], { rest: "exclude example.com/b <v1.4.0" }),
    goMod: goModOf(["a@v1.2.5", "b@v1.4.0", "c@v1.0.1-0.20210101000000-cccccccccccc"], {
      rest: "exclude example.com/b v1.0.0",
    }),
  },
  {
    name: "a tool's module is indirect, and repeated lines go",
    modules: [library("gen@v1.0.0", { imports: null, files: { "cmd/main.go": importing("main") } })],
    files: appFiles([], [], { go: "1.24", rest: "tool (\n\texample.com/gen/cmd\n\texample.com/gen/cmd\n)" }),
    goMod: goModOf([], { go: "1.24", rest: "tool example.com/gen/cmd\n\nrequire example.com/gen v1.0.0 // indirect" }),
  },
  {
    name: "blocks are sorted, and a mixed one is split",
    modules: [
      library("a@v1.0.0", { imports: ["b"], requires: ["b@v1.0.0"] }),
      library("b@v1.0.0"),
      library("c@v1.0.0"),
    ],
    files: appFiles(["a", "c"], [], {
      rest: `require (
	example.com/c v1.0.0
	example.com/b v1.0.0 // indirect
	example.com/a v1.0.0
)

exclude (
	example.com/c v1.10.0
	// It leaks.
	example.com/c v1.9.0
)`,
    }),
    goMod: goModOf(["a@v1.0.0", "c@v1.0.0", "b@v1.0.0?"], {
      rest: "exclude (\n\t// It leaks.\n\texample.com/c v1.9.0\n\texample.com/c v1.10.0\n)",
    }),
  },
  {
    name: "a replaced module below the main module's path gets a requirement",
    modules: [],
    files: {
      ...appFiles(["app/api"], [], { rest: "replace example.com/app/api => ./api" }),
      ...folderModule("api", "example.com/app/api"),
    },
    goMod: goModOf([], {
      rest: "replace example.com/app/api => ./api\n\nrequire example.com/app/api v0.0.0-00010101000000-000000000000",
    }),
  },
];
