// The program's entry: it hands this process to the command line.
import { join } from "node:path";
import { processHost } from "./process-host.js";
import { processStream } from "./process-streams.js";
import { EXIT, runCli } from "./run-cli.js";

/** Filled in by the build. */
declare const VENDEPS_VERSION: string;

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
void runCli({
  args: process.argv.slice(2),
  env: process.env,
  stdout: processStream("stdout", onLoss),
  stderr,
  version: VENDEPS_VERSION,
  workerScript: join(__dirname, "..", "worker.cjs"),
  workingFolder: () => process.cwd(),
  host: (report) => processHost({ signal: interruptSignal(), report }),
}).then((code) => {
  if (isOutputLost) stderr.write("error: the output could not be written in full\n");
  process.exitCode = isOutputLost ? EXIT.failed : code;
});
