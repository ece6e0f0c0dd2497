import type { indexZip } from "../../fetch/zip/index-zip.js";
import type { scanFolders } from "../../manifest/own-code/scan-folders.js";
import type { stageSources } from "../stage/sources.js";

interface Tasks {
  readonly indexZip: typeof indexZip;
  readonly scanFolders: typeof scanFolders;
  readonly stageSources: typeof stageSources;
}

/** The CPU-heavy work that may run on another thread. Each takes and returns plain data. */
export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface TaskRequest {
  readonly name: TaskName;
  readonly input: TaskInput<TaskName>;
}

const TASKS: { readonly [Name in TaskName]: (input: TaskInput<Name>) => Promise<TaskOutput<Name>> } = {
  indexZip: async (input) => (await import("../../fetch/zip/index-zip.js")).indexZip(input),
  scanFolders: async (input) => (await import("../../manifest/own-code/scan-folders.js")).scanFolders(input),
  stageSources: async (input) => (await import("../stage/sources.js")).stageSources(input),
};

export function runTask<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
  return TASKS[name](input);
}
