import { actionModuleKey, hasCause, isModuleAction, publicAction } from "../../plan/actions.js";
import { foreignError, foreignPaths, isGoVendor } from "../../plan/foreign-files.js";
import { type PendingWork, pendingWork } from "../../plan/pending.js";
import type { Command } from "../command.js";
import { count, upToDate } from "../wording.js";

const MOST_LINES = 12;

export const command: Command = {
  description: "say what a sync would do",
  examples: ["vendeps status", "vendeps status --json"],
  run: (session) =>
    session.open("read", async ({ host }, workspace) => {
      const pending = await pendingWork(host, workspace);
      const actions = pending.actions.map(publicAction);
      const foreign = foreignPaths(pending);
      const json = { upToDate: actions.length === 0, actions, foreign };
      if (json.upToDate) return { json, lines: [upToDate(workspace.settings.vendorDir, pending.state.records.size)] };
      if (foreign.length > 0) {
        const command = isGoVendor(workspace, foreign) ? "tidy" : "sync --force";
        return {
          json,
          lines: [`${foreignError(workspace, foreign).message}.`, `\`vendeps ${command}\` would replace them.`],
        };
      }
      const changes = changeLines(pending);
      const more =
        changes.length > MOST_LINES
          ? [`and ${changes.length - MOST_LINES} more; \`vendeps sync --dry-run\` lists all.`]
          : [];
      return {
        json,
        lines: [...changes.slice(0, MOST_LINES), ...more, `Run \`vendeps sync\` (${count(actions.length, "action")}).`],
      };
    }),
};

function changeLines({ actions, state }: PendingWork): string[] {
  const lines = new Map<string, string>();
  for (const action of actions) {
    if (isModuleAction(action)) {
      const key = actionModuleKey(action);
      if (!lines.has(key)) lines.set(key, `${state.records.has(key) ? "~" : "+"} ${action.module}: ${action.reason}`);
    } else if (!hasCause(action, "follows-modules")) {
      const mark = action.type === "RemoveAll" ? "-" : state.files.has(action.path) ? "~" : "+";
      lines.set(action.path, `${mark} ${action.path}: ${action.reason}`);
    }
  }
  return [...lines.values()];
}
