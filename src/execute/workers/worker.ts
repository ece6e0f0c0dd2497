// The entry point of a worker thread.
import { parentPort } from "node:worker_threads";
import { explainSystemError, VendepsError } from "../../base/error.js";
import { runTask, type TaskRequest } from "./tasks.js";
import type { WorkerReply } from "./thread.js";

let previous = Promise.resolve();

parentPort?.on("message", ({ name, input }: TaskRequest) => {
  previous = previous.then(async () => parentPort?.postMessage(await answer(() => runTask(name, input))));
});

async function answer(work: () => Promise<unknown>): Promise<WorkerReply> {
  try {
    return { output: await work() };
  } catch (thrown) {
    const error = explainSystemError(thrown);
    if (!(error instanceof VendepsError)) return { bug: error };
    const { code, message, at, hint, problems, steps } = error;
    return { failure: { code, message, at, hint, problems, steps } };
  }
}
