import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { foldCase } from "../../base/slash-path.js";
import { readFileState, sameState } from "../../plan/state/file-state.js";
import { STATE_FOLDER } from "../../plan/state/state-path.js";
import { FileMover } from "./file-mover.js";
import { type Direction, type HistoryEntry, readHistory } from "./history.js";
import { type Change, type Journal, readJournal } from "./journal.js";
import { ignoresCase } from "./state-folder.js";
import { commit, inTransaction } from "./transaction.js";

/** A command in the history. */
export interface PastCommand extends Omit<Journal, "changes"> {
  /** Those it changed, from the workspace root. */
  readonly files: readonly string[];
}

const NAMED_CONFLICTS = 10;

/** The commands that `undo` and `redo` would step through, the next one first. */
export function listHistory(root: string): Record<Direction, PastCommand[]> {
  const { undo, redo } = readHistory(root);
  const describe = (entry: HistoryEntry) => pastCommand(journalOf(root, entry));
  return { undo: undo.map(describe), redo: redo.map(describe) };
}

/** Swaps the files of the last command, or the last undo, for those that it replaced. Needs the lock. */
export async function stepHistory(
  host: Host,
  root: string,
  direction: Direction,
  force: boolean,
): Promise<PastCommand> {
  const [entry] = readHistory(root)[direction];
  if (entry === undefined) {
    throw new VendepsError("history", `nothing to ${direction}`, { hint: "`vendeps undo --list` shows the history." });
  }
  const journal = journalOf(root, entry);
  const mover = new FileMover(root);
  const stateAt = (path: string) => (mover.hasFile(path) ? readFileState(`${root}/${path}`) : undefined);
  // On a disk that ignores case, the name of a removed file finds the file that was written under another spelling.
  const written = new Set(journal.changes.flatMap(({ path, incoming }) => (incoming ? [foldCase(path)] : [])));
  const isRespelled = (path: string) => written.has(foldCase(path)) && ignoresCase(root);
  const overwritten: string[] = [];
  const changes: Change[] = [];
  for (const [index, { path, incoming, durable }] of journal.changes.entries()) {
    const from = `${entry.folder}/old/${index}`;
    const present = incoming || !isRespelled(path) ? stateAt(path) : undefined;
    const earlier = stateAt(`${STATE_FOLDER}/${from}`);
    const isLaterEdit = ![incoming, earlier].some((state) => sameState(present, state, host.platform));
    if (present && isLaterEdit) overwritten.push(path);
    if (present || earlier)
      changes.push({ path, existed: present !== undefined, incoming: earlier && { ...earlier, from }, durable });
  }
  if (overwritten.length > 0 && !force) throw laterEditsError(direction, overwritten);
  const role = { type: direction, of: entry.number };
  await inTransaction(host, root, () => commit(host, root, { ...journal, changes }, role));
  return pastCommand(journal);
}

function journalOf(root: string, entry: HistoryEntry): Journal {
  const journal = readJournal(root, entry.folder);
  if (journal) return journal;
  throw new VendepsError("history", `${STATE_FOLDER}/${entry.folder} has no journal`, {
    hint: "Move that folder away.",
  });
}

function pastCommand({ command, time, summary, changes }: Journal): PastCommand {
  return { command, time, summary, files: changes.map(({ path }) => path) };
}

function laterEditsError(direction: Direction, paths: readonly string[]): VendepsError {
  const more = paths.length > NAMED_CONFLICTS ? ` (the first ${NAMED_CONFLICTS} of ${paths.length} files follow)` : "";
  return new VendepsError("history", `${direction} would overwrite later edits${more}`, {
    problems: paths.slice(0, NAMED_CONFLICTS).map((file) => ({ message: "changed since", at: { file } })),
    hint: `Pass --force to go on. \`vendeps ${direction === "undo" ? "redo" : "undo"}\` then brings the edits back.`,
  });
}
