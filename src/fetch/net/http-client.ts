import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, VendepsError } from "../../base/error.js";
import { type Host, stopIfInterrupted } from "../../base/host.js";
import { shownAddress } from "./address.js";
import { type Headers, openConnections, Stalled } from "./connections.js";
import { type Credentials, credentialFinder } from "./credentials.js";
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
  close(): Promise<void>;
}

interface Reply {
  readonly status: number;
  readonly headers: Headers;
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

/** Failures to connect that another attempt would only repeat, each with its remedy. */
const LASTING_FAULTS: readonly (readonly [reason: RegExp, hint: string])[] = [
  [/certificate/i, "If your organisation has its own authority, name its file in NODE_EXTRA_CA_CERTS."],
  [/^the web proxy answered HTTP 40[37]/, "Check the credentials in HTTPS_PROXY or HTTP_PROXY, or set NO_PROXY."],
];

export function createHttpClient(host: Host): HttpClient {
  const connections = openConnections(host.env, timeoutSeconds(host));
  const credentialsFor = credentialFinder(host);
  const closing = new AbortController();
  const answered = new Set<string>();
  /** Servers that never answered, and why. Without this, each queued request would wait out the same silence. */
  const unreachable = new Map<string, string>();

  async function close(): Promise<void> {
    host.signal.removeEventListener("abort", close);
    closing.abort(new VendepsError("interrupted", "the download was stopped"));
    await connections.close(closing.signal.reason);
  }

  async function request(url: URL, credentials: Credentials | undefined, sink: BodySink): Promise<Reply> {
    const reply = { status: 0, headers: {} as Headers, text: "" };
    let size = 0;
    const checkSize = (bytes: number) => {
      if (bytes > sink.limit) throw tooLarge(url, sink.limit);
    };
    await connections.exchange(url, credentials?.header, {
      start(status, headers) {
        answered.add(url.origin);
        host.report({ type: "detail", message: `GET ${shownAddress(url)}: ${status}` });
        Object.assign(reply, { status, headers });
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
    for (let count = 0; count <= MAX_REDIRECTS; count++) {
      const reply = await request(url, url.origin === first.origin ? credentials : undefined, sink);
      if (!REDIRECTS.includes(reply.status)) return reply;
      url = redirectTarget(url, reply.headers.location);
    }
    throw failure(first, `more than ${MAX_REDIRECTS} redirects`, "Check the address.");
  }

  async function attempt(url: URL, sink: BodySink): Promise<RetryableError | undefined> {
    const credentials = credentialsFor(url);
    const secrets = [...(credentials?.secrets ?? []), url.search.slice(1)];
    let reply: Reply;
    try {
      reply = await follow(url, credentials, sink);
    } catch (error) {
      stopIfInterrupted(host);
      if (error instanceof VendepsError) throw error;
      const reason = excerpt(describeConnectionError(error), secrets);
      const remedy = LASTING_FAULTS.find(([pattern]) => pattern.test(reason))?.[1];
      if (remedy !== undefined) throw failure(url, reason, remedy);
      return { reason, timedOut: error instanceof Stalled };
    }
    const { status, headers, text } = reply;
    if (status === 200) return undefined;
    const said = /html/.test(String(headers["content-type"])) ? "" : excerpt(text, secrets);
    const reason = `HTTP ${status}${said && ` (${said})`}`;
    if (status === 404 || status === 410) throw new VendepsError("not-found", `${shownAddress(url)}: ${reason}`);
    if (status === 408 || status === 429 || status >= 500) return { reason, waitMs: retryAfter(headers, host.now()) };
    throw failure(url, reason, refusalHint(status, url, credentials !== undefined));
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

function redirectTarget(from: URL, location: Headers[string]): URL {
  const to = typeof location === "string" && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (to?.protocol === "https:" || (to?.protocol === "http:" && from.protocol === "http:")) return to;
  const reason = to?.protocol === "http:" ? "a redirect from https to http" : "a redirect to no http or https address";
  throw failure(from, `refused ${reason}`, "Tell whoever runs that server.");
}

function describeConnectionError(error: unknown): string {
  if (error instanceof AggregateError) return describeConnectionError(error.errors[0]);
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  const isCutShort = code === "UND_ERR_SOCKET" || code === "UND_ERR_RES_CONTENT_LENGTH_MISMATCH";
  if (isCutShort) return "the connection closed before the reply was complete";
  return errorMessage(error).replace(/^Proxy .*\((\d{3})\).*/, "the web proxy answered HTTP $1");
}

function retryAfter(headers: Headers, now: Date): number | undefined {
  const value = String(headers["retry-after"]).trim();
  const waitMs = /^\d+$/.test(value) ? 1000 * Number(value) : Date.parse(value) - now.getTime();
  return Number.isNaN(waitMs) ? undefined : waitMs;
}

function refusalHint(status: number, url: URL, sentCredentials: boolean): string {
  if (status !== 401 && status !== 403) return "Check the address.";
  if (sentCredentials) return `Check your credentials for ${url.host}, and that they allow this module.`;
  return `If ${url.host} needs credentials, put them in its URL or, for https, in ~/.netrc.`;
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
