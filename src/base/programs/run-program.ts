import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { errorMessage, VendepsError } from "../error.js";
import { type Environment, type Host, stopIfInterrupted } from "../host.js";

export interface RunOptions {
  readonly cwd: string;
  /** Added to the host's variables. */
  readonly env?: Environment;
  readonly input?: Buffer | string;
  /** Of what the program prints. "latin1" keeps every byte. */
  readonly encoding?: "latin1";
  /** Reports what the program prints as `output` events, in place of returning all of it. */
  readonly forward?: boolean;
}

export interface RunResult {
  /** Undefined when a signal ended the program. */
  readonly exitCode: number | undefined;
  readonly signal: string | undefined;
  readonly stdout: string;
  readonly stderr: string;
  /** The end of both streams, as they arrived. */
  readonly tail: string;
}

const TAIL_LENGTH = 4000;
const GRACE_MS = 1000;

/** Runs `file` without a shell. On an interrupt, the program has ended by the time this rejects. */
export async function runProgram(
  host: Host,
  file: string,
  args: readonly string[],
  options: RunOptions,
): Promise<RunResult> {
  const { spawn } = await import("node:child_process");
  stopIfInterrupted(host);
  let result: RunResult;
  try {
    const child = spawn(file, args, { cwd: options.cwd, env: { ...host.env, ...options.env }, windowsHide: true });
    result = await watch(host, child, options);
  } catch (error) {
    const hint = /\.(bat|cmd)$/i.test(file)
      ? 'A batch file needs its interpreter named: "cmd", "/c", then the file.'
      : "Check that it is a program that this machine can run.";
    throw new VendepsError("tool", `cannot start ${file}: ${errorMessage(error)}`, { hint, cause: error });
  }
  stopIfInterrupted(host);
  return result;
}

function watch(host: Host, child: ChildProcessWithoutNullStreams, options: RunOptions): Promise<RunResult> {
  const printed = { stdout: "", stderr: "", tail: "" };
  const timers: NodeJS.Timeout[] = [];
  const stopReading = () => {
    child.stdout.destroy();
    child.stderr.destroy();
  };
  const interrupt = () => {
    child.kill();
    stopReading();
    timers.push(setTimeout(() => child.kill("SIGKILL"), GRACE_MS));
  };
  return new Promise<RunResult>((resolve, reject) => {
    child.on("error", reject);
    // A process that the program left running in the background would hold the pipes open for good.
    child.on("exit", () => timers.push(setTimeout(() => setImmediate(stopReading), GRACE_MS)));
    child.on("close", (code, signal) =>
      resolve({ exitCode: code ?? undefined, signal: signal ?? undefined, ...printed }),
    );
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding(options.encoding ?? "utf8").on("data", (text: string) => {
        printed.tail = (printed.tail + text).slice(-TAIL_LENGTH);
        if (options.forward) host.report({ type: "output", text });
        else printed[stream] += text;
      });
    }
    // A program may end without reading its input; its exit code tells how it went.
    child.stdin.on("error", () => {}).end(options.input);
    host.signal.addEventListener("abort", interrupt);
  }).finally(() => {
    host.signal.removeEventListener("abort", interrupt);
    timers.forEach(clearTimeout);
  });
}
