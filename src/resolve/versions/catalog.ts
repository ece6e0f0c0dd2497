// Which versions of a module exist and which may be chosen, by the go command's rules.

import { cached } from "../../base/cached.js";
import type { Fetcher } from "../../fetch/fetcher.js";
import type { GoMod } from "../../go/mod-file.js";
import { checkMajorVersion } from "../../go/module-path.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { compareVersions, isIncompatible, isPrerelease, isPseudoVersion, pseudoVersionTime } from "../../go/version.js";
import { unlessFails } from "../attempt.js";
import type { ModuleReader } from "../load/module-reader.js";

export interface Range {
  accepts(version: string): boolean;
  /** Whether `+incompatible` tags count even for a proper module. */
  readonly wantsIncompatible?: boolean;
  /** Whether the newest commit will do when no tag does. */
  readonly mayBeUntagged?: boolean;
  readonly prefersLowest?: boolean;
}

export class Catalog {
  private readonly tags = new Map<string, Promise<readonly string[] | undefined>>();
  private readonly commits = new Map<string, ReturnType<Fetcher["latest"]>>();
  private readonly announcements = new Map<string, Promise<GoMod | undefined>>();

  constructor(
    private readonly fetcher: Fetcher,
    private readonly reader: ModuleReader,
    readonly isExcluded: (module: ModuleVersion) => boolean,
    /** The versions of the module that have a `replace` line of their own. They exist whether or not a proxy has them. */
    readonly replacedVersions: (path: string) => readonly string[],
  ) {}

  /** Lowest first. Undefined when no proxy knows the module. `guess` is for a path that may well be no module. */
  tagsOf(path: string, guess = false): Promise<readonly string[] | undefined> {
    return cached(this.tags, `${guess} ${path}`, async () => {
      const replaced = this.replacedVersions(path).filter((version) => !isPseudoVersion(version));
      const published = await this.fetcher.versions(path, { guess: guess || replaced.length > 0 });
      const versions =
        replaced.length > 0 ? [...new Set([...(published ?? []), ...replaced])].sort(compareVersions) : published;
      const tags = versions?.filter((version) => checkMajorVersion(path, version) === undefined);
      if (tags !== undefined) this.tags.set(`${!guess} ${path}`, Promise.resolve(tags));
      return tags;
    });
  }

  /** The versions in `range` that are neither excluded nor retracted, best first: releases before prereleases. */
  async candidates(path: string, range: Range, guess = false): Promise<string[]> {
    const tags = await this.tagsOf(path, guess);
    const announced = tags && (await this.announcementOf(path));
    const isAllowed = (version: string) => !this.isExcluded({ path, version }) && !retractionIn(announced, version);
    const accepts = (version: string) => range.accepts(version) && isAllowed(version);
    return this.rank(path, tags ?? [], { ...range, accepts }, guess || !tags);
  }

  /** The versions that an update may move to, best first. None is lower than `current`, nor an older commit. */
  async *upgrades({ path, version: current }: ModuleVersion, accepts: Range["accepts"]): AsyncGenerator<string> {
    const commitTime = pseudoVersionTime(current);
    const ranked = await this.candidates(path, {
      accepts: (version) => accepts(version) && compareVersions(version, current) >= 0,
      wantsIncompatible: isIncompatible(current),
      mayBeUntagged: isPseudoVersion(current),
    });
    for (const version of ranked) {
      if (compareVersions(version, current) === 0) return;
      const time = commitTime && (await this.timeOf({ path, version }));
      if (time !== undefined && commitTime !== undefined && time < commitTime) return;
      yield version;
    }
  }

  /** The highest allowed tag below that version. */
  async versionBefore({ path, version: current }: ModuleVersion): Promise<string | undefined> {
    const isReplaced = this.reader.replacementOf({ path, version: current }) !== undefined;
    // One replacement for all versions gives them all the same requirements.
    if (isReplaced && !this.replacedVersions(path).includes(current)) return undefined;
    const accepts = (version: string) => compareVersions(version, current) < 0;
    const ranked = await this.candidates(path, { accepts, wantsIncompatible: isIncompatible(current) });
    return ranked.sort(compareVersions).at(-1);
  }

  async timeOf({ path, version }: ModuleVersion): Promise<Date | undefined> {
    const time = (await this.fetcher.info(path, version))?.time;
    // A proxy that has no date may send Go's zero time.
    return time !== undefined && time.getTime() > 0 ? time : undefined;
  }

  async retractionOf({ path, version }: ModuleVersion): Promise<{ readonly reason: string } | undefined> {
    return retractionIn(await this.announcementOf(path), version);
  }

  async deprecationOf(path: string): Promise<string | undefined> {
    return (await this.announcementOf(path))?.deprecation;
  }

  /** The go.mod that speaks for all versions: the latest one's, even if that is retracted or excluded itself. */
  private announcementOf(path: string): Promise<GoMod | undefined> {
    return cached(this.announcements, path, () =>
      unlessFails(["not-found", "go-mod"], async () => {
        const tags = await this.tagsOf(path);
        const [version] = tags ? await this.rank(path, tags, { accepts: () => true, mayBeUntagged: true }) : [];
        if (version === undefined) return undefined;
        const hasOwnLine = this.replacedVersions(path).includes(version);
        return hasOwnLine
          ? this.reader.replacementGoMod({ path, version })
          : this.reader.parsedGoMod({ path, version });
      }),
    );
  }

  private async rank(path: string, tags: readonly string[], range: Range, guess = true): Promise<string[]> {
    let versions = tags.filter((version) => range.accepts(version));
    const compatible = versions.filter((version) => !isIncompatible(version));
    const version = compatible.at(-1);
    if (!range.wantsIncompatible && version !== undefined && compatible.length < versions.length) {
      // A proxy makes up a one-line go.mod for a version that has none.
      if ((await this.reader.publishedGoMod({ path, version })).text !== `module ${path}\n`) versions = compatible;
    }
    if (versions.length === 0 && range.mayBeUntagged) {
      const info = await cached(this.commits, `${guess} ${path}`, () => this.fetcher.latest(path, { guess }));
      const latest = info?.version;
      return latest !== undefined && !checkMajorVersion(path, latest) && range.accepts(latest) ? [latest] : [];
    }
    if (!range.prefersLowest) versions.reverse();
    return [...versions.filter((tag) => !isPrerelease(tag)), ...versions.filter(isPrerelease)];
  }
}

function retractionIn(announced: GoMod | undefined, version: string) {
  return announced?.retractions.find(
    ({ low, high }) => compareVersions(low, version) <= 0 && compareVersions(version, high) <= 0,
  );
}
