// Single HTTP exchanges, over kept-alive connections. Retries, redirects and credentials are the caller's.
import { setMaxListeners } from "node:events";
import type { Dispatcher } from "undici";
import Agent from "undici/lib/dispatcher/agent.js";
import { explainSystemError } from "../../base/error.js";
import type { Environment } from "../../base/host.js";
import { webProxyFor } from "./web-proxy.js";

export type Headers = Readonly<Record<string, string | string[] | undefined>>;

export interface Receiver {
  start(status: number, headers: Headers): void;
  /** Returns false to hear no more of the body. */
  data(chunk: Buffer): boolean;
}

export interface Connections {
  exchange(url: URL, authorization: string | undefined, receiver: Receiver): Promise<void>;
  /** Fails every open exchange with `reason`. */
  close(reason: Error): Promise<void>;
}

/** The server kept silent for too long. */
export class Stalled extends Error {}

type Stop = (reason: Error) => void;

/** A body must bring this much within each time-out, so that a trickle cannot hold a command for ever. */
const LEAST_PROGRESS = 1024;

export function openConnections(env: Environment, timeoutSeconds: number): Connections {
  // Destroying an agent leaves the sockets that are still connecting, and they would keep the process alive.
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const connect = { timeout: Math.ceil(timeoutSeconds * 1000), signal: closing.signal };
  // `send` keeps the time itself, from before the connection to the end of the body.
  const options = { headersTimeout: 0, bodyTimeout: 0, connect, autoSelectFamily: true };
  const dispatchers = new Map<string, Promise<Dispatcher>>();
  const open = new Set<Stop>();

  function dispatcherFor(url: URL): Promise<Dispatcher> {
    const proxy = webProxyFor(env, url);
    const key = proxy?.href ?? "";
    const dispatcher = dispatchers.get(key) ?? (proxy ? proxyAgent(proxy) : Promise.resolve(new Agent(options)));
    dispatchers.set(key, dispatcher);
    return dispatcher;
  }

  async function proxyAgent(proxy: URL): Promise<Dispatcher> {
    return (await import("./proxy-agent.js")).createProxyAgent(proxy, {
      ...options,
      proxyTls: connect,
      requestTls: connect,
    });
  }

  return {
    async exchange(url, authorization, receiver) {
      const dispatcher = await dispatcherFor(url);
      closing.signal.throwIfAborted();
      const headers = { "user-agent": "vendeps", ...(authorization && { authorization }) };
      const request = { origin: url.origin, path: url.pathname + url.search, method: "GET", headers };
      return send(dispatcher, request, receiver, timeoutSeconds, open);
    },
    async close(reason) {
      for (const stop of open) stop(reason);
      closing.abort(reason);
      await Promise.all([...dispatchers.values()].map(async (dispatcher) => (await dispatcher).destroy()));
    },
  };
}

/** While the exchange lasts, `open` holds the function that ends it. */
function send(
  dispatcher: Dispatcher,
  request: Dispatcher.DispatchOptions,
  receiver: Receiver,
  timeoutSeconds: number,
  open: Set<Stop>,
): Promise<void> {
  return new Promise((resolve, reject) => {
    let controller: Dispatcher.DispatchController | undefined;
    let progress = 0;
    const timer = setTimeout(() => stop(new Stalled(`timed out after ${timeoutSeconds} s`)), timeoutSeconds * 1000);
    function settle(failure?: unknown) {
      clearTimeout(timer);
      open.delete(stop);
      if (failure) reject(failure);
      else resolve();
    }
    function stop(failure?: unknown) {
      settle(failure);
      controller?.abort(new Error("abandoned"));
    }
    function deliver(step: () => boolean) {
      try {
        if (open.has(stop) && !step()) stop();
      } catch (error) {
        stop(explainSystemError(error));
      }
    }
    open.add(stop);
    dispatcher.dispatch(request, {
      onRequestStart(started) {
        controller = started;
        if (!open.has(stop)) stop();
      },
      onResponseStart: (_, status, headers) =>
        deliver(() => {
          if (status < 200) return true;
          timer.refresh();
          receiver.start(status, headers);
          return true;
        }),
      onResponseData: (_, chunk) =>
        deliver(() => {
          progress += chunk.length;
          if (progress >= LEAST_PROGRESS) timer.refresh();
          progress %= LEAST_PROGRESS;
          return receiver.data(chunk);
        }),
      onResponseEnd: () => settle(),
      onResponseError: (_, error) => settle(error),
    });
  });
}
