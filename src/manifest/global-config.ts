// The user's own file: machine settings, and defaults that only `init` reads.
import { dirname, join, resolve } from "node:path";
import { readIfPresent } from "../base/files.js";
import type { Host } from "../base/host.js";
import { userConfigFolder } from "../base/user-folders.js";
import type { Settings } from "./settings.js";
import { GLOBAL_KEYS, readSettings, readTemplates, SETTING_KEYS } from "./settings-file.js";
import { TomlFile, type TomlValue } from "./toml-file.js";

export interface GlobalConfig {
  /** Absolute. The file need not exist. */
  readonly path: string;
  readonly jobs: number | undefined;
  /** Absolute. */
  readonly cacheDir: string | undefined;
  /** Output path, from a workspace's root, to the absolute path of the template that `init` copies for it. */
  readonly initTemplates: ReadonlyMap<string, string>;
  /** What `init` copies, with defaults filled in. No other command may go by these. */
  readonly defaults: Settings;
  readonly file: TomlFile;
}

export function readGlobalConfig(host: Host): GlobalConfig {
  const path = resolve(host.env.VENDEPS_CONFIG || join(userConfigFolder(host), "vendeps", "config.toml"));
  const file = new TomlFile(readIfPresent(path), path);
  const known = [...GLOBAL_KEYS, ...SETTING_KEYS.filter((key) => key !== "templates")];
  const root = file.root.allowOnly(known, (key) => (key === "templates" ? "Here it is [init.templates]." : undefined));
  const absolute = (place: string) =>
    resolve(
      dirname(path),
      place.replace(/^~(?=[/\\]|$)/, () => host.home),
    );
  const blankFault = (text: string) => (text.trim() === "" ? { reason: "is empty" } : undefined);

  const init = root.get("init").allowOnly(["templates"], () => undefined);
  const templates = readTemplates(init.get("templates"), blankFault);
  const cacheDir = root.get("cache_dir").string(blankFault);
  const config = {
    path,
    jobs: readJobs(root.get("jobs")),
    cacheDir: cacheDir && absolute(cacheDir),
    initTemplates: new Map([...templates].map(([output, template]) => [output, absolute(template)])),
    defaults: readSettings(file, new Map(), () => ""),
    file,
  };
  file.finish();
  return config;
}

function readJobs(jobs: TomlValue): number | undefined {
  const { value } = jobs;
  if (value === undefined || (typeof value === "number" && Number.isInteger(value) && value > 0)) return value;
  return jobs.report("must be a whole number above 0", "Write it without quotes: jobs = 8.");
}
