import { describe, expect, onTestFinished, test, vi } from "vitest";
import { failedIn, VendepsError } from "../../src/base/error.js";
import { parseArguments } from "../../src/cli/arguments.js";
import { commandAsRun } from "../../src/cli/command-line.js";
import { processHost } from "../../src/cli/process-host.js";
import { Reporter } from "../../src/cli/reporter.js";
import { runCli } from "../../src/cli/run-cli.js";
import { wrap } from "../../src/cli/wrap.js";
import { licenseText } from "../support/licenses.js";
import { goFile, goModule } from "../support/modules.js";
import { depsBzl, scenario } from "../support/scenario.js";
import { basic, synced } from "../support/scenarios/basic.js";

const occurrences = (text, part) => text.split(part).length - 1;

test.each([50, 80, 200])("help fits %i columns, and starts with the daily commands", async (columns) => {
  const { text } = await parseArguments(["--help"], "0", () => columns);
  expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(Math.min(columns, 100));
  expect(text).toMatch(/\nEvery day:\n {2}sync .*\nSetting up:\n {2}init /s);
});

function onTerminal(columns, style = {}) {
  const screen = { text: "", columns: () => columns, write: (more) => (screen.text += more) };
  return { screen, reporter: new Reporter(screen, screen, style) };
}

test("a table that does not fit gives way to its narrow form", () => {
  const printed = (columns) => {
    const { screen, reporter } = onTerminal(columns);
    reporter.outcome({ json: {}, lines: ["A  B", "a  bbb"], narrowLines: ["a: b"] });
    return screen.text;
  };
  expect([5, 6, undefined].map(printed)).toEqual(["a: b\n", "A  B\na  bbb\n", "A  B\na  bbb\n"]);
});

test("`licenses` groups the modules by licence on a narrow terminal", async () => {
  const licenses = { "example.com/a": "MPL-2.0", "example.com/b": "0BSD", "example.com/c": "0BSD" };
  const names = Object.keys(licenses);
  const { ok, root, env } = await scenario({
    modules: names.map((name) =>
      goModule(`${name}@v1.0.0`, { "m.go": goFile("m"), LICENSE: licenseText(licenses[name]) }),
    ),
    files: { "deps.bzl": depsBzl(...names.map((name) => ({ name, version: "v1.0.0", packages: [name] }))) },
  });
  await ok("sync");
  const [stdout, stderr] = [onTerminal(40).screen, onTerminal(40).screen];
  const code = await runCli({
    args: ["licenses"],
    env,
    stdout,
    stderr,
    version: "0",
    workingFolder: () => root,
    host: (report) => processHost({ env, report, signal: new AbortController().signal }),
  });
  expect(code, stderr.text).toBe(0);
  expect(stdout.text.split("\n")).toEqual([
    "0BSD (allowed)",
    "  example.com/b v1.0.0: LICENSE",
    "  example.com/c v1.0.0: LICENSE",
    "MPL-2.0 (not allowed)",
    "  example.com/a v1.0.0: LICENSE",
    "",
  ]);
});

describe("long lines", () => {
  const problem = {
    message: "nothing uses the package example.com/a",
    hint: "To keep it, run `vendeps add example.com/a/with/a/long/path` again.",
  };
  function printed(columns) {
    const { screen, reporter } = onTerminal(columns);
    reporter.event({ type: "warning", problem });
    reporter.outcome({ json: {}, summary: ["+ example.com/b v1.0.0 (imported by example.com/a)"] });
    return screen.text;
  }

  test("break between words on a terminal, and never inside a command", () => {
    expect(printed(36)).toBe(`warning: nothing uses the package
         example.com/a
  hint: To keep it, run
        \`vendeps add example.com/a/with/a/long/path\`
        again.
+ example.com/b v1.0.0 (imported by
  example.com/a)
`);
  });

  test("keep a comment's mark with the comment", () => {
    expect(wrap("  tests = false  # default", 20)).toEqual(["  tests = false", "    # default"]);
  });

  test("stay whole in a pipe", () => {
    expect(printed(undefined).trimEnd().split("\n")).toHaveLength(3);
  });
});

describe("the status line", () => {
  function waiting(style?) {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const terminal = onTerminal(50, style);
    terminal.reporter.event({ type: "request", address: "https://proxy.test/a.zip" });
    return { ...terminal, line: () => terminal.screen.text.split("\r\x1b[K").at(-1) };
  }

  test("names a request that gets no answer, and counts the seconds", () => {
    const { screen, line } = waiting();
    expect(screen.text).toBe("");
    vi.advanceTimersByTime(3000);
    expect(line()).toBe("3s fetching proxy.test/a.zip");
  });

  test("keeps its bar until the work is done, and then leaves the terminal to hooks", () => {
    const { reporter, line } = waiting();
    reporter.event({ type: "progress", task: "a", done: 1, total: 2 });
    reporter.event({ type: "request", address: "https://proxy.test/b.zip" });
    vi.advanceTimersByTime(1000);
    expect(line()).toBe("1s [=====     ] 1/2 fetching proxy.test/b.zip");
    reporter.event({ type: "progress", task: "b", done: 2, total: 2 });
    vi.advanceTimersByTime(1000);
    expect(line()).toBe("");
  });

  test("stays away under --quiet", () => {
    const { screen } = waiting({ quiet: true });
    vi.advanceTimersByTime(3000);
    expect(screen.text).toBe("");
  });
});

test("an interruption is reported over the terminal's ^C", () => {
  const { screen, reporter } = onTerminal(80);
  reporter.failure(new VendepsError("interrupted", "interrupted"));
  expect(screen.text).toBe("\r\x1b[Kerror: interrupted\n");
});

test("a step that two layers name is named once", () => {
  const error = failedIn("update", failedIn("a", failedIn("a", new VendepsError("not-found", "gone"))));
  expect(error.steps).toEqual(["update", "a"]);
});

test("-q and -v are --quiet and --verbose", async () => {
  expect(await (await basic()).ok("sync", "-q")).toMatchObject({ stdout: "", stderr: "" });
  expect((await (await basic()).ok("-v", "sync")).stderr).toContain("DownloadGoModule");
});

describe("one cause is one message with one hint", () => {
  test("for a missing vendor/, while JSON and --verbose keep each finding", async () => {
    const names = Array.from({ length: 8 }, (_, index) => `example.com/m${index}`);
    const w = await scenario({ files: { "deps.bzl": depsBzl(...names.map((name) => ({ name, version: "v1.0.0" }))) } });
    const { stdout } = await w.run("check");
    expect(stdout).toMatch(
      /^error: vendor\/ is missing, so it lacks:\n( {4}example.*\n){5} {4}and 5 more.*\n {2}hint: /,
    );
    expect(occurrences(stdout, "error:")).toBe(1);
    const verbose = (await w.run("check", "-v")).stdout;
    expect([occurrences(verbose, "error:"), occurrences(verbose, "hint: Run `vendeps sync`")]).toEqual([10, 1]);
    const drift = (await w.json("check")).findings.filter(({ type }) => type === "drift");
    expect(drift).toHaveLength(10);
    expect(Object.keys(drift[0]).sort()).toEqual(["at", "hint", "message", "module", "severity", "type"]);
  });

  test("for many stray files, while a few keep their own lines", async () => {
    const w = await synced();
    w.write({ "vendor/1": "", "vendor/2": "" });
    expect((await w.run("check")).stdout).toMatch(/^error: vendor\/1 .*\nerror: vendor\/2 .*\n {2}hint: /);
    w.write(Object.fromEntries([3, 4, 5, 6].map((name) => [`vendor/${name}`, ""])));
    expect((await w.run("check")).stdout).toMatch(
      /^error: each of these files should not be there: .*\n {4}vendor\/1\n/,
    );
  });

  test("for a run of warnings", () => {
    let text = "";
    const stream = { columns: () => undefined, write: (more) => (text += more) };
    const reporter = new Reporter(stream, stream, {});
    for (const [message, hint] of ["aX", "bX", "cY"]) reporter.event({ type: "warning", problem: { message, hint } });
    reporter.outcome({ json: {}, summary: ["Done."] });
    expect(text).toBe("warning: a\nwarning: b\n  hint: X\nwarning: c\n  hint: Y\nDone.\n");
  });
});

test.each([[[]], [["--quiet"]]])("a failing hook's lines print once, with %j", async (flags) => {
  const hook = [process.execPath, "-e", "console.error('no', 'luck'); process.exit(3)"];
  const w = await basic({ "vendeps.toml": `[hooks]\nafter_sync = [${JSON.stringify(hook)}]\n` });
  const { stderr } = await w.run("sync", ...flags);
  expect(stderr).toContain("exited with code 3");
  expect(occurrences(stderr, "no luck")).toBe(1);
});

describe("hints name the command as it was run", () => {
  test("in text and in JSON", async () => {
    const w = await basic();
    w.env.VENDEPS_COMMAND = "bazel run @vendeps --";
    expect((await w.run("check")).stdout).toContain("Run `bazel run @vendeps -- sync`.");
    expect((await w.json("check", "-C", "../work space")).findings[0].hint).toMatch(
      /^Run `bazel run @vendeps -- -C ['"]\.\.\/work space['"] sync`\.$/,
    );
  });

  test.each([
    [{}, undefined, "vendeps"],
    [{ npm_command: "exec" }, undefined, "npx vendeps"],
    [{ npm_command: "exec", npm_config_user_agent: "pnpm/10.0.0" }, undefined, "pnpm exec vendeps"],
    [{}, "it's $HOME", "vendeps -C 'it'\\''s $HOME'"],
  ])("with %j and -C %s", (env, folder, expected) => {
    expect(commandAsRun(env, folder, "linux")).toBe(expected);
  });
});
