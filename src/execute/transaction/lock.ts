import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { bootTime, remove, removeIfEmpty, rename } from "../../base/disk.js";
import { errorMessage, systemErrorCode } from "../../base/error.js";
import { statIfPresent, uniqueName, unlessAbsent } from "../../base/files.js";
import { type Host, stopIfInterrupted, warn } from "../../base/host.js";
import { STATE_FOLDER, statePath } from "../../plan/state/state-path.js";
import { dropUnusedStateFolder, makeStateFolder } from "./state-folder.js";

// The lock is a folder with one file, named after its holder. Renaming a folder onto a full one fails, and deleting a
// dead holder's file cannot hit a later holder's, so two runs that take over at once cannot both win.

const POLL_MS = 50;
const HEARTBEAT_MS = 5_000;
/** How long a holder on another machine or container, whose process we cannot see, may stay silent. */
const SILENCE_MS = 60_000;

/** Holders in this process, which tells them from a dead one that had the same process ID. */
const ownHolders = new Set<string>();

/** Waits for the workspace's lock, and resolves to the function that releases it. */
export async function acquireLock(host: Host, root: string): Promise<() => void> {
  const holder = `${host.pid}@${encodeURIComponent(hostname())}@${uniqueName()}`;
  const lock = statePath(root, "lock");
  while (!tryToLock(root, holder)) {
    await waitForHolder(host, root);
    for (const dead of holdersOf(root).filter((name) => !isAlive(host, root, name))) {
      remove(join(lock, dead));
    }
    removeIfEmpty(lock);
  }
  ownHolders.add(holder);
  const beat = () => unlessAbsent(() => utimesSync(join(lock, holder), new Date(), new Date()));
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    ownHolders.delete(holder);
    try {
      remove(join(lock, holder));
      removeIfEmpty(lock);
      dropUnusedStateFolder(root);
    } catch (error) {
      // The command's outcome stands, and the next run takes over a lock that is left.
      warn(host, { message: `could not remove ${STATE_FOLDER}/lock: ${errorMessage(error)}` });
    }
  };
}

/** Resolves when no live run holds the lock. Writes nothing. */
export async function waitForHolder(host: Host, root: string): Promise<void> {
  for (let round = 0; ; round++) {
    stopIfInterrupted(host);
    const holder = holdersOf(root).find((name) => isAlive(host, root, name));
    if (holder === undefined) return;
    const message = `Waiting for another vendeps (process ${Number.parseInt(holder, 10)}), which holds ${STATE_FOLDER}/lock.`;
    if (round === 0) host.report({ type: "notice", message });
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

/** When the lock was taken, by the disk's own clock. Without a lock, no file counts as older. */
export function lockTime(root: string): number {
  return statIfPresent(statePath(root, "lock"))?.ctimeMs ?? 0;
}

function tryToLock(root: string, holder: string): boolean {
  const candidate = statePath(root, `lock-${holder}`);
  try {
    makeStateFolder(root);
    mkdirSync(candidate);
    writeFileSync(join(candidate, holder), "");
    rename(candidate, statePath(root, "lock"));
    return true;
  } catch (error) {
    remove(candidate);
    const code = systemErrorCode(error);
    // Windows says EPERM for a folder that is in the way. ENOENT: the last holder just removed .vendeps/.
    const isHeld =
      code === "ENOTEMPTY" || code === "EEXIST" || (code === "EPERM" && statIfPresent(statePath(root, "lock")));
    if (isHeld || (code === "ENOENT" && statIfPresent(root))) return false;
    throw error;
  }
}

function holdersOf(root: string): string[] {
  return unlessAbsent(() => readdirSync(statePath(root, "lock"))) ?? [];
}

function isAlive(host: Host, root: string, holder: string): boolean {
  const [, pid, machine] = /^([1-9]\d*)@(.*)@/.exec(holder) ?? [];
  const stats = statIfPresent(statePath(root, "lock", holder));
  if (pid === undefined || stats === undefined) return false;
  const silence = Date.now() - stats.mtimeMs;
  if (machine !== encodeURIComponent(hostname())) return silence < SILENCE_MS;
  if (Number(pid) === host.pid) return ownHolders.has(holder);
  const isFromBeforeBoot = stats.mtimeMs < bootTime() - HEARTBEAT_MS;
  return !isFromBeforeBoot && host.isRunning(Number(pid));
}
