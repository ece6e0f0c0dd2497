import { join } from "node:path";
import { explainSystemError, failedIn, VendepsError } from "../base/error.js";
import { parseArguments, withJsonAsFlag } from "./arguments.js";
import { commandAsRun } from "./command-line.js";
import { loadCommands } from "./commands/index.js";
import { processHost } from "./process-host.js";
import { processStream } from "./process-streams.js";
import { Reporter, type Stream, type Style } from "./reporter.js";
import { Session } from "./session.js";

/** Filled in by the build. */
declare const VENDEPS_VERSION: string;

const EXIT = { done: 0, found: 1, failed: 2 } as const;

async function main(args: readonly string[], stdout: Stream, stderr: Stream): Promise<number> {
  // A mistake in the arguments is reported before they are understood.
  let reporter = new Reporter(
    stdout,
    stderr,
    styleOf((flag) => args.includes(flag), undefined),
  );
  try {
    const request = await parseArguments(args, VENDEPS_VERSION, stdout.columns);
    if ("text" in request) {
      stdout.write(request.text);
      return EXIT.done;
    }
    const { name, command, input } = request;
    reporter = new Reporter(stdout, stderr, styleOf(input.has, input.value("-C")));
    const showsOutput = !input.has("--quiet") && !input.has("--json");
    const host = {
      ...processHost({ signal: interruptSignal(), report: (event) => reporter.event(event) }),
      showsOutput,
    };
    const options = {
      offline: input.has("--offline"),
      jobs: parseJobs(input.value("--jobs")),
      workerScript: join(__dirname, "..", "worker.cjs"),
    };
    const session = new Session(host, options, process.cwd(), input.value("-C"), loadCommands);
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

function styleOf(has: (flag: string) => boolean, folder: string | undefined): Style {
  return {
    json: has("--json"),
    quiet: has("--quiet"),
    verbose: has("--verbose"),
    color: !process.env.NO_COLOR,
    command: commandAsRun(process.env, folder, process.platform),
  };
}

function parseJobs(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new VendepsError("usage", `--jobs takes a whole number from 1 up, not "${text}"`);
}

/** The first signal asks for a clean stop. A second one kills, which the journal makes safe too. */
function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => controller.abort());
  return controller.signal;
}

let isOutputLost = false;
const onLoss = () => {
  isOutputLost = true;
};
const stderr = processStream("stderr", onLoss);
void main(withJsonAsFlag(process.argv.slice(2)), processStream("stdout", onLoss), stderr).then((code) => {
  if (isOutputLost) stderr.write("error: the output could not be written in full\n");
  process.exitCode = isOutputLost ? EXIT.failed : code;
});
