// Carries out a list of actions in the staging folder, without touching the workspace.

import { cached } from "../../base/cached.js";
import { failedIn, problemsOf, VendepsError } from "../../base/error.js";
import { stopIfInterrupted, warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { selfAndParents } from "../../base/slash-path.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import {
  actionModuleKey,
  isModuleAction,
  isSourceAction,
  isWriteFileAction,
  type ModuleAction,
  moduleKey,
} from "../../plan/actions.js";
import { generatedContent } from "../../plan/generated-files.js";
import type { PendingWork } from "../../plan/pending.js";
import { writeFileActions } from "../../plan/planner.js";
import type { FileState } from "../../plan/state/file-state.js";
import type { Context } from "../context.js";
import { fetchGoLines } from "./go-lines.js";
import { openStage, type Stage, type StagedModule, stageContent, stageModule } from "./module.js";
import { moduleWork } from "./module-work.js";
import type { Staging } from "./staging.js";

/** What a list of actions comes to. */
export interface StagedTree {
  /** Of all modules, rebuilt or not. */
  readonly records: readonly ModuleRecord[];
  /** What the actions write, the manifest last. Files that the workspace already has so are not staged. */
  readonly files: ReadonlyMap<string, FileState>;
  /** What they remove. */
  readonly removed: readonly string[];
}

/** A guess, by which a thread can start while the first downloads are under way. */
const SMALL_MODULE_SIZE = 256 << 10;

export async function stageTree(context: Context, pending: PendingWork, staging: Staging): Promise<StagedTree> {
  const { workspace, modules, state, owned, actions } = pending;
  const stage = openStage(context, pending, staging);
  const byModule = new Map<string, ModuleAction[]>();
  for (const action of actions.filter(isModuleAction)) cached(byModule, actionModuleKey(action), () => []).push(action);
  context.workers.expect(
    "stageSources",
    [...byModule.values()].filter((own) => own.some(isSourceAction)).length * SMALL_MODULE_SIZE,
  );
  const staged = await stageModules(
    stage,
    [...byModule.keys()].flatMap((key) => modules.get(key) ?? []),
    (module) => stageModule(stage, moduleWork(pending, module, byModule.get(moduleKey(module)) ?? [])),
  );
  for (const problem of staged.flatMap((module) => module.warnings)) warn(context.host, problem);

  const rebuilt = new Map(staged.map(({ record }) => [moduleKey(record), record]));
  const records = [...modules.keys()].flatMap((key) => rebuilt.get(key) ?? state.records.get(key) ?? []);
  const files = new Map(staged.flatMap((module) => [...module.files]));
  for (const action of actions.filter(isWriteFileAction)) {
    const goLines = action.type === "WriteModulesTxt" ? await fetchGoLines(context, workspace, records) : undefined;
    const content = await generatedContent(action, workspace, records, goLines);
    files.set(action.path, stageContent(stage, action.path, content));
  }

  const replaced = [...byModule.keys()].flatMap((key) => owned.get(key) ?? []);
  return { records, files, removed: [...clearedFiles(pending), ...replaced].filter((file) => !files.has(file)) };
}

/** The files that the RemoveAll actions cover. A file that the plan generates stays, even if its action was stripped. */
function clearedFiles({ workspace, owned, actions }: PendingWork): string[] {
  const cleared = new Set(actions.filter(({ type }) => type === "RemoveAll").map(({ path }) => path));
  const generated = new Set(writeFileActions(workspace).map(({ path }) => path));
  return (owned.get(undefined) ?? []).filter(
    (file) => !generated.has(file) && [...selfAndParents(file)].some((path) => cleared.has(path)),
  );
}

async function stageModules(
  { context: { host, fetcher } }: Stage,
  modules: readonly ModuleSpec[],
  work: (module: ModuleSpec) => Promise<StagedModule>,
): Promise<StagedModule[]> {
  const failures = new Map<string, unknown>();
  let done = 0;
  let isDoomed = false;
  const staged = await mapSettled(modules, async (module) => {
    try {
      return [await work(module)];
    } catch (error) {
      if (!isDoomed) failures.set(moduleKey(module), failedIn(module.name, error));
      if (!isDoomed && !isPackageError(error)) {
        isDoomed = true;
        await fetcher.close();
      }
      return [];
    } finally {
      host.report({ type: "progress", task: module.name, done: ++done, total: modules.length });
    }
  });
  stopIfInterrupted(host);
  if (failures.size > 0) throw combined(sortedBy(failures, ([key]) => key).map(([, error]) => error));
  return staged.flat();
}

/** Mistakes in the lists of packages are worth collecting. After any other failure, downloading on is a waste. */
function isPackageError(error: unknown): error is VendepsError {
  return error instanceof VendepsError && error.code === "package";
}

function combined(errors: readonly unknown[]): unknown {
  if (errors.length === 1 || !errors.every(isPackageError))
    return errors.find((error) => !isPackageError(error)) ?? errors[0];
  const problems = errors.flatMap(problemsOf);
  return new VendepsError("package", `${errors.length} modules cannot be vendored as deps.bzl lists them`, {
    problems,
  });
}
