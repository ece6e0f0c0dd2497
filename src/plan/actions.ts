// The actions that a sync is made of. They are public: the library and `--json` give them out.
import { type Cause, describeCauses } from "./causes.js";

interface ActionBase {
  /** What it writes or removes, from the workspace root. */
  readonly path: string;
  /** Why it must run. */
  readonly reason: string;
}

interface ModuleActionBase extends ActionBase {
  /** The list of deps.bzl that holds the module: "go", or a custom kind. */
  readonly kind: string;
  readonly module: string;
}

/** One piece of a sync's work, as plain data. */
export type Action =
  /** Removes the files at or below `path` that belong to no listed module and that no other action writes. */
  | (ActionBase & { readonly type: "RemoveAll" })
  | (ModuleActionBase & { readonly type: "DownloadGoModule"; readonly version: string })
  | (ModuleActionBase & { readonly type: "CopyLocalModule"; readonly source: string })
  | (ModuleActionBase & { readonly type: "ApplyPatches"; readonly patches: readonly string[] })
  | (ModuleActionBase & { readonly type: "CopyBUILD"; readonly source: string })
  /** Writes all generated BUILD files of one module. */
  | (ModuleActionBase & { readonly type: "GenerateBUILD" })
  | (ActionBase & { readonly type: "WriteGitAttributes" })
  | (ActionBase & { readonly type: "WriteModulesTxt" })
  /** Writes repos.bzl, or the BUILD file beside it. */
  | (ActionBase & { readonly type: "WriteRepos" })
  | (ActionBase & { readonly type: "RenderTemplate"; readonly source: string })
  | (ActionBase & { readonly type: "WriteManifest" });

/** An action that must run. Its `reason` puts its causes into words. */
export type PendingAction = Action & { readonly causes: readonly Cause[] };

export function because(action: Action, causes: readonly Cause[]): PendingAction {
  return { ...action, reason: describeCauses(causes), causes };
}

export function hasCause({ causes }: PendingAction, type: Cause["type"]): boolean {
  return causes.some((cause) => cause.type === type);
}

/** Causes are not public, so they stay free to change. */
export function publicAction({ causes: _causes, ...action }: PendingAction): Action {
  return action;
}

export type ModuleAction = Extract<Action, { module: string }>;

/** An action that writes one file, computed from the modules' records. */
export type WriteFileAction = Exclude<Action, ModuleAction | { type: "RemoveAll" }>;

export function isModuleAction<T extends Action>(action: T): action is T & ModuleAction {
  return "module" in action;
}

export function isWriteFileAction<T extends Action>(action: T): action is T & WriteFileAction {
  return !isModuleAction(action) && action.type !== "RemoveAll";
}

/** Whether the action makes a module's sources, not its BUILD files. */
export function isSourceAction(action: ModuleAction): boolean {
  return action.type !== "CopyBUILD" && action.type !== "GenerateBUILD";
}

/** Identifies a module among all kinds. */
export function moduleKey(module: { readonly kind: string; readonly name: string }): string {
  return `${module.kind} ${module.name}`;
}

export function actionModuleKey(action: Pick<ModuleAction, "kind" | "module">): string {
  return moduleKey({ kind: action.kind, name: action.module });
}

export function describeAction(action: Action): string {
  return `${action.type} ${subjectOf(action)}`;
}

function subjectOf(action: Action): string {
  switch (action.type) {
    case "DownloadGoModule":
      return `${action.module}@${action.version}`;
    case "CopyLocalModule":
    case "CopyBUILD":
    case "RenderTemplate":
      return `${action.source} -> ${action.path}`;
    case "ApplyPatches":
      return `${action.module} (${action.patches.join(", ")})`;
    case "GenerateBUILD":
      return action.module;
    case "RemoveAll":
    case "WriteGitAttributes":
    case "WriteModulesTxt":
    case "WriteRepos":
    case "WriteManifest":
      return action.path;
  }
}
