import { join } from "node:path";
import { MIB, readIfPresent } from "../../base/files.js";
import type { Host } from "../../base/host.js";
import { basic, type Grant } from "./credentials.js";

/** The entries of the user's netrc file. The first one of a machine comes last, and so overrides the others. */
export function readNetrc(host: Host): Grant[] {
  const names = host.platform === "win32" ? ["_netrc", ".netrc"] : [".netrc"];
  const files = host.env.NETRC ? [host.env.NETRC] : names.map((name) => join(host.home, name));
  const content = files.map((file) => readIfPresent(file, MIB)).find(Boolean);
  return parseNetrc(content?.toString() ?? "").reverse();
}

/** As Go does, this reads each line as pairs of words, never uses the `default` entry, and stops at a lone `default`. */
function parseNetrc(text: string): Grant[] {
  const grants: Grant[] = [];
  let entry: { machine?: string; login?: string; password?: string } = {};
  let isInMacro = false;
  for (const line of text.split(/\r?\n/)) {
    isInMacro &&= line !== "";
    if (isInMacro || line.trimStart().startsWith("#")) continue;
    for (const [, key, value] of line.matchAll(/(\S+)(?:\s+(\S+))?/g)) {
      if (key === "default" && value === undefined) return grants;
      if (key === "machine") entry = { machine: value };
      else if (key === "login" || key === "password") entry[key] = value;
      else if (key === "macdef") isInMacro = true;
      if (!entry.machine || !entry.login || !entry.password) continue;
      grants.push([entry.machine, basic(entry.login, entry.password)]);
      entry = {};
    }
  }
  return grants;
}
