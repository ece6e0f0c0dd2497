import { failedIn, problemsOf, VendepsError } from "../../base/error.js";
import { stopIfInterrupted, warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { selfAndParents } from "../../base/slash-path.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { actionModuleKey, isModuleAction, isSourceAction, isWriteFileAction, moduleKey } from "../../plan/actions.js";
import { generatedContent } from "../../plan/generated-files.js";
import { providedPackages } from "../../plan/inputs.js";
import type { KnownSums } from "../../plan/known-sums.js";
import { Layout, managedModules } from "../../plan/layout.js";
import type { PendingWork } from "../../plan/pending.js";
import { plan } from "../../plan/planner.js";
import type { FileState } from "../../plan/state/file-state.js";
import { filesByOwner } from "../../plan/state/vendor-state.js";
import type { Context } from "../context.js";
import { type Stage, type StagedModule, stageContent, stageModule } from "./module.js";
import type { Staging } from "./staging.js";

/** What a list of actions comes to. */
export interface StagedTree {
  /** Of all modules, rebuilt or not. */
  readonly records: readonly ModuleRecord[];
  /** What the actions write, the cache manifest last. Files that the workspace already has so are not staged. */
  readonly files: ReadonlyMap<string, FileState>;
  /** What they remove. */
  readonly removed: readonly string[];
}

/** A guess, by which a thread can start while the first downloads are under way. */
const SMALL_MODULE_SIZE = 256 << 10;

/** Carries out actions as far as that can go without touching the workspace. */
export async function stageTree(
  context: Context,
  workspace: Workspace,
  { actions, state }: PendingWork,
  knownSums: KnownSums,
  staging: Staging,
): Promise<StagedTree> {
  const layout = Layout.wanted(workspace);
  const stage = { context, workspace, state, layout, knownSums, staging, provided: providedPackages(workspace) };
  const owned = filesByOwner(state, layout);
  const moduleActions = actions.filter(isModuleAction);
  const touched = new Set(moduleActions.map(actionModuleKey));
  const fetched = new Set(moduleActions.filter(isSourceAction).map(actionModuleKey));
  const modules = sortedBy(managedModules(workspace), moduleKey);
  context.workers.expect(fetched.size * SMALL_MODULE_SIZE);
  const staged = await stageModules(
    stage,
    modules.filter((module) => touched.has(moduleKey(module))),
    (module) => stageModule(stage, module, owned.get(moduleKey(module)) ?? [], !fetched.has(moduleKey(module))),
  );
  for (const problem of staged.flatMap((module) => module.warnings)) warn(context.host, problem);

  const rebuilt = new Map(staged.map(({ record }) => [moduleKey(record), record]));
  const records = modules.flatMap(
    (module) => rebuilt.get(moduleKey(module)) ?? state.records.get(moduleKey(module)) ?? [],
  );
  const files = new Map(staged.flatMap((module) => [...module.files]));
  for (const action of actions.filter(isWriteFileAction)) {
    files.set(action.path, stageContent(stage, action.path, await generatedContent(action, workspace, records)));
  }

  const cleared = new Set(actions.filter((action) => action.type === "RemoveAll").map(({ path }) => path));
  const generatedFiles = new Set(
    plan(workspace)
      .filter(isWriteFileAction)
      .map(({ path }) => path),
  );
  const strays = (owned.get(undefined) ?? []).filter(
    (file) => !generatedFiles.has(file) && [...selfAndParents(file)].some((path) => cleared.has(path)),
  );
  const replaced = [...touched].flatMap((key) => owned.get(key) ?? []);
  return { records, files, removed: [...strays, ...replaced].filter((file) => !files.has(file)) };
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
