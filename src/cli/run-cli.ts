import { explainSystemError, failedIn, VendepsError } from "../base/error.js";
import type { Environment, Host } from "../base/host.js";
import { parseArguments, withJsonAsFlag } from "./arguments.js";
import { commandAsRun } from "./command-line.js";
import { loadCommands } from "./commands/index.js";
import { Reporter, type Stream, type Style } from "./reporter.js";
import { Session } from "./session.js";

export const EXIT = { done: 0, found: 1, failed: 2 } as const;

/** What a run takes from its process. */
export interface Invocation {
  readonly args: readonly string[];
  readonly env: Environment;
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly version: string;
  readonly workerScript: string;
  workingFolder(): string;
  /** Called only when a command is about to run. */
  host(report: Host["report"]): Host;
}

/** Runs one command line, and gives its exit code. */
export async function runCli(invocation: Invocation): Promise<number> {
  const { env, stdout, stderr, version, workerScript } = invocation;
  const args = withJsonAsFlag(invocation.args);
  // A mistake in the arguments is reported before they are understood.
  let reporter = new Reporter(
    stdout,
    stderr,
    styleOf(env, (flag) => args.includes(flag), undefined),
  );
  try {
    const request = await parseArguments(args, version, stdout.columns);
    if ("text" in request) {
      stdout.write(request.text);
      return EXIT.done;
    }
    const { name, command, input } = request;
    reporter = new Reporter(stdout, stderr, styleOf(env, input.has, input.value("-C")));
    const showsOutput = !input.has("--quiet") && !input.has("--json");
    const host = { ...invocation.host((event) => reporter.event(event)), showsOutput };
    const options = { offline: input.has("--offline"), jobs: parseJobs(input.value("--jobs")), workerScript };
    const session = new Session(host, options, invocation.workingFolder(), input.value("-C"), loadCommands);
    const outcome = await command.run(session, input).catch((error: unknown) => {
      const failure = failedIn(name, error);
      if (failure instanceof VendepsError && !input.has("--json")) {
        reporter.outcome({ json: {}, lines: command.failureLines?.(session, input, failure) });
      }
      throw failure;
    });
    reporter.outcome(outcome);
    return outcome.found ? EXIT.found : EXIT.done;
  } catch (thrown) {
    const error = explainSystemError(thrown);
    if (error instanceof VendepsError) reporter.failure(error);
    else reporter.bug(error);
    return EXIT.failed;
  }
}

function styleOf(env: Environment, has: (flag: string) => boolean, folder: string | undefined): Style {
  return {
    json: has("--json"),
    quiet: has("--quiet"),
    verbose: has("--verbose"),
    color: !env.NO_COLOR,
    command: commandAsRun(env, folder, process.platform),
  };
}

function parseJobs(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new VendepsError("usage", `--jobs takes a whole number from 1 up, not "${text}"`);
}
