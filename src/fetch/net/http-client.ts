import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, VendepsError } from "../../base/error.js";
import { type Host, stopIfInterrupted } from "../../base/host.js";
import type { Credentials } from "../auth/credentials.js";
import { createAuthenticator } from "../auth/goauth.js";
import { shownAddress } from "./address.js";
import { openConnections, type ReplyHead, Stalled } from "./connections.js";
import { ProxyRefusal } from "./dialer.js";
import { excerpt } from "./remote-text.js";

/** Where a body goes. `restart` comes before each attempt's first byte. */
export interface BodySink {
  /** The most bytes to accept. */
  readonly limit: number;
  restart(): void;
  write(chunk: Buffer): void;
}

export interface HttpClient {
  get(url: URL, sink: BodySink): Promise<void>;
  close(): void;
}

interface Reply {
  readonly status: number;
  readonly head: ReplyHead;
  /** The start of the body, when the status is not 200. */
  readonly text: string;
}

/** A failure that another attempt may not meet. */
interface RetryableError {
  readonly reason: string;
  readonly waitMs?: number;
  readonly timedOut?: boolean;
}

const BACK_OFF_MS = [100, 400, 1200];
const LONGEST_WAIT_MS = 60_000;
const MAX_REDIRECTS = 10;
const MAX_ERROR_BODY = 8192;
const REDIRECTS = [301, 302, 303, 307, 308];
const NETWORK_HINT = "Check the address and your connection (and HTTPS_PROXY, if you need one), then try again.";
const PROXY_HINT = "Check the credentials in HTTPS_PROXY or HTTP_PROXY, or set NO_PROXY.";
const CERTIFICATE_HINT = "If your organisation has its own authority, name its file in SSL_CERT_FILE.";

export function createHttpClient(host: Host): HttpClient {
  const closing = new AbortController();
  const exchange = openConnections(host, timeoutSeconds(host), closing.signal);
  const auth = createAuthenticator({ ...host, signal: closing.signal });
  const answered = new Set<string>();
  /** Servers that never answered, and why. Without this, each queued request would wait out the same silence. */
  const unreachable = new Map<string, string>();

  function close(): void {
    host.signal.removeEventListener("abort", close);
    closing.abort(new VendepsError("interrupted", "the download was stopped"));
  }

  async function request(url: URL, credentials: Credentials | undefined, sink: BodySink): Promise<Reply> {
    const reply = { status: 0, head: { httpVersion: "", headers: {} }, text: "" };
    let size = 0;
    const checkSize = (bytes: number) => {
      if (bytes > sink.limit) throw tooLarge(url, sink.limit);
    };
    host.report({ type: "request", address: shownAddress(url) });
    await exchange(url, credentials?.headers ?? {}, {
      start(head) {
        const { statusCode: status, headers } = head;
        answered.add(url.origin);
        host.report({ type: "detail", message: `GET ${shownAddress(url)}: ${status}` });
        Object.assign(reply, { status, head });
        if (status !== 200) return;
        checkSize(Number(headers["content-length"]));
        sink.restart();
      },
      data(chunk) {
        if (reply.status !== 200) {
          reply.text += chunk.toString();
          return reply.text.length < MAX_ERROR_BODY;
        }
        size += chunk.length;
        checkSize(size);
        sink.write(chunk);
        return true;
      },
    });
    return reply;
  }

  async function follow(first: URL, credentials: Credentials | undefined, sink: BodySink): Promise<Reply> {
    let url = first;
    for (let count = 0; count < MAX_REDIRECTS; count++) {
      const reply = await request(url, url.origin === first.origin ? credentials : undefined, sink);
      if (!REDIRECTS.includes(reply.status)) return reply;
      url = redirectTarget(url, reply.head.headers.location);
    }
    throw failure(first, `stopped after ${MAX_REDIRECTS} redirects`, "Check the address.");
  }

  async function attempt(url: URL, sink: BodySink): Promise<RetryableError | undefined> {
    const secrets = [url.search.slice(1)];
    let reply: Reply;
    try {
      reply = await auth.withCredentials(url, (credentials) => {
        secrets.push(...(credentials?.secrets ?? []));
        return follow(url, credentials, sink);
      });
    } catch (error) {
      stopIfInterrupted(host);
      if (error instanceof VendepsError) throw error;
      const reason = excerpt(describeConnectionError(error), secrets);
      const remedy = lastingFaultHint(error);
      if (remedy !== undefined) throw failure(url, reason, remedy);
      return { reason, timedOut: error instanceof Stalled };
    }
    const { status, text } = reply;
    const { headers } = reply.head;
    if (status === 200) return undefined;
    const said = /html/.test(String(headers["content-type"])) ? "" : excerpt(text, secrets);
    const reason = `HTTP ${status}${said && ` (${said})`}`;
    if (status === 404 || status === 410) {
      // Some servers hide what a stranger may not see.
      throw new VendepsError("not-found", [`${shownAddress(url)}: ${reason}`, ...auth.failures()].join(". "));
    }
    if (status === 408 || status === 429 || status >= 500) return { reason, waitMs: retryAfter(headers, host.now()) };
    if (status === 401 || status === 403) throw failure(url, reason, auth.refusalHint(url));
    throw failure(url, reason, status === 407 ? PROXY_HINT : "Check the address.");
  }

  async function get(url: URL, sink: BodySink): Promise<void> {
    const known = unreachable.get(url.origin);
    if (known !== undefined) throw failure(url, known, NETWORK_HINT);
    for (let retries = 0; ; retries++) {
      const setback = await attempt(url, sink);
      if (!setback) return;
      // A time-out has already cost the user a long wait, so it gets one more try at most.
      const backOff = setback.timedOut && retries > 0 ? undefined : BACK_OFF_MS[retries];
      const waitMs = Math.max(backOff ?? Number.POSITIVE_INFINITY, setback.waitMs ?? 0);
      if (waitMs > LONGEST_WAIT_MS) {
        if (!answered.has(url.origin)) unreachable.set(url.origin, setback.reason);
        throw givenUp(url, setback, retries + 1);
      }
      host.report({ type: "detail", message: `GET ${shownAddress(url)}: ${setback.reason}; retry in ${waitMs} ms` });
      // Each wait has a signal of its own, because Node warns of a leak past ten listeners on one.
      await sleep(waitMs, undefined, { signal: AbortSignal.any([closing.signal]) }).catch(() => {});
    }
  }

  stopIfInterrupted(host);
  host.signal.addEventListener("abort", close);
  return { get, close };
}

function timeoutSeconds({ env }: Host): number {
  const seconds = Number(env.VENDEPS_HTTP_TIMEOUT || 30);
  if (seconds > 0 && seconds <= 86_400) return seconds;
  throw new VendepsError("settings", "VENDEPS_HTTP_TIMEOUT must be a number of seconds, above 0 and up to 86400", {
    hint: "Set it to 120, say, or unset it.",
  });
}

function redirectTarget(from: URL, location: string | undefined): URL {
  const to = location !== undefined && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (to?.protocol === "https:" || (to?.protocol === "http:" && from.protocol === "http:")) return to;
  const reason = to?.protocol === "http:" ? "a redirect from https to http" : "a redirect to no http or https address";
  throw failure(from, `refused ${reason}`, "Tell whoever runs that server.");
}

function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

function describeConnectionError(error: unknown): string {
  if (error instanceof AggregateError) return describeConnectionError(error.errors[0]);
  if (codeOf(error) === "ECONNRESET") return "the connection closed before the reply was complete";
  return codeOf(error).startsWith("Z_")
    ? `the compressed reply is damaged: ${errorMessage(error)}`
    : errorMessage(error);
}

/** The remedy for a failure to connect that another attempt would only repeat. */
function lastingFaultHint(error: unknown): string | undefined {
  if (error instanceof ProxyRefusal) return PROXY_HINT;
  return /CERT|UNABLE_TO_VERIFY/.test(codeOf(error)) ? CERTIFICATE_HINT : undefined;
}

function retryAfter(headers: ReplyHead["headers"], now: Date): number | undefined {
  const value = String(headers["retry-after"]).trim();
  const waitMs = /^\d+$/.test(value) ? 1000 * Number(value) : Date.parse(value) - now.getTime();
  return Number.isNaN(waitMs) ? undefined : waitMs;
}

function givenUp(url: URL, { reason, waitMs = 0, timedOut }: RetryableError, attempts: number): VendepsError {
  if (waitMs > LONGEST_WAIT_MS) return failure(url, reason, `Try again in ${Math.ceil(waitMs / 60_000)} minutes.`);
  const hint = timedOut ? `${NETWORK_HINT} For a slow server, raise VENDEPS_HTTP_TIMEOUT.` : NETWORK_HINT;
  return failure(url, `${reason}, after ${attempts} attempts`, hint);
}

function tooLarge(url: URL, limit: number): VendepsError {
  return failure(url, `the reply is larger than the limit of ${limit} bytes`, "Tell whoever runs that server.");
}

function failure(url: URL, reason: string, hint: string): VendepsError {
  return new VendepsError("network", `cannot get ${shownAddress(url)}: ${reason}`, { hint });
}
