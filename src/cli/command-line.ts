// Hints name commands as `vendeps …`. These functions spell them as the user ran this one, so that they can be pasted.
import type { Environment } from "../base/host.js";

/** `folder` is the value of `-C`. */
export function commandAsRun(env: Environment, folder: string | undefined, platform: string): string {
  const program = env.VENDEPS_COMMAND || runnerOf(env);
  return folder === undefined ? program : `${program} -C ${shellWord(folder, platform)}`;
}

export function withCommand(text: string, command: string): string {
  return command === "vendeps" ? text : text.replace(/`vendeps (?=[a-z-])/g, () => `\`${command} `);
}

/** Package managers say in these variables that they started a program from the project's own node_modules. */
function runnerOf({ npm_command, npm_config_user_agent = "" }: Environment): string {
  if (npm_command !== "exec") return "vendeps";
  return npm_config_user_agent.startsWith("pnpm/") ? "pnpm exec vendeps" : "npx vendeps";
}

function shellWord(word: string, platform: string): string {
  if (platform === "win32") return /^[\w.:/\\-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w.:/@%+=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
