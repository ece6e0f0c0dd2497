import { withAccess } from "../execute/transaction/access.js";
import type { Direction } from "../execute/transaction/history.js";
import { type PastCommand, stepHistory } from "../execute/transaction/undo.js";
import type { Flag, Input, Outcome } from "./command.js";
import type { Session } from "./session.js";
import { count } from "./wording.js";

export const OVERWRITE: Flag = { syntax: "--force", description: "go on even if that overwrites later edits" };

/** Undoes or redoes one command. It reads no file of the workspace, so it works when they are broken. */
export async function runHistory(session: Session, input: Input, direction: Direction): Promise<Outcome> {
  const { host } = session;
  const root = session.historyRoot();
  const past = await withAccess(host, root, "write", () => stepHistory(host, root, direction, input.has("--force")));
  return { json: past, summary: [`${direction === "undo" ? "Undid" : "Redid"} ${describePast(past)}`] };
}

export function describePast({ command, summary, files }: PastCommand): string {
  return `${command}: ${summary} (${count(files.length, "file")})`;
}
