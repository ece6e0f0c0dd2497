import { join, resolve } from "node:path";
import type { Host } from "../../base/host.js";
import { userCacheFolder } from "../../base/user-folders.js";
import { readGlobalConfig } from "../../manifest/settings/global-config.js";

/** The cache that all workspaces share. */
export function cacheFolder(host: Host): string {
  return resolve(host.env.VENDEPS_CACHE || readGlobalConfig(host).cacheDir || join(userCacheFolder(host), "vendeps"));
}
