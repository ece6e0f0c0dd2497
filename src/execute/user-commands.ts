// The programs that vendeps.toml names: hooks, and the commands that a custom kind hands its work to.
import { inStep } from "../base/error.js";
import type { Host } from "../base/host.js";
import { runCommand } from "../base/tools.js";
import type { ArgumentList, HookName, KindSettings } from "../manifest/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { PARENT_ROOT_VARIABLE } from "./access.js";

export async function runHooks(host: Host, workspace: Workspace, name: HookName): Promise<void> {
  for (const [index, command] of workspace.settings.hooks[name].entries()) {
    await inStep(`${name} hook ${index + 1}`, () => run(host, workspace.root, command));
  }
}

/** Runs the command of that name of each kind that has one. */
export async function runKindCommands(
  host: Host,
  workspace: Workspace,
  name: keyof KindSettings["commands"],
): Promise<void> {
  for (const kind of workspace.settings.kinds.keys()) await runKindCommand(host, workspace, kind, name);
}

export async function runKindCommand(
  host: Host,
  workspace: Workspace,
  kind: string,
  name: keyof KindSettings["commands"],
): Promise<void> {
  const command = workspace.settings.kinds.get(kind)?.commands[name];
  if (command) await inStep(`kinds.${kind}.commands.${name}`, () => run(host, workspace.root, command));
}

function run(host: Host, root: string, command: ArgumentList): Promise<unknown> {
  return runCommand(host, command, { cwd: root, forward: true, env: { [PARENT_ROOT_VARIABLE]: root } });
}
