// The programs that vendeps.toml names: hooks, and the commands that a custom kind hands its work to.
import { inStep } from "../base/error.js";
import type { Host } from "../base/host.js";
import type { ArgumentList, HookName, KindSettings } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { PARENT_ROOT_VARIABLE } from "./transaction/access.js";

/** Resolves to whether there were any. */
export async function runHooks(host: Host, workspace: Workspace, name: HookName): Promise<boolean> {
  const commands = workspace.settings.hooks[name];
  for (const [index, command] of commands.entries()) {
    await inStep(`${name} hook ${index + 1}`, () => run(host, workspace.root, command));
  }
  return commands.length > 0;
}

/** Runs the command of that name of each kind that has one, and resolves to whether any had. */
export async function runKindCommands(
  host: Host,
  workspace: Workspace,
  name: keyof KindSettings["commands"],
): Promise<boolean> {
  const kinds = [...workspace.settings.kinds].filter(([, { commands }]) => commands[name]);
  for (const [kind] of kinds) await runKindCommand(host, workspace, kind, name);
  return kinds.length > 0;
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

async function run(host: Host, root: string, command: ArgumentList): Promise<unknown> {
  const { runCommand } = await import("../base/programs/tools.js");
  return runCommand(host, command, { cwd: root, forward: true, env: { [PARENT_ROOT_VARIABLE]: root } });
}
