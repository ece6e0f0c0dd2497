import { chmodSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { findProgram, splitCommand } from "../../src/base/programs/find-program.js";
import { hasTool, runCommand, runTool } from "../../src/base/programs/tools.js";
import { writeFiles } from "../support/folders.js";
import { testHost } from "../support/host.js";

const node = (script, ...args) => [process.execPath, "-e", script, "--", ...args];

/** Writes programs that print their own path and arguments. */
function install(host, ...paths) {
  for (const path of paths) {
    writeFiles(host.home, { [path]: `#!/bin/sh\necho "${path} $*"\n` });
    chmodSync(join(host.home, path), 0o755);
  }
}

describe.skipIf(process.platform === "win32")("finding a tool", () => {
  test("the override comes first, then GOROOT, then PATH", async () => {
    const host = testHost();
    install(host, "bin/go", "root/bin/go", "my tools/go");
    const run = async (env) => {
      const changed = { ...host, env: { PATH: `${host.home}:${host.home}/bin`, GOROOT: `${host.home}/root`, ...env } };
      return (await runTool(changed, "go", ["env"], { cwd: host.home })).stdout.trim();
    };
    expect(await run({ VENDEPS_GO: `"${host.home}/my tools/go" tool 'a b'` })).toBe("my tools/go tool a b env");
    expect(await run({ VENDEPS_GO: `${host.home}/my tools/go` })).toBe("my tools/go env");
    expect(await run({})).toBe("root/bin/go env");
    expect(await run({ GOROOT: "/nowhere" })).toBe("bin/go env");
  });

  test("folders, plain files and relative entries of PATH do not count", () => {
    const host = testHost();
    install(host, "near/git", "folder/git/x");
    writeFiles(host.home, { "plain/git": "" });
    host.env.PATH = [relative(".", `${host.home}/near`), "", `${host.home}/folder`, `${host.home}/plain`].join(":");
    expect(hasTool(host, "git")).toBe(false);
    host.env.PATH += `:${host.home}/near`;
    expect(hasTool(host, "git")).toBe(true);
  });

  test("Windows adds the endings of PATHEXT, and spells PATH its own way", () => {
    const host = testHost({}, { platform: "win32" });
    install(host, "a/git", "b/git.exe");
    host.env = { Path: `${host.home}/a;"${host.home}/b"`, PATHEXT: ".COM;.EXE" };
    expect(["git", "git.exe"].map((name) => findProgram(host, name, "."))).toEqual(
      Array(2).fill(`${host.home}/b/git.exe`),
    );
  });

  test("its version is reported once", async () => {
    const host = testHost();
    install(host, "bin/patch");
    host.env.PATH = join(host.home, "bin");
    await Promise.all([1, 2].map(() => runTool(host, "patch", [], { cwd: host.home })));
    const reports = host.events.filter(({ message }) => message.startsWith("using"));
    expect(reports).toEqual([{ type: "detail", message: `using ${host.home}/bin/patch (bin/patch --version)` }]);
  });

  test("a hook's path is found from its working folder, and one that cannot start is an error", async () => {
    const host = testHost();
    install(host, "tools/hook", "tools/broken");
    writeFiles(host.home, { "tools/broken": "#!/nowhere\n" });
    expect((await runCommand(host, ["tools/hook", "x"], { cwd: host.home })).stdout).toBe("tools/hook x\n");
    await expect(runCommand(host, ["tools/broken"], { cwd: host.home })).rejects.toThrow(/cannot start/);
  });
});

test.each([
  [{ PATH: "" }, /patch is needed here/],
  [{ VENDEPS_PATCH: "no-such-patch -s" }, /VENDEPS_PATCH names no-such-patch/],
  [{ VENDEPS_PATCH: '"patch' }, /quote that is not closed/],
])("with %j, the error names the variable", async (env, message) => {
  await expect(runTool(testHost(env), "patch", [], { cwd: "." })).rejects.toMatchObject({
    code: "tool",
    message: expect.stringMatching(message),
    hint: expect.stringContaining("VENDEPS_PATCH"),
  });
});

test("a command is split at blanks and quotes only", () => {
  expect(splitCommand(String.raw` C:\go\go.exe  --x="a 'b'" '' $HOME;* `)).toEqual([
    "C:\\go\\go.exe",
    "--x=a 'b'",
    "",
    "$HOME;*",
  ]);
});

describe("running", () => {
  test("arguments, input, variables and folder arrive untouched by any shell", async () => {
    const host = testHost({ A: "host" });
    const script =
      "console.log(JSON.stringify([process.argv[1], fs.readFileSync(0, 'utf8'), process.env.A, process.env.B, process.cwd()]))";
    const { stdout } = await runCommand(host, node(script, "$A; `x` *"), {
      cwd: host.home,
      input: "é",
      env: { B: "own" },
    });
    expect(JSON.parse(stdout)).toEqual(["$A; `x` *", "é", "host", "own", realpathSync(host.home)]);
  });

  test("a failure gives the name, the exit code and the last lines, without credentials", async () => {
    const command = node(
      "for (let n = 1; n <= 30; n++) console.error(n, 'https://me:hush@a.test'); process.exitCode = 3",
    );
    const { message } = await runCommand(testHost(), command, { cwd: "." }).catch((error) => error);
    const lines = Array.from({ length: 10 }, (_, index) => `  ${21 + index} https://a.test`);
    expect(message.split("\n")).toEqual([`${process.execPath} exited with code 3:`, ...lines]);
    expect((await runCommand(testHost(), command, { cwd: ".", exitCodes: [3] })).exitCode).toBe(3);
  });

  test("output can be forwarded, and input need not be read", async () => {
    const host = testHost();
    await runCommand(host, node("console.log('hello')"), { cwd: ".", forward: true, input: Buffer.alloc(2 ** 22) });
    expect(host.events.filter(({ type }) => type === "output")).toEqual([{ type: "output", text: "hello\n" }]);
  });

  test("an interrupt ends even a program that ignores it", async () => {
    const interrupt = new AbortController();
    const host = testHost({}, { signal: interrupt.signal });
    const script = "process.on('SIGTERM', () => {}); console.log(process.pid); setInterval(() => {}, 1000)";
    const failure = runCommand(host, node(script), { cwd: ".", forward: true }).catch((error) => error);
    const { text } = await vi.waitUntil(() => host.events.find(({ type }) => type === "output"), 30_000);
    interrupt.abort();
    expect((await failure).code).toBe("interrupted");
    expect(() => process.kill(Number(text), 0)).toThrow(/ESRCH/);
  });

  test("a process left in the background does not hold the command", async () => {
    const script = `const child = child_process.spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"], { stdio: "inherit", detached: true });
      child.unref(); console.log(child.pid)`;
    const { stdout } = await runCommand(testHost(), node(script), { cwd: "." });
    expect(process.kill(Number(stdout))).toBe(true);
  });
});
