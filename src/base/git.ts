// Asks git about the repository around a workspace.
import type { Host } from "./host.js";
import { runTool, type ToolOptions } from "./programs/tools.js";

/** What git prints. It takes paths literally, and leaves the index alone. */
export async function askGit(
  host: Host,
  root: string,
  args: readonly string[],
  options: Pick<ToolOptions, "input" | "encoding"> = {},
): Promise<string> {
  const env = { GIT_LITERAL_PATHSPECS: "1", GIT_OPTIONAL_LOCKS: "0", LC_ALL: "C" };
  return (await runTool(host, "git", args, { cwd: root, env, ...options })).stdout;
}
