// Doing what a hint says, literally, mends its finding and undoes nobody's work.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { listFiles } from "../support/folders.js";
import { scenario } from "../support/scenario.js";
import { HINT_CASES, MODULES, NOT_FOLLOWED, START } from "../support/scenarios/hint-cases.js";

let initialFiles;

async function started() {
  const w = await scenario({ modules: MODULES, files: initialFiles ?? START });
  if (initialFiles === undefined) await w.ok("init");
  initialFiles ??= w.snapshot();
  return w;
}

async function outputOf(w, line) {
  const { stdout, stderr } = await w.run(...line.split(" "));
  return stdout + stderr;
}

describe.each(Object.entries(HINT_CASES))("%s", (_, cases) => {
  test.each(cases)("$command: $says", async ({ after, command, says, follow = [0], again = command, keeps = {} }) => {
    const w = await started();
    for (const step of after) await step(w);
    const output = await outputOf(w, command);
    expect(output).toMatch(new RegExp(says));
    const hint = output.slice(output.lastIndexOf("\n", output.search(says)) + 1);
    const commands = [...hint.matchAll(/`vendeps ([^`]+)`/g)].map(([, line]) => line.split(" "));
    for (const step of follow) await (typeof step === "number" ? w.ok(...commands[step]) : step(w, hint));
    expect(await outputOf(w, again), hint).not.toMatch(new RegExp(says));
    if (!again.startsWith("check")) await w.ok("check");
    for (const [file, text] of Object.entries(keeps)) expect(w.read(file), hint).toContain(text);
  });
});

test("each source file that names a command has a case, or a reason in NOT_FOLLOWED", () => {
  const commands = listFiles("src/cli/commands").map((file) => file.replace(".ts", ""));
  const mention = new RegExp(`^(?!\\s*(?://|/?\\*)).*\`vendeps (?:${commands.join("|")})\\b`, "m");
  const namesCommand = (file) => mention.test(readFileSync(`src/${file}`, "utf8"));
  const known = [...Object.keys(HINT_CASES), ...Object.values(NOT_FOLLOWED).flat()];
  expect(listFiles("src").filter((file) => namesCommand(file) && !known.includes(file))).toEqual([]);
});
