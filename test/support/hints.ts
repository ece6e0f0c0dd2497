// Follows hints, for test/cli/hints.test.ts and test/real/hints.test.ts, and holds them to leaving none out.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { MARK, markedProgram, SITES } from "./hint-sites.js";
import { scenario } from "./scenario.js";
import { MODULES, START } from "./scenarios/hint-steps.js";

/** Quoted commands that ask nothing of the user, by file. */
const NOT_HINTS = [
  // Comments in a new vendeps.toml.
  ["manifest/settings/initial.ts", "vendeps config"],
  ["manifest/settings/initial.ts", "vendeps check"],
  ["manifest/settings/initial.ts", "vendeps licenses --accept"],
  // These say what has happened, or what a command cannot do.
  ["execute/transaction/access.ts", "vendeps ${"],
  ["execute/module-changes.ts", "vendeps patch"],
  ["plan/foreign-files.ts", "go mod vendor"],
  ["migrate/module-file.ts", "bazel mod tidy"],
  // The name of a field, and a manual that an error cites.
  ["bazel/analyze/named-files.ts", "${"],
  ["fetch/auth/programs.ts", "go help goauth"],
];

const names = (site) => (entry) => site.file === entry[0] && site.command === entry[1];
const HINTS = SITES.filter((site) => !NOT_HINTS.some(names(site)));

/** Whether it takes more than Node to get to that hint or to follow it. `diff` asks git for the earlier tree. */
function needsTools({ file, line }) {
  const isOthers = (site) => site.file === file && site.line === line && /^(?!vendeps )[a-z]/.test(site.command);
  return file.startsWith("review/") || HINTS.some(isOthers);
}

const wordsOf = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'(.*)'$/, "$1"));

/** Makes `w` run the marked program, in this process. */
function inProcess(w, { runCli, processHost }) {
  w.run = async (...args) => {
    const output = { stdout: "", stderr: "", marked: "" };
    const stream = (name) => ({
      columns: () => undefined,
      write(text) {
        output[name] += text.replace(MARK, "");
        output.marked += text;
      },
    });
    const env = { ...w.env };
    const code = await runCli({
      args,
      env,
      stdout: stream("stdout"),
      stderr: stream("stderr"),
      version: "0.0.0",
      workerScript: join(process.env.VENDEPS_TEST_BUILD, "worker.cjs"),
      workingFolder: () => w.root,
      host: (report) => ({ ...processHost({ env, report, signal: new AbortController().signal }), home: w.home }),
    });
    return { code, ...output };
  };
  w.ok = async (...args) => {
    const result = await w.run(...args);
    expect(result.code, `vendeps ${args.join(" ")}\n${result.marked}`).toBe(0);
    return result;
  };
  return w;
}

/** From the line that has `says` to the end of the next hint. */
function hintAfter(says, output) {
  const lines = output.split("\n");
  const rest = lines.slice(lines.findIndex((line) => says.test(line.replace(MARK, "")))).join("\n");
  return /^.*?\n( +)hint: [^\n]*(?:\n\1 {6}[^\n]*)*/s.exec(rest)?.[0] ?? rest;
}

/**
 * Defines a test for each case, and a last one which fails if a hint was not followed.
 *
 * Cases are listed by the source file that holds the hint. `after` leads up to `command`, which prints `says`. `follow`
 * has the steps of the hint: a number runs the nth command in it, and a function does what it leaves to the user.
 * Afterwards `again`, or else `command`, must not fail or print `says`, and `check` must pass unless the hint was to
 * bring back an `unsynced` tree. `keeps` is somebody's work, by file.
 */
export function followHints(casesByFile, { withTools = false, prepare = () => {} } = {}) {
  const followed = new Set();
  let program;
  let initialFiles;
  beforeAll(async () => {
    program = await markedProgram(withTools ? "real-hints" : "hints");
  });

  async function started() {
    const w = inProcess(await scenario({ modules: MODULES, files: initialFiles ?? START }), program);
    if (initialFiles === undefined) await w.ok("init");
    initialFiles ??= w.snapshot();
    await prepare(w);
    return w;
  }

  describe.each(Object.entries(casesByFile))("%s", (file, cases) => {
    test.each(cases)("$command: $says", async (one) => {
      const { after = [], command, follow = [0], again = command, keeps = {}, unsynced = false } = one;
      const says = new RegExp(one.says);
      const w = await started();
      for (const step of after) await step(w);
      const { marked } = await w.run(...wordsOf(command));
      expect(marked.replace(MARK, "")).toMatch(says);

      const text = hintAfter(says, marked);
      const commands = [...text.matchAll(new RegExp(`${MARK.source}\`([^\`]+)\``, "g"))]
        .map(([, index, line]) => ({ site: SITES[index], line }))
        .filter(({ site }) => HINTS.includes(site));
      const ran = [];
      const hint = {
        text: text.replace(MARK, ""),
        /** Gives the nth command to a step that is about to run it. */
        take(index) {
          expect(commands[index], text).toBeDefined();
          ran.push(commands[index].site);
          return commands[index].line;
        },
        run(line) {
          const [name, ...args] = wordsOf(line);
          return name === "vendeps" ? w.ok(...args) : w.shell(line);
        },
      };
      for (const step of follow) await (typeof step === "number" ? hint.run(hint.take(step)) : step(w, hint));

      const afterwards = await w.run(...wordsOf(again));
      expect(afterwards.stdout + afterwards.stderr, text).not.toMatch(says);
      expect(afterwards.code, afterwards.stderr).not.toBe(2);
      if (!unsynced) await w.ok("check");
      for (const [path, kept] of Object.entries(keeps)) expect(w.read(path), text).toContain(kept);
      expect(
        ran.map((site) => site.file),
        text,
      ).toContain(file);
      for (const site of ran) followed.add(site);
    });
  });

  test("the cases above have run each command that a hint names", () => {
    const left = HINTS.filter((site) => needsTools(site) === withTools && !followed.has(site));
    expect(left.map(({ file, line, command }) => `src/${file}:${line}: ${command}`)).toEqual([]);
  });

  test("each entry of NOT_HINTS names one command of the source", () => {
    expect(NOT_HINTS.filter((entry) => SITES.filter((site) => names(site)(entry)).length !== 1)).toEqual([]);
  });
}
