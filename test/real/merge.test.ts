// A team with real git and go. Two branches make random changes, git merges or rebases them, and `vendeps tidy` has to
// finish the job.
import { execFileSync, spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareVersions } from "../../src/go/version.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { cliIn } from "../support/cli.js";
import { scratchFolder, snapshot, writeFiles } from "../support/folders.js";
import { appFiles, full, importing, initialized, library } from "../support/scenarios/go-project.js";
import { GIT_ENV, gitIn } from "./support/git.js";

const SEED = Number(process.env.VENDEPS_MERGE_SEED ?? 15);
const RUNS = Number(process.env.VENDEPS_MERGE_RUNS ?? 12);

const NAMES = ["a", "b", "c", "d", "e"];
const VERSIONS = ["v1.0.0", "v1.1.0", "v1.2.0", "v1.3.0"];
const AT_START = ["a", "c", "d"];
/** The line that each branch patches. Every version changes lines nearby, so that a patch has to be merged. */
const PATCHED_LINE = { main: 4, left: 14, right: 24 };

const source = (version) =>
  `package lib\n\n${Array.from({ length: 30 }, (_, n) => `var V${n} = "${n % 10 === 2 || n % 10 === 6 ? version : ""}"\n`).join("")}`;

const MODULES = [
  ...NAMES.flatMap((name) =>
    VERSIONS.map((version) =>
      library(`${name}@${version}`, {
        imports: ["shared"],
        requires: ["shared@v1.0.0"],
        files: { "v.go": source(version) },
      }),
    ),
  ),
  library("shared@v1.0.0"),
];

const change = fc.record({
  action: fc.constantFrom("toggle", "toggle", "bump", "bump", "patch", "patch", "hold", "comment"),
  name: fc.constantFrom(...NAMES),
  version: fc.constantFrom(...VERSIONS),
});
const branch = fc.uniqueArray(change, { minLength: 3, maxLength: 4, selector: ({ action, name }) => action + name });
const story = fc.record({
  left: branch,
  right: branch,
  style: fc.constantFrom("merge", "diff3", "zdiff3"),
  command: fc.constantFrom("merge", "rebase"),
  hasGit: fc.boolean(),
});

const entries = ({ root }) => new Map(loadWorkspace(root).modules.map((module) => [module.name, module]));
const useFile = (name) => `use_${name}.go`;
const vendored = (name) => `vendor/${full(name)}/v.go`;
const mark = (side, name) => `${side} was at ${name}`;

/** A change to a module that the branch lacks adds it. */
async function apply(project, side, { action, name, version }) {
  const editEntry = (text) => {
    const field = new RegExp(`name = "${full(name)}",\n.*version.*\n.*sum.*\n`);
    project.write({ "deps.bzl": project.read("deps.bzl").replace(field, `$&        ${text}\n`) });
  };
  if (!project.exists(useFile(name))) {
    if (AT_START.includes(name)) return;
    project.write({ [useFile(name)]: importing("main", name) });
    await project.ok("add", `${full(name)}@${version}`);
  } else if (action === "toggle") {
    project.remove(useFile(name));
    await project.ok("tidy");
  } else if (action === "bump") {
    await project.ok("update", `${full(name)}@${version}`);
  } else if (action === "patch") {
    const line = `var V${PATCHED_LINE[side]} = `;
    project.write({ [vendored(name)]: project.read(vendored(name)).replace(`${line}""`, `${line}"${side}"`) });
    await project.ok("patch", full(name));
  } else {
    editEntry(action === "hold" ? "hold = True," : `# ${mark(side, name)}`);
  }
}

/** What a branch has made of each module. */
function stateOf(project, side) {
  const listed = entries(project);
  const stateOfModule = (name) => ({
    ...listed.get(full(name)),
    isPatched: project.read(vendored(name)).includes(`"${side}"`),
    hasComment: project.read("deps.bzl").includes(mark(side, name)),
    side,
  });
  return new Map(NAMES.filter((name) => listed.has(full(name))).map((name) => [name, stateOfModule(name)]));
}

function expectedVersion(base, sides) {
  const holding = sides.filter(({ hold }) => hold);
  if (holding.length === 1) return holding[0].version;
  const moved = sides.map(({ version }) => version).filter((version) => version !== base?.version);
  return moved.sort(compareVersions).at(-1) ?? base.version;
}

test.each(fc.sample(story, { seed: SEED, numRuns: RUNS }).map((one, index) => ({ ...one, index })))(
  "story $index: tidy finishes a $command in the $style style, and nothing is lost",
  async ({ left, right, style, command, hasGit }) => {
    const uses = Object.fromEntries(AT_START.map((name) => [useFile(name), importing("main", name)]));
    const requires = [...AT_START.map((name) => `${name}@v1.1.0`), "shared@v1.0.0?"];
    const project = await initialized(MODULES, { ...appFiles(["shared"], requires), ...uses });
    const git = gitIn(project.root);
    const commit = () => {
      git("add", "--all");
      git("commit", "--quiet", "--allow-empty", "--message", "Change");
    };
    await apply(project, "main", { action: "patch", name: "c" });
    git("init", "--quiet", "--initial-branch=main");
    commit();
    const base = stateOf(project, "main");
    const states = [];
    for (const [side, changes] of Object.entries({ left, right })) {
      git("switch", "--quiet", "--create", side, "main");
      for (const one of changes) await apply(project, side, one);
      commit();
      states.push(stateOf(project, side));
    }
    const options = { cwd: project.root, env: { PATH: process.env.PATH, ...GIT_ENV } };
    const joined = spawnSync("git", ["-c", `merge.conflictStyle=${style}`, command, "left"], options);
    expect([0, 1], String(joined.stderr)).toContain(joined.status);
    const context = `${JSON.stringify({ left, right, hasGit })}\n${project.read("deps.bzl")}`;

    if (!hasGit) project.env.PATH = "";
    const tidied = await project.run("tidy");
    expect(tidied.code, tidied.stderr + context).toBe(0);
    await project.ok("check", "--strict");
    await project.ok("verify");
    expect(Object.values(project.snapshot()).filter((text) => /^<{7}/m.test(text))).toEqual([]);

    const merged = entries(project);
    for (const name of NAMES) {
      expect(merged.has(full(name)), name + context).toBe(project.exists(useFile(name)));
      const module = merged.get(full(name));
      const sides = states.flatMap((state) => state.get(name) ?? []);
      if (module === undefined) continue;
      // Without a base, a version that one side lowered looks like one that the other raised.
      const allowed = [expectedVersion(base.get(name), sides)];
      if (!hasGit && style === "merge" && !module.hold) allowed.push(expectedVersion(undefined, sides));
      expect(allowed, name + context).toContain(module.version);
      expect(module.hold, name + context).toBe(sides.some(({ hold }) => hold));
      for (const { side, isPatched, hasComment } of [...sides, base.get(name) ?? {}]) {
        if (isPatched) expect(project.read(vendored(name)), context).toContain(`"${side}"`);
        if (hasComment) expect(project.read("deps.bzl"), context).toContain(mark(side, name));
      }
    }
  },
);

test("tidy completes a bot's pull request, and a clone with core.autocrlf agrees with it", async () => {
  const files = { ...appFiles([], ["a@v1.1.0", "shared@v1.0.0?"]), [useFile("a")]: importing("main", "a") };
  const project = await initialized(MODULES, files);
  await apply(project, "main", { action: "patch", name: "a" });
  const proxy = scratchFolder();
  writeFiles(proxy, project.served);
  const env = { ...project.env, GOPROXY: `file://${proxy}`, GOFLAGS: "-modcacherw", GOTOOLCHAIN: "local" };
  for (const version of ["v1.3.0", "v1.0.0"]) {
    for (const line of [`get ${full("a")}@${version}`, "mod tidy", "mod vendor"]) {
      execFileSync("go", line.split(" "), { cwd: project.root, env, stdio: "pipe" });
    }
    const [, command] = /`vendeps ([^`]+)`/.exec((await project.run("check")).stdout);
    await project.ok(...command.split(" "));
    expect(project.read(vendored("a"))).toBe(source(version).replace('V4 = ""', 'V4 = "main"'));
    await project.ok("check", "--strict");
  }

  const git = gitIn(project.root);
  git("init", "--quiet");
  git.commit();
  const clone = cliIn(scratchFolder(), project.env);
  git("clone", "--quiet", "--config", "core.autocrlf=true", ".", clone.root);
  expect(snapshot(clone.root)["patches/example.com_a.patch"]).toContain("\r\n");
  await clone.ok("check", "--strict");
  await clone.ok("sync", "--no-cache");
  expect(snapshot(`${clone.root}/vendor`)).toEqual(project.snapshot("vendor"));
});
