// The shared cache. Content is filed under its hash, so two workspaces that mean different things by one version do
// not meet, and it is checked again whenever it is read. Content appears by rename.
//
//   modules/<path>@<version>/<hash>/module.zip, index
//   modules/<path>@<version>/<hash>.mod
//   modules/<path>@<version>/notes   what each route gave, for when nothing else says which hash to expect
//   tmp/

import { appendFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { remove, rename } from "../../base/disk.js";
import { readIfPresent, statIfPresent, uniqueName, unlessAbsent, writeAtomically } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { escapeCapitals } from "../../go/module-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { goModSum } from "../h1.js";
import type { ModuleArchive } from "../zip/archive.js";
import { type ArchiveIndex, decodeIndex, encodeIndex } from "../zip/archive-index.js";

export interface ModuleCache {
  /** False when nothing at all is kept for that version. */
  hasAny(module: ModuleVersion): boolean;
  archive(module: ModuleVersion, sum: string): ModuleArchive | undefined;
  /** A path that is the caller's to create and remove. */
  temporaryName(): string;
  /** Lends `work` a place for a zip, which is removed afterwards unless it has been published. */
  withIncomingZip<T>(work: (file: string) => Promise<T>): Promise<T>;
  publish(module: ModuleVersion, incomingZip: string, index: ArchiveIndex): ModuleArchive;
  evict(archive: ModuleArchive): void;
  goMod(module: ModuleVersion, sum: string): Buffer | undefined;
  storeGoMod(module: ModuleVersion, sum: string, content: Buffer): void;
  /** The line of text last stored under `topic`. */
  note(module: ModuleVersion, topic: string): string | undefined;
  storeNote(module: ModuleVersion, topics: readonly string[], text: string): void;
}

const ZIP = "module.zip";
const INDEX = "index";
const NOTES = "notes";
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

export function openModuleCache(folder: string, now: Date): ModuleCache {
  const temporary = join(folder, "tmp");
  let isSwept = false;
  const folderOf = (module: ModuleVersion) => join(folder, "modules", escapeCapitals(formatModule(module)));
  const placeOf = (module: ModuleVersion, sum: string) => join(folderOf(module), shortHash(sum));

  function temporaryName(): string {
    if (!isSwept) sweep(temporary, now);
    isSwept = true;
    return join(temporary, uniqueName());
  }

  function archive(module: ModuleVersion, sum: string): ModuleArchive | undefined {
    const place = placeOf(module, sum);
    const bytes = readIfPresent(join(place, INDEX));
    const index = bytes && decodeIndex(bytes, sum);
    return index && { ...index, id: formatModule(module), file: join(place, ZIP) };
  }

  function discard(place: string): void {
    const doomed = temporaryName();
    mkdirSync(temporary, { recursive: true });
    unlessAbsent(() => rename(place, doomed));
    remove(doomed);
  }

  function notesOf(module: ModuleVersion): Map<string, string> {
    const file = join(folderOf(module), NOTES);
    const lines = statIfPresent(file)
      ? readIfPresent(file)
          ?.toString()
          .matchAll(/^(\w+) (.+)\n/gm)
      : undefined;
    return new Map([...(lines ?? [])].map(([, key = "", text = ""]) => [key, text]));
  }

  return {
    hasAny: (module) => statIfPresent(folderOf(module)) !== undefined,
    archive,
    temporaryName,
    async withIncomingZip(work) {
      const incoming = temporaryName();
      mkdirSync(incoming, { recursive: true });
      try {
        return await work(join(incoming, ZIP));
      } finally {
        if (statIfPresent(incoming)) remove(incoming);
      }
    },
    // A zip and its index move as one folder, because zips with the same hash may be laid out differently.
    publish(module, incomingZip, index) {
      const place = placeOf(module, index.sum);
      writeFileSync(join(dirname(incomingZip), INDEX), encodeIndex(index));
      mkdirSync(dirname(place), { recursive: true });
      for (let attempt = 1; ; attempt++) {
        try {
          rename(dirname(incomingZip), place);
          return { ...index, id: formatModule(module), file: join(place, ZIP) };
        } catch (error) {
          const published = archive(module, index.sum);
          if (published) return published;
          if (attempt === 3) throw error;
          discard(place);
        }
      }
    },
    evict: ({ file }) => discard(dirname(file)),
    goMod(module, sum) {
      const content = readIfPresent(`${placeOf(module, sum)}.mod`);
      return content && goModSum(content) === sum ? content : undefined;
    },
    storeGoMod: (module, sum, content) => writeAtomically(`${placeOf(module, sum)}.mod`, content),
    note: (module, topic) => notesOf(module).get(shortHash(topic)),
    // Appending loses nothing that another run writes at the same time.
    storeNote(module, topics, text) {
      const notes = notesOf(module);
      const changed = topics.map(shortHash).filter((key) => notes.get(key) !== text);
      if (changed.length === 0) return;
      mkdirSync(folderOf(module), { recursive: true });
      appendFileSync(join(folderOf(module), NOTES), `\n${changed.map((key) => `${key} ${text}\n`).join("")}`);
    },
  };
}

function shortHash(text: string): string {
  return sha256(text).slice(0, 32);
}

/** Removes what killed runs left behind. */
function sweep(temporary: string, now: Date): void {
  for (const name of unlessAbsent(() => readdirSync(temporary)) ?? []) {
    const changed = statIfPresent(join(temporary, name))?.ctimeMs ?? now.getTime();
    if (now.getTime() - changed > ABANDONED_AFTER_MS) remove(join(temporary, name));
  }
}
