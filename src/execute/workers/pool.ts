import { availableParallelism } from "node:os";
import { type Host, stopIfInterrupted } from "../../base/host.js";
import { runTask, type TaskInput, type TaskName, type TaskOutput, type TaskRequest } from "./tasks.js";
import { WorkerThread } from "./thread.js";

interface Queued {
  readonly request: TaskRequest;
  /** Zero keeps the task on the calling thread. */
  readonly weight: number;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** A thread takes about as long to start and warm up as this many bytes take to process. */
const BYTES_PER_THREAD = 4 << 20;
/** Each thread has a heap of its own, and memory is bounded too. */
const MOST_THREADS = 4;
/** A worker has its next task at hand, since the calling thread may be too busy to give it one. */
const TASKS_PER_WORKER = 2;

/**
 * Runs tasks on the calling thread and on as many more as the work pays for. Workers take the heaviest. The calling
 * thread takes the lightest, so that it is soon free again for sockets, signals and the workers.
 */
export class WorkerPool {
  /** The lightest first. */
  private readonly queue: Queued[] = [];
  private readonly workers: WorkerThread[] = [];
  private readonly cores = availableParallelism();
  private waitingWeight = 0;
  private isBusy = false;
  private isScheduled = false;

  constructor(
    private readonly host: Host,
    private readonly script: string | undefined,
    private readonly jobs: number | undefined,
  ) {}

  /** `size` is about how many bytes the task reads. */
  run<Name extends TaskName>(name: Name, input: TaskInput<Name>, size: number): Promise<TaskOutput<Name>> {
    const weight = this.isShared(name) ? size : 0;
    return new Promise((resolve, reject) => {
      const place = this.queue.findLastIndex((queued) => queued.weight <= weight) + 1;
      this.queue.splice(place, 0, { request: { name, input }, weight, resolve, reject });
      this.waitingWeight += weight;
      if (this.queue.length > 1) this.expect(name, this.waitingWeight);
      this.schedule();
    });
  }

  /** Starts one more thread if such tasks of that weight in all would pay for it. */
  expect(name: TaskName, weight: number): void {
    const threads = this.workers.length + 1;
    if (this.script === undefined || !this.isShared(name) || weight < threads * BYTES_PER_THREAD) return;
    if (threads >= Math.min(this.jobs ?? MOST_THREADS, this.cores)) return;
    this.workers.push(new WorkerThread(this.script));
  }

  /** Indexing runs in zlib. The other tasks keep a second core busy with V8's compiler, so a worker needs a third. */
  private isShared(name: TaskName): boolean {
    return name === "indexZip" || this.jobs !== undefined || this.cores > 2;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }

  /** Waits a turn, so that signals and sockets are served between tasks, and a batch is queued whole. */
  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      this.handOut();
    });
  }

  private handOut(): void {
    this.fillWorkers(1);
    const own = this.isBusy ? undefined : this.queue.shift();
    this.fillWorkers(TASKS_PER_WORKER);
    void this.settle(own, async ({ name, input }) => {
      this.isBusy = true;
      try {
        return await runTask(name, input);
      } finally {
        this.isBusy = false;
      }
    });
  }

  /** Gives one more task to each worker that has fewer than `load`. */
  private fillWorkers(load: number): void {
    for (const worker of this.workers.filter(({ tasks }) => tasks < load)) {
      if (this.queue.at(-1)?.weight) void this.settle(this.queue.pop(), (request) => worker.run(request));
    }
  }

  private async settle(task: Queued | undefined, run: (request: TaskRequest) => Promise<unknown>): Promise<void> {
    if (task === undefined) return;
    this.waitingWeight -= task.weight;
    try {
      stopIfInterrupted(this.host);
      task.resolve(await run(task.request));
    } catch (error) {
      task.reject(error);
    }
    this.schedule();
  }
}
