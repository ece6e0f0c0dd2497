// The user's own file: machine settings, and defaults that only `init` reads.

import { dirname, join, resolve } from "node:path";
import { readIfPresent } from "../../base/files.js";
import type { Host } from "../../base/host.js";
import { userConfigFolder } from "../../base/user-folders.js";
import { SETTINGS_LIMIT } from "../file-limits.js";
import { checkNotBlank, GLOBAL_KEYS, readSettings, SETTING_KEYS } from "./parse.js";
import type { Settings } from "./settings.js";
import { TomlFile, type TomlValue } from "./toml-file.js";

export interface GlobalConfig {
  /** Its `name` is its absolute path. It need not exist. */
  readonly file: TomlFile;
  readonly jobs: number | undefined;
  /** Absolute. */
  readonly cacheDir: string | undefined;
  /** What `init` copies, with templates still where this file names them. No other command may go by these. */
  readonly defaults: Settings;
}

export function readGlobalConfig(host: Host): GlobalConfig {
  const path = resolve(host.env.VENDEPS_CONFIG || join(userConfigFolder(host), "vendeps", "config.toml"));
  const file = new TomlFile(readIfPresent(path, SETTINGS_LIMIT), path);
  const known = [...GLOBAL_KEYS, ...SETTING_KEYS.filter((key) => key !== "templates")];
  const root = file.root.allowOnly(known, (key) => (key === "templates" ? "Here it is [init.templates]." : undefined));
  const init = root.get("init").allowOnly(["templates"], () => undefined);
  const cacheDir = root.get("cache_dir").string(checkNotBlank);
  const config = {
    file,
    jobs: readJobs(root.get("jobs")),
    cacheDir: cacheDir && resolveGlobalPath(host, file, cacheDir),
    defaults: readSettings(file, init.get("templates"), checkNotBlank, () => ""),
  };
  file.finish();
  return config;
}

/** A path in the global file starts at that file's folder, or with "~" at the home folder. */
export function resolveGlobalPath(host: Host, file: TomlFile, path: string): string {
  const expanded = path.replace(/^~(?=[/\\]|$)/, () => host.home);
  return resolve(dirname(file.name), expanded);
}

function readJobs(jobs: TomlValue): number | undefined {
  const { value } = jobs;
  if (value === undefined || (typeof value === "number" && Number.isInteger(value) && value > 0)) return value;
  return jobs.report("must be a whole number above 0", "Write it without quotes: jobs = 8.");
}
