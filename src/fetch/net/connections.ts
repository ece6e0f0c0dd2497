// Single HTTP exchanges, over kept-alive connections. Retries, redirects and credentials are the caller's.
import { setMaxListeners } from "node:events";
import { setFlagsFromString } from "node:v8";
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

export class Stalled extends Error {}

/** A body must bring this much within each time-out, so that a trickle cannot hold a command for ever. */
const LEAST_PROGRESS = 1024;

export function openConnections(env: Environment, timeoutSeconds: number): Connections {
  const timeout = Math.ceil(timeoutSeconds * 1000);
  // Destroying an agent leaves the sockets that are still connecting, and they would keep the process alive.
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const connect = { timeout, signal: closing.signal };
  // `send` keeps the time itself, from before the connection to the end of the body.
  const options = { headersTimeout: 0, bodyTimeout: 0, connect, autoSelectFamily: true };
  const dispatchers = new Map<string, Promise<Dispatcher>>();
  const open = new Set<(reason: Error) => void>();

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

  function send(dispatcher: Dispatcher, request: Dispatcher.DispatchOptions, receiver: Receiver): Promise<void> {
    return new Promise((resolve, reject) => {
      let controller: Dispatcher.DispatchController | undefined;
      let progress = 0;
      const timer = setTimeout(() => stop(new Stalled(`timed out after ${timeoutSeconds} s`)), timeout);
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

  return {
    async exchange(url, authorization, receiver) {
      const dispatcher = await dispatcherFor(url);
      closing.signal.throwIfAborted();
      const headers = { "user-agent": "vendeps", ...(authorization && { authorization }) };
      const request = { origin: url.origin, path: url.pathname + url.search, method: "GET", headers };
      return withParserUnoptimized(() => send(dispatcher, request, receiver));
    },
    async close(reason) {
      for (const stop of open) stop(reason);
      closing.abort(reason);
      await Promise.all([...dispatchers.values()].map(async (dispatcher) => (await dispatcher).destroy()));
    },
  };
}

let parser: "unused" | "compiling" | "compiled" = "unused";

/**
 * undici parses HTTP in WebAssembly, which V8 compiles at the first reply and then optimizes on another thread. That
 * takes a quarter of a second of CPU time, and the process cannot exit meanwhile; a few headers never repay it. The
 * flags are put back because Node's own modules load slowly under any but the default ones.
 */
async function withParserUnoptimized(exchange: () => Promise<void>): Promise<void> {
  if (parser === "unused") {
    setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
    parser = "compiling";
  }
  try {
    await exchange();
  } finally {
    if (parser === "compiling") setFlagsFromString("--wasm-dynamic-tiering --wasm-tier-up");
    parser = "compiled";
  }
}
