// Single HTTP exchanges, over kept-alive connections. Retries, redirects and credentials are the caller's.
import { setMaxListeners } from "node:events";
import { Agent, type IncomingMessage, type RequestOptions, request } from "node:http";
import { type Duplex, pipeline, type Readable } from "node:stream";
import { callbackify } from "node:util";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { cached } from "../../base/cached.js";
import { explainSystemError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { createDialer, isSocks, proxyHeaders } from "./dialer.js";
import { webProxyFor } from "./web-proxy.js";

export type RequestHeaders = Readonly<Record<string, string>>;
export type ReplyHead = Pick<IncomingMessage, "httpVersion" | "statusCode" | "statusMessage" | "headers">;

export interface Receiver {
  start(head: ReplyHead): void;
  /** Takes a decoded part of the body. Returns false to hear no more. */
  data(chunk: Buffer): boolean;
}

export type Exchange = (url: URL, headers: RequestHeaders, receiver: Receiver) => Promise<void>;

/** The server kept silent for too long. */
export class Stalled extends Error {}

/** A body must bring this much within each time-out, so that a trickle cannot hold a command for ever. */
const LEAST_PROGRESS = 1024;
/** Single sign-on gateways send cookies that outgrow Node's default. */
const MAX_HEADER_SIZE = 1 << 20;
const DECODERS = new Map<string, () => Duplex>([
  ["gzip", createUnzip],
  ["x-gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

/** When `closing` aborts, every socket ends, and every open exchange fails with its reason. */
export function openConnections(host: Host, timeoutSeconds: number, closing: AbortSignal): Exchange {
  setMaxListeners(0, closing);
  const dial = createDialer(host, closing);
  const agents = new Map<string, Agent>();

  return async (url, own, receiver) => {
    closing.throwIfAborted();
    const proxy = webProxyFor(host.env, url);
    // As with Go, a web proxy gets plain requests whole, because many refuse a tunnel to any port but 443.
    const forwarder = proxy && url.protocol === "http:" && !isSocks(proxy) ? proxy : undefined;
    const agent = cached(agents, url.origin, () => agentOver(() => (forwarder ? dial(forwarder) : dial(url, proxy))));
    const headers = { host: url.host, "user-agent": "vendeps", "accept-encoding": "gzip", ...own };
    const options = {
      agent,
      path: `${forwarder ? url.origin : ""}${url.pathname}${url.search}`,
      headers: { ...headers, ...(forwarder && proxyHeaders(forwarder)) },
      maxHeaderSize: MAX_HEADER_SIZE,
    };
    return send(options, receiver, timeoutSeconds, closing);
  };
}

/** An agent for one server, whose sockets come from `connect`. */
function agentOver(connect: () => Promise<Duplex>): Agent {
  const agent = new Agent({ keepAlive: true });
  agent.createConnection = (_, done) => {
    if (done) callbackify(connect)(done);
    return undefined;
  };
  return agent;
}

function send(options: RequestOptions, receiver: Receiver, seconds: number, closing: AbortSignal): Promise<void> {
  const sent = request(options);
  let timer: NodeJS.Timeout;
  let onClose: () => void;
  return new Promise<void>((resolve, reject) => {
    timer = setTimeout(() => reject(new Stalled(`timed out after ${seconds} s`)), seconds * 1000);
    onClose = () => reject(closing.reason);
    closing.addEventListener("abort", onClose);
    sent.on("error", reject).on("response", (reply) => receive(reply, receiver, timer).then(resolve, reject));
    sent.end();
  }).finally(() => {
    clearTimeout(timer);
    closing.removeEventListener("abort", onClose);
    // After a whole reply the socket is back with its agent, and this does nothing.
    sent.destroy();
  });
}

async function receive(reply: IncomingMessage, receiver: Receiver, timer: NodeJS.Timeout): Promise<void> {
  const tell = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      throw explainSystemError(error);
    }
  };
  timer.refresh();
  tell(() => receiver.start(reply));
  const decoder = DECODERS.get(reply.headers["content-encoding"]?.toLowerCase() ?? "");
  const body: Readable = decoder ? pipeline(reply, decoder(), () => {}) : reply;
  let progress = 0;
  try {
    for await (const chunk of body) {
      progress += chunk.length;
      if (progress >= LEAST_PROGRESS) timer.refresh();
      progress %= LEAST_PROGRESS;
      if (!tell(() => receiver.data(chunk))) return;
    }
  } catch (error) {
    // The status of a redirect or a refusal stands, even if its body cannot be read.
    if (reply.statusCode === 200) throw error;
  }
}
