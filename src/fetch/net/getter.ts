import { closeSync, constants, openSync, promises, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { VendepsError } from "../../base/error.js";
import { unlessAbsent } from "../../base/files.js";
import { type Host, stopIfInterrupted } from "../../base/host.js";
import { createLimiter } from "../../base/parallel.js";
import { shownAddress } from "./address.js";
import type { BodySink, HttpClient } from "./http-client.js";

/**
 * Gets https, http and file URLs, with credentials, web proxies, redirects and retries. It fails with the code
 * "not-found" for a 404, a 410 or a missing file, "offline" where it may not ask, and "network" otherwise.
 * `limit` is the most bytes to accept.
 */
export interface Getter {
  read(url: URL, limit: number): Promise<Buffer>;
  /** Replaces `file`. A failure may leave a part of the content there. */
  download(url: URL, limit: number, file: string): Promise<void>;
  /** Ends open requests and connections. */
  close(): Promise<void>;
}

export interface GetterOptions {
  readonly host: Host;
  readonly offline: boolean;
  /** The most requests at once. */
  readonly jobs?: number | undefined;
}

const DEFAULT_REQUESTS = 32;

export function createGetter({ host, offline, jobs }: GetterOptions): Getter {
  const inTurn = createLimiter(jobs ?? DEFAULT_REQUESTS);
  let client: Promise<HttpClient> | undefined;
  let closed = false;

  function get(url: URL, sink: BodySink): Promise<void> {
    if (offline) {
      throw new VendepsError("offline", `cannot get ${shownAddress(url)} under --offline`, {
        hint: "Run the command once without --offline.",
      });
    }
    return inTurn(async () => {
      stopIfInterrupted(host);
      if (closed) throw new VendepsError("interrupted", "the download was stopped");
      client ??= import("./http-client.js").then(({ createHttpClient }) => createHttpClient(host));
      return (await client).get(url, sink);
    });
  }

  return {
    async read(url, limit) {
      if (url.protocol === "file:") return readFileSync(localFile(url, limit));
      const chunks: Buffer[] = [];
      await get(url, { limit, restart: () => chunks.splice(0), write: (chunk) => chunks.push(chunk) });
      return Buffer.concat(chunks);
    },
    async download(url, limit, file) {
      if (url.protocol === "file:") {
        return inTurn(() => {
          stopIfInterrupted(host);
          return promises.copyFile(localFile(url, limit), file, constants.COPYFILE_FICLONE);
        });
      }
      const sink = fileSink(file, limit);
      try {
        await get(url, sink);
      } finally {
        sink.close();
      }
    },
    async close() {
      closed = true;
      (await client?.catch(() => undefined))?.close();
    },
  };
}

/** Undefined in place of a "not-found" error. */
export async function unlessNotFound<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof VendepsError && error.code === "not-found") return undefined;
    throw error;
  }
}

function localFile(url: URL, limit: number): string {
  const file = fileURLToPath(url);
  const stats = unlessAbsent(() => statSync(file));
  if (!stats?.isFile()) throw new VendepsError("not-found", `${file}: no such file`);
  if (stats.size <= limit) return file;
  throw new VendepsError("network", `cannot get ${file}: it is larger than the limit of ${limit} bytes`);
}

function fileSink(file: string, limit: number): BodySink & { close(): void } {
  let descriptor: number | undefined;
  function close() {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
  }
  return {
    limit,
    close,
    restart() {
      close();
      descriptor = openSync(file, "w");
    },
    write(chunk) {
      if (descriptor !== undefined) writeFileSync(descriptor, chunk);
    },
  };
}
