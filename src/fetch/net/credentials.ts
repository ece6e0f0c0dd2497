import { join } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { readIfPresent } from "../../base/files.js";
import type { Host } from "../../base/host.js";
import { readGoEnv } from "../go-env.js";

export interface Credentials {
  /** The value of an Authorization header. */
  readonly header: string;
  /** What to strike from anything that the server says. */
  readonly secrets: readonly string[];
}

/** Returns a function that gives a URL's own credentials, or else, for https, those that netrc has for its host. */
export function credentialFinder(host: Host): (url: URL) => Credentials | undefined {
  let netrc: ReadonlyMap<string, Credentials> | undefined;
  return (url) => {
    const own = credentialsIn(url);
    if (own || url.protocol !== "https:") return own;
    netrc ??= readNetrc(host);
    return netrc.get(url.host) ?? netrc.get(url.hostname);
  };
}

export function credentialsIn({ username, password }: URL): Credentials | undefined {
  return username || password ? basic(percentDecode(username), percentDecode(password)) : undefined;
}

function basic(user: string, password: string): Credentials {
  const token = Buffer.from(`${user}:${password}`).toString("base64");
  // Some services take their token as the user name.
  const tokenAsUser = password === "" || user.length >= 16 ? [user] : [];
  const secrets = [token, password, encodeURIComponent(password), ...tokenAsUser].sort((a, b) => b.length - a.length);
  return { header: `Basic ${token}`, secrets };
}

function readNetrc(host: Host): Map<string, Credentials> {
  const methods = (readGoEnv(host)("GOAUTH") ?? "netrc").split(";").map((method) => method.trim());
  if (!methods.includes("netrc")) return new Map();
  const names = host.platform === "win32" ? ["_netrc", ".netrc"] : [".netrc"];
  const files = host.env.NETRC ? [host.env.NETRC] : names.map((name) => join(host.home, name));
  return parseNetrc(
    files
      .map((file) => readIfPresent(file))
      .find(Boolean)
      ?.toString() ?? "",
  );
}

/** The first complete entry of each machine. As in Go, `default` is ignored, and ends the list. */
function parseNetrc(text: string): Map<string, Credentials> {
  const withoutMacros = text.replace(/\r/g, "").replace(/^[ \t]*macdef\s.*(\n.+)*/gm, "");
  const words = withoutMacros.replace(/^[ \t]*#.*/gm, "").match(/\S+/g) ?? [];
  const found = new Map<string, Credentials>();
  let entry: { machine?: string; login?: string; password?: string } = {};
  for (let index = 0; index < words.length && words[index] !== "default"; index++) {
    const key = words[index];
    if (key === "machine") entry = { machine: words[++index]?.toLowerCase() };
    else if (key === "login" || key === "password") entry[key] = words[++index];
    else if (key === "account") index++;
    const { machine, login, password } = entry;
    if (machine && login && password && !found.has(machine)) found.set(machine, basic(login, password));
  }
  return found;
}
