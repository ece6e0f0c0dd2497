import type { Host } from "../base/host.js";
import { createFetcher } from "../fetch/create-fetcher.js";
import type { Fetcher } from "../fetch/fetcher.js";
import { readGlobalConfig } from "../manifest/settings/global-config.js";
import type { Workspace } from "../manifest/workspace.js";
import { ScanMemory } from "../plan/state/scan-memory.js";
import { WorkerPool } from "./workers/pool.js";

export interface RunOptions {
  readonly offline: boolean;
  readonly jobs: number | undefined;
  /** The file of this build that worker threads run. Without it, all work is done on the calling thread. */
  readonly workerScript?: string;
}

/** What a command works with. */
export interface Context {
  readonly host: Host;
  readonly offline: boolean;
  /** From `--jobs`, or else the global file. */
  readonly jobs: number | undefined;
  /** A file by which this build is told from others. */
  readonly program: string | undefined;
  readonly fetcher: Fetcher;
  readonly workers: WorkerPool;
  readonly scans: ScanMemory;
}

/** About how much larger source code is than its zip. */
const INFLATION = 4;

export async function withContext<T>(
  host: Host,
  options: RunOptions,
  { root, settings }: Workspace,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const { offline } = options;
  const jobs = options.jobs ?? readGlobalConfig(host).jobs;
  const workers = new WorkerPool(host, options.workerScript, jobs);
  const fetcher = createFetcher({
    host,
    root,
    offline,
    jobs,
    sources: settings.sources,
    indexZip: (job) => workers.run("indexZip", job, job.zipSize * INFLATION),
  });
  const program = options.workerScript;
  try {
    return await work({ host, offline, jobs, program, fetcher, workers, scans: new ScanMemory(root, program) });
  } finally {
    await Promise.all([fetcher.close(), workers.close()]);
  }
}
