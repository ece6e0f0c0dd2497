import { spawn } from "node:child_process";
import { join } from "node:path";

export function cliPath() {
  return join(process.env.VENDEPS_TEST_BUILD, "vendeps.cjs");
}

/** An environment that shares nothing with the user's, and names no host. */
export function isolatedEnv(home) {
  return {
    PATH: process.env.PATH,
    HOME: home,
    VENDEPS_CACHE: join(home, "cache"),
    VENDEPS_CONFIG: join(home, "config.toml"),
    GOENV: "off",
    GOMODCACHE: join(home, "modcache"),
    GOPROXY: "off",
    GOSUMDB: "off",
    GOVULNDB: `file://${join(home, "no-vulndb")}`,
  };
}

/** Starts the built program. `done` resolves to `{ code, signal, stdout, stderr }`. */
export function startCli(args, { cwd, env }) {
  const child = spawn(process.execPath, [cliPath(), ...args], { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const done = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...output })));
  return { child, output, done };
}

/** The program and a workspace folder, for tests that act as its user. `env` may be changed between runs. */
export function cliIn(root, env) {
  const start = (...args) => startCli(args, { cwd: root, env });
  const run = (...args) => start(...args).done;
  /** Like `run`, for a command that must succeed. */
  async function ok(...args) {
    const result = await run(...args);
    if (result.code !== 0) {
      throw new Error(`vendeps ${args.join(" ")} exited with ${result.code}:\n${result.stdout}${result.stderr}`);
    }
    return result;
  }
  const json = async (...args) => JSON.parse((await run(...args, "--json")).stdout);
  return { root, env, start, run, ok, json };
}
