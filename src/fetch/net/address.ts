import { fileURLToPath } from "node:url";
import { VendepsError } from "../../base/error.js";

const SOCKS_PORT = 1080;

/** Parses the base URL that `setting` gives. Errors never repeat the text, which may hold a password. */
export function parseAddress(text: string, setting: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isMisreadPassword = /^https?:\/\/[^/@]*:[^@]*@/.test(text) && url?.username === "" && url.password === "";
  if (!url || isMisreadPassword || !isUsable(url)) {
    throw new VendepsError("settings", `${setting} is not a valid https, http or file URL`, {
      hint: "Write it like https://proxy.example.com or file:///path/to/folder. Percent-encode signs in a password.",
    });
  }
  if (url.protocol === "http:" && (url.username || url.password) && !isLoopback(url)) {
    throw new VendepsError("settings", `${setting} would send credentials to ${url.host} without encryption`, {
      hint: "Use an https URL.",
    });
  }
  return url;
}

function isUsable(url: URL): boolean {
  if (url.protocol !== "file:") return url.protocol === "https:" || url.protocol === "http:";
  try {
    return fileURLToPath(url) !== "";
  } catch {
    return false;
  }
}

/** The URL of the "/"-separated `path` under `base`. */
export function below(base: URL, path: string): URL {
  const url = new URL(base);
  url.pathname = `${base.pathname.replace(/\/+$/, "")}/${path.replace(/[%?#\\]/g, encodeURIComponent)}`;
  return url;
}

/** A URL as messages give it: without its user, password and query, any of which may be a credential. */
export function shownAddress(url: URL): string {
  return url.protocol === "file:" ? fileURLToPath(url) : url.origin + url.pathname;
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** The host's name or address, without the brackets of IPv6. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, "");
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || { "http:": 80, "https:": 443 }[protocol] || SOCKS_PORT);
}
