import { formatLocation } from "../base/error.js";
import type { KnownSum } from "../fetch/fetcher.js";
import type { ModuleVersion } from "../go/module-version.js";
import { downloadOf } from "../manifest/deps/spec.js";
import { readGoSums } from "../manifest/go-project.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import type { Workspace } from "../manifest/workspace.js";
import { manifestPath } from "./layout.js";
import type { FoundManifest } from "./state/find-manifest.js";

/** Every hash that a workspace holds for a module's zip. */
export type KnownSums = (module: ModuleVersion) => KnownSum[];

export function collectKnownSums(workspace: Workspace, { manifest, folder }: FoundManifest): KnownSums {
  const held = new Map<string, KnownSum[]>();
  const hold = (download: ModuleVersion | undefined, sum: string | undefined, origin: string) => {
    const id = `${download?.path}@${download?.version}`;
    if (download && sum) held.set(id, [...(held.get(id) ?? []), { sum, origin }]);
  };
  for (const module of workspace.modules) hold(downloadOf(module), module.sum, formatLocation(module.at));
  for (const record of manifest.modules) hold(recordedDownload(record), record.sum, manifestPath(folder));
  const goSums = readGoSums(workspace);
  return ({ path, version }) => [...goSums(path, version), ...(held.get(`${path}@${version}`) ?? [])];
}

/** The module version whose zip a record was made from. Undefined for a local folder. */
function recordedDownload({ name, version, replace, sum }: ModuleRecord): ModuleVersion | undefined {
  if (sum === undefined) return undefined;
  const [path = name, forkVersion = version] = replace?.split("@") ?? [];
  return { path, version: forkVersion };
}
