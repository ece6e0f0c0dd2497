import { type Dispatcher, ProxyAgent } from "undici";
import { credentialsIn } from "./credentials.js";

export function createProxyAgent(proxy: URL, options: Omit<ProxyAgent.Options, "uri">): Dispatcher {
  const token = credentialsIn(proxy)?.header;
  // As with Go, only https goes through a tunnel: many proxies refuse CONNECT to other ports.
  return new ProxyAgent({ ...options, uri: proxy.href, token, proxyTunnel: false });
}
