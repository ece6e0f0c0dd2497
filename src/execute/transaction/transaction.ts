// A commit is a list of renames, named in a journal before the first is made. Each rename has one end in the
// transaction's folder, so a look at that end tells whether it was made, and the opposite rename reverses it.
// Moving the folder into the history is the moment of commitment: until then, any run rolls everything back.

import { copyFileSync, mkdirSync } from "node:fs";
import { flush, remove } from "../../base/disk.js";
import { errorMessage, failedIn } from "../../base/error.js";
import { statIfPresent, uniqueName, unlessAbsent } from "../../base/files.js";
import { type Host, warn } from "../../base/host.js";
import { parentOf, selfAndParents } from "../../base/slash-path.js";
import { readFileState } from "../../plan/state/file-state.js";
import { STATE_FOLDER, statePath } from "../../plan/state/state-path.js";
import { MIRROR } from "../stage/staging.js";
import { FileMover } from "./file-mover.js";
import { type EntryRole, nextEntryFolder, tidyHistory } from "./history.js";
import { type Change, type Journal, journalPath, readJournal, TRANSACTION, writeJournal } from "./journal.js";

/** Runs `work`, which may stage files and `commit` them. Whatever it does not commit is undone. Needs the lock. */
export async function inTransaction<T>(host: Host, root: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(statePath(root, TRANSACTION, "old"), { recursive: true });
  try {
    return await work();
  } finally {
    try {
      rollBack(host, root);
    } catch (error) {
      // What failed first is the error to report.
      const hint = "The next vendeps command finishes it. Do not build or commit until then.";
      warn(host, { message: `the rollback is unfinished: ${errorMessage(error)}`, hint });
    }
  }
}

/** Makes the journal's changes, in order. If that or `confirm` fails, `inTransaction` reverses them. */
export async function commit(
  host: Host,
  root: string,
  journal: Journal,
  role: EntryRole,
  confirm?: () => Promise<void>,
): Promise<void> {
  const mover = new FileMover(root);
  const step = (name: string, work: () => void) => {
    try {
      work();
    } catch (error) {
      throw failedIn("commit", failedIn(name, error));
    }
  };
  step("flush the new files", () => {
    const files = journal.changes.flatMap(({ incoming, durable }) => (durable && incoming ? [incoming.from] : []));
    for (const file of files.map((from) => statePath(root, from))) if (statIfPresent(file)?.isFile()) flush(file);
  });
  step("write the journal", () => writeJournal(root, journal));
  const numbered = [...journal.changes.entries()];
  const removals = numbered.filter(([, change]) => change.incoming === undefined);
  for (const [index, { path }] of removals) step(`remove ${path}`, () => mover.move(path, oldSlot(index)));
  step("remove empty folders", () => mover.pruneAbove(removals.map(([, { path }]) => path)));
  const movedWhole = new Set<string>();
  for (const [index, change] of numbered) {
    if (change.incoming) step(`write ${change.path}`, () => place(mover, change, index, movedWhole));
  }
  await confirm?.();
  step("flush the folders", () => flushFolders(root, journal));
  step("record in the history", () =>
    mover.move(`${STATE_FOLDER}/${TRANSACTION}`, `${STATE_FOLDER}/${nextEntryFolder(root, role)}`),
  );
  tidyHistory(host, root);
}

function place(mover: FileMover, { path, existed, incoming }: Change, index: number, movedWhole: Set<string>): void {
  const isMirrored = incoming?.from === `${MIRROR}/${path}`;
  if (isMirrored && !existed) {
    for (const folder of selfAndParents(path)) if (movedWhole.has(folder)) return;
    const missing = mover.missingAbove(path);
    if (missing !== undefined) {
      mover.move(`${STATE_FOLDER}/${MIRROR}/${missing}`, missing);
      movedWhole.add(missing);
      return;
    }
    // On a disk that ignores case, the file may have come in with a folder that is spelled otherwise.
    if (mover.hasFile(path) && !mover.hasFile(`${STATE_FOLDER}/${incoming.from}`)) return;
  }
  if (existed || mover.hasFile(path)) mover.move(path, oldSlot(index));
  else mover.pruneAt(path);
  mover.move(`${STATE_FOLDER}/${incoming?.from}`, path);
}

/** Reverses what the open transaction did, if there is one. It can be cut short and run again. Needs the lock. */
export function rollBack(host: Host, root: string): Journal | undefined {
  const journal = readJournal(root, TRANSACTION);
  if (journal) {
    const mover = new FileMover(root);
    const numbered = [...journal.changes.entries()];
    for (const [index, { path, existed, incoming }] of numbered.toReversed()) {
      if (incoming === undefined || (existed && !mover.hasFile(oldSlot(index)))) continue;
      const waitingPlace = `${STATE_FOLDER}/${incoming.from}`;
      if (mover.hasFile(waitingPlace) || !mover.hasFile(path)) continue;
      rescueUnless(incoming.hash, host, root, path);
      mover.move(path, waitingPlace);
    }
    mover.pruneAbove(journal.changes.filter((change) => !change.existed).map(({ path }) => path));
    for (const [index, { path }] of numbered) {
      if (!mover.hasFile(oldSlot(index))) continue;
      if (mover.hasFile(path)) rescueUnless(readFileState(`${root}/${oldSlot(index)}`).hash, host, root, path);
      mover.pruneAt(path);
      mover.move(oldSlot(index), path);
    }
    flushFolders(root, journal);
    remove(journalPath(root));
  }
  remove(statePath(root, TRANSACTION));
  return journal;
}

/** Puts the renames of the durable files on the disk, so that the journal is no longer needed to find them. */
function flushFolders(root: string, { changes }: Journal): void {
  const folders = changes.flatMap(({ path, durable }) => (durable ? [...selfAndParents(parentOf(path))] : []));
  for (const folder of new Set([...folders, parentOf(oldSlot(0))])) unlessAbsent(() => flush(`${root}/${folder}`));
}

/** A file that was edited between a crash and its recovery is somebody's work. A power cut leaves empty ones. */
function rescueUnless(expectedHash: string, host: Host, root: string, path: string): void {
  const file = `${root}/${path}`;
  const stats = statIfPresent(file);
  if (!stats?.isFile() || stats.size === 0 || readFileState(file).hash === expectedHash) return;
  const saved = `${STATE_FOLDER}/rescued-${uniqueName()}`;
  copyFileSync(file, `${root}/${saved}`);
  warn(host, { message: `${path} was changed while a command was unfinished; that version is saved as ${saved}` });
}

function oldSlot(index: number): string {
  return `${STATE_FOLDER}/${TRANSACTION}/old/${index}`;
}
