import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { type ErrorCode, type ErrorDetails, VendepsError } from "../base/error.js";
import { type Host, stopIfInterrupted } from "../base/host.js";
import { runTask, type TaskInput, type TaskName, type TaskOutput } from "./tasks.js";

export interface WorkerRequest {
  readonly name: TaskName;
  readonly input: TaskInput<TaskName>;
}

export type WorkerReply =
  | { readonly output: unknown }
  | { readonly failure: ErrorDetails & { readonly code: ErrorCode; readonly message: string } }
  | { readonly bug: unknown };

/** Runs one task at a time. */
type Runner = (request: WorkerRequest) => Promise<unknown>;

interface Queued {
  readonly request: WorkerRequest;
  readonly weight: number;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** A thread takes about as long to start and warm up as this many bytes take to process. */
const BYTES_PER_THREAD = 4 << 20;
/** Each thread has a heap of its own, and memory is bounded too. */
const MOST_THREADS = 4;

/** Runs tasks, the heaviest first, on the calling thread and on as many more as the waiting work pays for. */
export class WorkerPool {
  private readonly queue: Queued[] = [];
  private readonly idle: Runner[] = [({ name, input }) => runTask(name, input)];
  private readonly workers: Promise<Worker>[] = [];
  private waitingWeight = 0;

  constructor(
    private readonly host: Host,
    private readonly script: string | undefined,
    private readonly jobs: number | undefined,
  ) {}

  /** `weight` is about how many bytes the task reads. */
  run<Name extends TaskName>(name: Name, input: TaskInput<Name>, weight: number): Promise<TaskOutput<Name>> {
    return new Promise((resolve, reject) => {
      const heavier = this.queue.findIndex((queued) => queued.weight >= weight);
      this.queue.splice(heavier < 0 ? this.queue.length : heavier, 0, {
        request: { name, input },
        weight,
        resolve,
        reject,
      });
      this.waitingWeight += weight;
      this.growIfWorthwhile();
      this.schedule();
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map(async (worker) => (await worker).terminate()));
  }

  private growIfWorthwhile(): void {
    const threads = this.workers.length + 1;
    if (this.script === undefined || this.queue.length < 2 || this.waitingWeight < threads * BYTES_PER_THREAD) return;
    if (threads >= Math.min(this.jobs ?? MOST_THREADS, availableParallelism())) return;
    const { script } = this;
    const worker = import("node:worker_threads").then(({ Worker }) => new Worker(script));
    this.workers.push(worker);
    this.idle.push(async (request) => ask(await worker, request));
  }

  /** Waits a turn, so that signals and sockets are served between tasks, and a batch is queued whole. */
  private schedule(): void {
    setImmediate(() => {
      while (this.idle.length > 0 && this.queue.length > 0) void this.runNext();
    });
  }

  private async runNext(): Promise<void> {
    const [runner, task] = [this.idle.pop(), this.queue.pop()];
    if (runner === undefined || task === undefined) return;
    this.waitingWeight -= task.weight;
    try {
      stopIfInterrupted(this.host);
      task.resolve(await runner(task.request));
    } catch (error) {
      task.reject(error);
    }
    this.idle.push(runner);
    this.schedule();
  }
}

function ask(worker: Worker, request: WorkerRequest): Promise<unknown> {
  return new Promise((resolve, reject) => {
    if (worker.threadId < 0) throw new Error("a worker thread has died");
    worker.once("error", reject).once("message", (reply: WorkerReply) => {
      worker.off("error", reject);
      if ("output" in reply) resolve(reply.output);
      else
        reject("bug" in reply ? reply.bug : new VendepsError(reply.failure.code, reply.failure.message, reply.failure));
    });
    worker.postMessage(request);
  });
}
