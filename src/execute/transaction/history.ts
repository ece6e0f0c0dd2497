// The history is a row of committed transactions, each holding the files that it replaced. A folder's name says all
// there is to know of its place: "7.change" can be undone; "8.undo.7" undid it and can be reversed by a redo;
// "9.redo.8" did that and can be undone again. So one rename both commits a transaction and updates the history.

import { readdirSync } from "node:fs";
import { flush, remove } from "../../base/disk.js";
import { errorMessage } from "../../base/error.js";
import { unlessAbsent } from "../../base/files.js";
import { type Host, warn } from "../../base/host.js";
import { statePath } from "../../plan/state/state-path.js";

const HISTORY = "history";
const HISTORY_DEPTH = 10;

export type Direction = "undo" | "redo";
export type EntryRole = { readonly type: "change" } | { readonly type: Direction; readonly of: number };

export interface HistoryEntry {
  readonly number: number;
  /** From `.vendeps/`. */
  readonly folder: string;
}

/** What `undo` and `redo` would reverse, the next one first. */
export function readHistory(root: string): Record<Direction, HistoryEntry[]> {
  const entries = listEntries(root);
  const reversed = new Set(entries.map((entry) => entry.of));
  const lastChange = entries.findLast((entry) => entry.type === "change")?.number ?? 0;
  const open = entries.filter((entry) => !reversed.has(entry.number)).reverse();
  return {
    undo: open.filter((entry) => entry.type !== "undo").slice(0, HISTORY_DEPTH),
    redo: open.filter((entry) => entry.type === "undo" && entry.number > lastChange),
  };
}

export function nextEntryFolder(root: string, role: EntryRole): string {
  const number = (listEntries(root).at(-1)?.number ?? 0) + 1;
  return `${HISTORY}/${number}.${role.type === "change" ? role.type : `${role.type}.${role.of}`}`;
}

/** Deletes what no undo or redo can reach. The command has committed by now, so a failure here is only a warning. */
export function tidyHistory(host: Host, root: string): void {
  try {
    // The commit must be on the disk before anything that it made needless is gone.
    flush(statePath(root, HISTORY));
    const { undo, redo } = readHistory(root);
    const reachable = new Set([...undo, ...redo].map((entry) => entry.number));
    // Oldest first: an entry goes before the one whose name marks it as spent.
    for (const { number, folder } of listEntries(root)) {
      if (!reachable.has(number)) remove(statePath(root, folder));
      else for (const staging of ["new", "aside"]) remove(statePath(root, folder, staging));
    }
  } catch (error) {
    warn(host, { message: `could not delete old history: ${errorMessage(error)}` });
  }
}

function listEntries(root: string) {
  const found = unlessAbsent(() => readdirSync(statePath(root, HISTORY), { withFileTypes: true })) ?? [];
  return found
    .flatMap((entry) => {
      const [, number, type, of] = /^(\d+)\.(change|undo|redo)(?:\.(\d+))?$/.exec(entry.name) ?? [];
      if (type === undefined || !entry.isDirectory()) return [];
      return [{ number: Number(number), type, of: Number(of), folder: `${HISTORY}/${entry.name}` }];
    })
    .sort((a, b) => a.number - b.number);
}
