// The hints that name go, git or diff, or that only come up in a repository, followed with the real programs.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";
import { followHints } from "../support/hints.js";
import { appFiles, goModText, importing, library } from "../support/scenarios/go-project.js";
import {
  A_FILE,
  A_VERSION,
  append,
  edit,
  editA,
  filled,
  fresh,
  inConflict,
  KEEPS_BUMP,
  KEEPS_EDIT,
  onGazelle,
  patchA,
  remove,
  run,
  START,
  serving,
  use,
  write,
} from "../support/scenarios/hint-steps.js";
import { GIT_ENV } from "./support/git.js";

function prepare(w) {
  Object.assign(w.env, GIT_ENV, { GOENV: join(w.home, "go.env"), GOFLAGS: "-modcacherw", GOTOOLCHAIN: "local" });
  w.shell = (line) => promisify(execFile)("sh", ["-c", line], { cwd: w.root, env: w.env });
}

const shell = (line) => (w) => w.shell(line);
const commit = shell("git add --all && git commit --quiet --message Change");
const inRepository = [shell("git init --quiet --initial-branch main"), commit];
const inFolder = (folder, files) =>
  write(Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text])));
const withoutRootModule = [...fresh, remove("go.mod"), remove("go.sum"), remove("main.go")];
const member = (name, imports, requires) => ({ ...appFiles(imports), "go.mod": goModText(name, requires) });

const PATCH_FILE = "patches/example.com_a.patch";
const malformed = {
  after: [...inRepository, ...patchA, edit(PATCH_FILE, /^@@.*/m, "@@ -1,9 +1,9 @@")],
  command: "sync",
  says: "the patch is malformed",
  keeps: KEEPS_EDIT,
};
const intoPatch = (line) => `(cd vendor/example.com/a && ${line}) > ${PATCH_FILE}`;
/** diff exits with 1 when the files differ. */
const byDiff = (diff) => intoPatch(`git show HEAD:./lib.go | ${diff} - lib.go; [ $? = 1 ]`);

const LONG_NAMES = Array.from({ length: 130 }, (_, index) => `${"long".repeat(50)}${index}`);

followHints(
  {
    "cli/commands/tidy.ts": [
      {
        after: [
          ...inRepository,
          shell("git switch --quiet --create topic"),
          run("update example.com/a@v1.1.0"),
          commit,
          shell("git switch --quiet main"),
          run("update example.com/a@v1.2.0"),
          commit,
          shell("! git merge topic"),
        ],
        command: "tidy",
        says: "marks the merge as resolved",
        follow: [0, shell("git commit --no-edit")],
        keeps: { [A_FILE]: "v1.2.0" },
      },
    ],
    "execute/git-ignored.ts": [
      {
        after: [write({ ".gitignore": "extra/\n" }), ...inRepository, use("a/extra")],
        command: "tidy",
        says: "git ignores",
        follow: [
          filled(0, /$/, " vendor"),
          commit,
          shell("git clone --quiet . ../clone"),
          filled(1, /$/, " -C ../clone"),
          remove("vendor"),
        ],
      },
    ],
    "inspect/licenses/sbom.ts": [
      {
        after: [...inRepository, (w) => Object.assign(w.env, { SOURCE_DATE_EPOCH: "today" })],
        command: "licenses --format spdx",
        says: "not a time",
        follow: [
          async (w, hint) => Object.assign(w.env, { SOURCE_DATE_EPOCH: (await hint.run(hint.take(0))).stdout.trim() }),
        ],
      },
    ],
    "patch/patch-file.ts": [
      { ...malformed, follow: [filled(0, /.*/, intoPatch("$& lib.go"))] },
      { ...malformed, follow: [filled(1, /.*/, byDiff("$&"))] },
      {
        ...malformed,
        follow: [edit("deps.bzl", /patches = \[.*?\],/s, ""), 2, editA, filled(3, "MODULE", "example.com/a")],
      },
    ],
    "patch/sections.ts": [
      {
        ...malformed,
        after: [...inRepository, ...patchA, shell(byDiff("diff -c"))],
        says: "is a context diff",
        follow: [filled(0, /.*/, byDiff("$&"))],
      },
    ],
    "resolve/gomod/edits.ts": [
      {
        after: [
          write({ "go.work": "go 1.22\n\nuse (\n\t.\n\t../other\n)\n" }),
          inFolder("../other", member("other", ["c"], ["c@v1.0.0", "fork@v1.0.0"])),
          inFolder("../other", { "more.go": importing("main", "fork") }),
          shell("go -C ../other mod tidy"),
          run("tidy"),
        ],
        command: "update example.com/fork",
        says: "lies outside the workspace",
        follow: [filled(0, /.*/, "cd ../other && $& example.com/fork@v1.1.0"), 1],
        keeps: { "deps.bzl": "v1.1.0" },
      },
    ],
    "resolve/gomod/requirements.ts": [
      {
        after: [
          use("tested"),
          append("go.mod", "require example.com/tested v1.0.0\n"),
          (w) => {
            w.proxy.intercept = (request, response) => request.url.includes("/c/") && response.writeHead(404).end();
          },
        ],
        command: "tidy",
        says: "may not be tidy",
        follow: [
          (w) => {
            w.proxy.intercept = undefined;
          },
          0,
          run("check"),
        ],
        keeps: { "go.sum": "example.com/c v1.0.0 h1:" },
      },
    ],
    "resolve/init.ts": [
      {
        after: [...withoutRootModule, inFolder("one", START)],
        command: "init",
        says: "are not used",
        follow: [0, 1],
        again: "migrate",
        keeps: { [A_FILE]: "v1.0.0", "one/go.mod": "a v1.0.0" },
      },
    ],
    "migrate/project-settings.ts": [
      {
        after: [
          ...withoutRootModule,
          inFolder("one", member("one", ["a"], ["a@v1.0.0"])),
          inFolder("two", member("two", ["b"], ["b@v1.0.0"])),
          onGazelle('go_deps.from_file(go_mod = "//two:go.mod")'),
          edit("MODULE.bazel", "//:go.mod", "//one:go.mod"),
        ],
        command: "migrate",
        says: "is a second Go project",
        follow: [
          0,
          edit("vendeps.toml", /^go_mod = .*/m, 'go_mod = "go.work"'),
          edit("MODULE.bazel", /.*\/\/two.*\n/, ""),
        ],
        keeps: { [A_FILE]: "v1.0.0", "vendor/modules.txt": "example.com/b v1.0.0" },
      },
      {
        after: [...fresh, onGazelle('go_deps.config(go_env = {"GONOSUMDB": "example.com,*.test"})')],
        command: "migrate",
        says: "from Go's environment",
      },
      {
        after: [
          ...fresh,
          onGazelle('go_deps.config(go_env = {"GONOSUMDB": "example.com"})'),
          (w) => Object.assign(w.env, { GONOSUMDB: "other.test" }),
        ],
        command: "migrate",
        says: "from Go's environment",
        follow: [0, (w, hint) => delete w.env[/unset (\w+)/.exec(hint.text)[1]]],
      },
    ],
    "review/review.ts": [
      {
        after: [...inRepository, edit("deps.bzl", A_VERSION, '$1"v1.1.0",')],
        command: "diff",
        says: "has another version",
        keeps: KEEPS_BUMP,
      },
      {
        after: [...inRepository, edit("deps.bzl", A_VERSION, '$1"v1.1.0",'), commit],
        command: "diff HEAD~..HEAD",
        follow: [0, commit],
        says: "has another version",
        keeps: KEEPS_BUMP,
      },
    ],
    "review/vendored-tree.ts": [
      {
        after: [...inRepository, inConflict("vendor/manifest.bzl", /^format.*\n/m)],
        command: "diff",
        says: "cannot be read on disk",
      },
    ],
    "review/markdown-report.ts": [
      {
        after: [
          ...inRepository,
          serving(...LONG_NAMES.map((name) => library(`${name}@v1.0.0`))),
          write({ "more.go": importing("main", ...LONG_NAMES) }),
          run("tidy"),
          commit,
        ],
        command: "diff HEAD~ --format markdown",
        says: "more lines do not fit",
        follow: [
          async (_, hint) => {
            const { stdout } = await hint.run(hint.take(0));
            expect(LONG_NAMES.filter((name) => !stdout.includes(`${name} `)).length).toBe(0);
          },
        ],
        again: "diff HEAD~",
      },
    ],
  },
  { withTools: true, prepare },
);
