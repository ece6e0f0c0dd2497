import { writeFileSync } from "node:fs";
import { flush, rename } from "../../base/disk.js";
import { VendepsError } from "../../base/error.js";
import { readIfPresent, statIfPresent } from "../../base/files.js";
import { parseJsonObject } from "../../base/json-object.js";
import { cleanRelative } from "../../base/slash-path.js";
import type { FileState } from "../../plan/state/file-state.js";
import { STATE_FOLDER, statePath } from "../../plan/state/state-path.js";

export const TRANSACTION = "transaction";
const JOURNAL_NAME = "journal.json";
const JOURNAL_FORMAT = 1;

/** What happens to one file. The file that was there goes to `old/<index of the change>` beside the journal. */
export interface Change {
  /** From the workspace root. */
  readonly path: string;
  readonly existed: boolean;
  /** Absent when the file is removed. `from` is where it waits, from `.vendeps/`. */
  readonly incoming?: FileState & { readonly from: string };
  /** Set for a file that no sync could make again, or that a sync relies on. It is flushed, and so is its folder. */
  readonly durable?: true;
}

/** All that one command changes. It is written before the first change, and then kept as an entry of the history. */
export interface Journal {
  readonly command: string;
  /** ISO 8601. */
  readonly time: string;
  /** What it did, in a few words. */
  readonly summary: string;
  readonly changes: readonly Change[];
}

export function journalPath(root: string): string {
  return statePath(root, TRANSACTION, JOURNAL_NAME);
}

/** Whether a run left a transaction behind. */
export function hasOpenTransaction(root: string): boolean {
  return statIfPresent(statePath(root, TRANSACTION)) !== undefined;
}

export function writeJournal(root: string, journal: Journal): void {
  const unfinished = `${journalPath(root)}.tmp`;
  writeFileSync(unfinished, JSON.stringify({ format: JOURNAL_FORMAT, ...journal }));
  flush(unfinished);
  rename(unfinished, journalPath(root));
  flush(statePath(root, TRANSACTION));
  flush(statePath(root));
}

/** The journal in `folder`, which is given from `.vendeps/`. */
export function readJournal(root: string, folder: string): Journal | undefined {
  const bytes = readIfPresent(statePath(root, folder, JOURNAL_NAME));
  if (bytes === undefined) return undefined;
  const file = `${STATE_FOLDER}/${folder}/${JOURNAL_NAME}`;
  const data = parseJsonObject(bytes.toString());
  if (typeof data?.format === "number" && data.format > JOURNAL_FORMAT) {
    throw new VendepsError("history", `${file} has format ${data.format}, from a later vendeps`, {
      hint: "Upgrade vendeps.",
    });
  }
  if (isJournal(data)) return data;
  throw new VendepsError("history", `${file} is damaged`, {
    hint: `Move ${STATE_FOLDER}/${folder} away (its old/ holds the files that were replaced), then run \`vendeps sync\`.`,
  });
}

function isJournal(data: unknown): data is Journal {
  return (
    isRecord(data) &&
    [data.command, data.time, data.summary].every((field) => typeof field === "string") &&
    Array.isArray(data.changes) &&
    data.changes.every(isChange)
  );
}

function isChange(data: unknown): boolean {
  if (!isRecord(data) || !staysInside(data.path) || typeof data.existed !== "boolean") return false;
  const { incoming } = data;
  return (
    incoming === undefined || (isRecord(incoming) && staysInside(incoming.from) && typeof incoming.hash === "string")
  );
}

/** A repository could ship a journal, to have recovery move files where it likes. */
function staysInside(path: unknown): boolean {
  if (typeof path !== "string" || path === "" || /^\.git([/\\]|$)/i.test(path)) return false;
  const portable = path.replaceAll("\\", "/");
  return cleanRelative(portable) !== undefined && !portable.split("/").some((name) => name === ".." || name === ".");
}

function isRecord(data: unknown): data is Record<string, unknown> {
  return typeof data === "object" && data !== null;
}
