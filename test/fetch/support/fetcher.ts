import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createFetcher } from "../../../src/fetch/create-fetcher.js";
import { openArchive } from "../../../src/fetch/zip/archive.js";
import { listFiles } from "../../support/folders.js";
import { testHost } from "../../support/host.js";
import { proxyFiles } from "../../support/modules.js";
import { startServer } from "../../support/server.js";

/** A loopback server for `{ URL path: content }`, which stays open to change as `served`. */
export async function serve(served = {}) {
  const server = await startServer((path) => (Object.hasOwn(served, path) ? served[path] : undefined));
  onTestFinished(() => server.close());
  return Object.assign(server, { served });
}

export const serveModules = (...modules) => serve(proxyFiles(modules));

/** One user's machine. Each `fetcher()` is a new run there, over the same caches. */
export function machine(env = {}) {
  const host = testHost(env);
  return {
    host,
    cache: host.env.VENDEPS_CACHE,
    cached: () => listFiles(host.env.VENDEPS_CACHE),
    cachedFile: (ending) =>
      join(
        host.env.VENDEPS_CACHE,
        listFiles(host.env.VENDEPS_CACHE).find((path) => path.endsWith(ending)),
      ),
    fetcher({ env: changed, signal = host.signal, ...options } = {}) {
      const run = { ...host, signal, env: { ...host.env, ...changed } };
      const fetcher = createFetcher({ host: run, root: host.home, sources: [], offline: false, ...options });
      onTestFinished(() => fetcher.close());
      return fetcher;
    },
  };
}

export const pinned = ({ sum }, origin = "go.sum") => [{ sum, origin }];

export function readArchive(archive) {
  const tree = openArchive(archive);
  try {
    return Object.fromEntries(tree.paths.map((path) => [path, tree.read(path).toString()]));
  } finally {
    tree.close();
  }
}

/** The module's files as `{ path: text }`. */
export function fetchFiles(fetcher, module, pins = []) {
  return fetcher.withArchive(module, pins, async (archive) => readArchive(archive));
}

/** The error that `promise` must reject with. */
export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error("expected a failure")),
    (error) => error,
  );
}

/** An `intercept` that answers with a status, for the first `times` requests. */
export function answering(status, { headers = {}, body = "", times = Number.POSITIVE_INFINITY } = {}) {
  let count = 0;
  return (_, response) => count++ < times && Boolean(response.writeHead(status, headers).end(body));
}

/** An `intercept` that hangs up in the middle of `body`, for the first `times` requests. */
export function cutShort(body, times = Number.POSITIVE_INFINITY) {
  let count = 0;
  return (_, response) => {
    if (count++ >= times) return false;
    response.writeHead(200, { "content-length": body.length }).write(body.subarray(0, 99), () => response.destroy());
    return true;
  };
}
