// HTTPS_PROXY, HTTP_PROXY and NO_PROXY as Go reads them: https://pkg.go.dev/golang.org/x/net/http/httpproxy.
import { BlockList, isIP } from "node:net";
import { VendepsError } from "../../base/error.js";
import type { Environment } from "../../base/host.js";
import { hostOf, isLoopback, portOf } from "./address.js";

/** The web proxy through which `url` is to be reached, if any. */
export function webProxyFor(env: Environment, url: URL): URL | undefined {
  const name = url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const setting = env[name] || env[name.toLowerCase()];
  const exceptions = (env.NO_PROXY || env.no_proxy || "").toLowerCase().split(",");
  if (!setting || isLoopback(url) || exceptions.some((entry) => isExcepted(url, entry.trim()))) return undefined;
  const text = setting.includes("://") ? setting : `http://${setting}`;
  if (/^(https?|socks5h?):/i.test(text) && URL.canParse(text)) return new URL(text);
  throw new VendepsError("settings", `${name} is not a valid http, https or socks5 URL`, {
    hint: "Write it like http://proxy.example.com:3128. Percent-encode signs in a password.",
  });
}

function isExcepted(url: URL, entry: string): boolean {
  if (entry === "*") return true;
  const target = hostOf(url);
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (network !== undefined) return isInRange(target, network, Number(bits));
  const [, name = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== portOf(url)) return false;
  if (isIP(name)) return isInRange(target, name, undefined);
  if (name === "" || isIP(target)) return false;
  const domain = name.replace(/^\*\./, ".");
  return domain.startsWith(".") ? target.endsWith(domain) : target === domain || target.endsWith(`.${domain}`);
}

function isInRange(address: string, network: string, bits: number | undefined): boolean {
  const version = isIP(network);
  const width = version === 4 ? 32 : 128;
  if (version === 0 || isIP(address) !== version || (bits ?? width) > width) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const range = new BlockList();
  range.addSubnet(network, bits ?? width, family);
  return range.check(address, family);
}
