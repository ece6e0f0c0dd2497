import type { Worker } from "node:worker_threads";
import { type ErrorCode, type ErrorDetails, VendepsError } from "../../base/error.js";
import type { TaskRequest } from "./tasks.js";

export type WorkerReply =
  | { readonly output: unknown }
  | { readonly failure: ErrorDetails & { readonly code: ErrorCode; readonly message: string } }
  | { readonly bug: unknown };

/** Buffers are freed only when the young generation fills, so a small one bounds the bytes that wait for that. */
const YOUNG_GENERATION_MB = 3;

/** The calling thread's end of a worker, which answers its tasks in the order given. */
export class WorkerThread {
  private readonly worker: Promise<Worker>;
  private readonly waiting: ((reply: WorkerReply) => void)[] = [];
  private death: WorkerReply | undefined;

  constructor(script: string) {
    this.worker = import("node:worker_threads").then(({ Worker }) =>
      new Worker(script, { resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB } })
        .on("message", (reply: WorkerReply) => this.waiting.shift()?.(reply))
        .on("error", (bug) => {
          this.death = { bug };
          for (const answer of this.waiting.splice(0)) answer(this.death);
        }),
    );
  }

  /** How many tasks it has yet to answer. */
  get tasks(): number {
    return this.waiting.length;
  }

  async run(request: TaskRequest): Promise<unknown> {
    const answered = this.death ?? new Promise<WorkerReply>((answer) => this.waiting.push(answer));
    (await this.worker).postMessage(request);
    const reply = await answered;
    if ("output" in reply) return reply.output;
    throw "bug" in reply ? reply.bug : new VendepsError(reply.failure.code, reply.failure.message, reply.failure);
  }

  async close(): Promise<void> {
    await (await this.worker).terminate();
  }
}
