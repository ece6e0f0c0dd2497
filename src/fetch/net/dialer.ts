// Opens sockets: straight to a server, or through a web proxy's tunnel or a SOCKS5 proxy, and with TLS for https.
import { once } from "node:events";
import { request } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import type { SecureContext } from "node:tls";
import { errorMessage } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { credentialsIn } from "../auth/credentials.js";
import { hostOf, portOf } from "./address.js";

/** The proxy does not accept the user, so another attempt is useless. */
export class ProxyRefusal extends Error {}

/** The caller keeps the time, and the library has no way to switch its own limit off. */
const SOCKS_TIMEOUT_MS = 86_400_000;

export function isSocks({ protocol }: URL): boolean {
  return protocol.startsWith("socks5");
}

export function proxyHeaders(proxy: URL): Record<string, string> {
  const authorization = credentialsIn(proxy)?.headers.authorization;
  return authorization === undefined ? {} : { "proxy-authorization": authorization };
}

/** `signal` ends every socket, even one that is still connecting. */
export function createDialer(host: Host, signal: AbortSignal): (url: URL, proxy?: URL) => Promise<Socket> {
  let trust: Promise<SecureContext> | undefined;

  async function open(url: URL): Promise<Socket> {
    const socket = connect({ host: hostOf(url), port: portOf(url), autoSelectFamily: true, noDelay: true, signal });
    // Whoever uses the socket hears of its errors. An idle one must not raise any.
    socket.on("error", () => {});
    await once(socket, "connect");
    return socket;
  }

  async function dial(url: URL, proxy?: URL): Promise<Socket> {
    const tunnel = proxy && (isSocks(proxy) ? socksTunnel : httpTunnel);
    const socket = proxy && tunnel ? await tunnel(await dial(proxy), proxy, url) : await open(url);
    if (url.protocol !== "https:") return socket;
    trust ??= import("./trust.js").then(({ trustedContext }) => trustedContext(host));
    const [tls, secureContext] = await Promise.all([import("node:tls"), trust]);
    const name = hostOf(url);
    const secure = tls.connect({ socket, secureContext, host: name, servername: isIP(name) ? undefined : name });
    secure.on("error", () => {});
    await once(secure, "secureConnect", { signal });
    return secure;
  }

  return dial;
}

async function httpTunnel(socket: Socket, proxy: URL, url: URL): Promise<Socket> {
  const path = `${url.hostname}:${portOf(url)}`;
  const headers = { host: path, "user-agent": "vendeps", ...proxyHeaders(proxy) };
  const asking = request({ method: "CONNECT", path, headers, createConnection: () => socket });
  asking.removeHeader("connection");
  const [{ statusCode }] = await once(asking.end(), "connect");
  if (statusCode === 200) return socket;
  socket.destroy();
  const message = `the web proxy answered HTTP ${statusCode}`;
  throw statusCode === 403 || statusCode === 407 ? new ProxyRefusal(message) : new Error(message);
}

/** As with Go, the proxy looks the name up, whether its scheme is socks5 or socks5h. */
async function socksTunnel(socket: Socket, proxy: URL, url: URL): Promise<Socket> {
  const { SocksClient } = (await import("socks")).default;
  const user = { userId: percentDecode(proxy.username), password: percentDecode(proxy.password) };
  try {
    await SocksClient.createConnection({
      command: "connect",
      existing_socket: socket,
      proxy: { type: 5, host: hostOf(proxy), port: portOf(proxy), ...user },
      destination: { host: hostOf(url), port: portOf(url) },
      timeout: SOCKS_TIMEOUT_MS,
    });
    return socket;
  } catch (error) {
    socket.destroy();
    // The library's errors have no codes.
    const message = `the SOCKS proxy failed: ${errorMessage(error)}`;
    throw /authentication|NotAllowed/i.test(message) ? new ProxyRefusal(message) : new Error(message);
  }
}
