// GOAUTH, as `go help goauth` describes it: which credentials an https request carries.
import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { errorMessage, VendepsError } from "../../base/error.js";
import { unlessAbsent } from "../../base/files.js";
import { type Host, stopIfInterrupted } from "../../base/host.js";
import { createLimiter } from "../../base/parallel.js";
import { splitCommand } from "../../base/programs/find-program.js";
import { selfAndParents } from "../../base/slash-path.js";
import { readGoEnv } from "../go-env.js";
import { shownAddress } from "../net/address.js";
import type { ReplyHead } from "../net/connections.js";
import { type Credentials, credentialsIn, type Grant } from "./credentials.js";
import { readNetrc } from "./netrc.js";
import { askCommand, askGit, type Refusal } from "./programs.js";

interface Answered {
  readonly status: number;
  readonly head: ReplyHead;
}

export interface Authenticator {
  /** Sends a request with the URL's credentials. After any 4xx, it asks for others, and sends those if they differ. */
  withCredentials<T extends Answered>(url: URL, send: (credentials?: Credentials) => Promise<T>): Promise<T>;
  /** What to do about a 401 or a 403. */
  refusalHint(url: URL): string;
  /** A sentence for each method that has failed. */
  failures(): string[];
}

interface Method {
  readonly name: string;
  ask(refusal?: Refusal): Promise<Grant[]> | Grant[];
}

export function createAuthenticator(host: Host): Authenticator {
  const granted = new Map<string, Credentials>();
  const failures = new Map<string, string>();
  const inTurn = createLimiter(1);
  let methods: readonly Method[] | undefined;
  let started: Promise<void> | undefined;

  /** The last method goes first, so that an earlier one overrides it. One that fails leaves the others to try. */
  async function askAll(refusal?: Refusal): Promise<void> {
    methods ??= parseMethods(host, readGoEnv(host)("GOAUTH") ?? "netrc").reverse();
    for (const { name, ask } of methods) {
      try {
        for (const [prefix, credentials] of await ask(refusal)) {
          if (credentials) granted.set(keyOf(prefix), credentials);
          else granted.delete(keyOf(prefix));
        }
      } catch (error) {
        stopIfInterrupted(host);
        const failure = `GOAUTH's ${name} failed: ${errorMessage(error)}.`;
        if (failures.get(name) !== failure) host.report({ type: "detail", message: failure });
        failures.set(name, failure);
      }
    }
  }

  /** The URL's own user, or else the grant with the longest prefix. */
  function credentialsFor(url: URL): Credentials | undefined {
    const prefixes = url.protocol === "https:" ? [...selfAndParents(keyOf(url.href))] : [];
    return credentialsIn(url) ?? prefixes.map((prefix) => granted.get(prefix)).find(Boolean);
  }

  return {
    async withCredentials(url, send) {
      if (url.protocol !== "https:" || credentialsIn(url)) return send(credentialsIn(url));
      started ??= askAll();
      await started;
      let sent = credentialsFor(url);
      let reply = await send(sent);
      const isStale = () => JSON.stringify(sent?.headers) !== JSON.stringify(credentialsFor(url)?.headers);
      // Requests are refused in crowds, so each first tries what another's refusal has brought meanwhile.
      for (const mustAsk of [false, true]) {
        if (reply.status < 400 || reply.status >= 500) break;
        const refusal = { url: shownAddress(url), head: reply.head };
        const asks = await inTurn(async () => (mustAsk || !isStale()) && askAll(refusal).then(() => true));
        if (isStale()) {
          sent = credentialsFor(url);
          reply = await send(sent);
        }
        if (asks) break;
      }
      if (reply.status === 200 || reply.status === 401) await sent?.report?.(reply.status === 200);
      return reply;
    },
    failures: () => [...failures.values()],
    refusalHint(url) {
      const advice = credentialsFor(url)
        ? `Check your credentials for ${url.host}, and that they allow this module.`
        : url.protocol === "https:"
          ? `If ${url.host} needs credentials, add "machine ${url.host} login … password …" to ~/.netrc, or set GOAUTH.`
          : `If ${url.host} needs credentials, use https: those of netrc and GOAUTH are never sent without it.`;
      return [...failures.values(), advice].join(" ");
    },
  };
}

/** A prefix as "host:port/path". netrc leaves the scheme out, and a prefix with another scheme matches nothing. */
function keyOf(prefix: string): string {
  const text = prefix.includes("://") ? prefix : `https://${prefix}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === "https:" ? url.host + url.pathname.replace(/\/$/, "") : text;
}

function parseMethods(host: Host, setting: string): Method[] {
  if (setting.trim() === "off") return [];
  return setting.split(";").map((entry): Method => {
    const command = splitCommand(entry);
    if (command === undefined) throw invalid("has a quote that is not closed");
    const [name, folder = "", ...rest] = command;
    if (name === undefined) throw invalid("has an empty entry");
    if (name === "off") throw invalid("combines off with other entries");
    if (name === "netrc") return { name, ask: () => readNetrc(host) };
    if (name !== "git") return { name: `command ${name}`, ask: (refusal) => askCommand(host, command, refusal) };
    if (rest.length > 0 || !isAbsolute(folder) || !unlessAbsent(() => statSync(folder))?.isDirectory()) {
      throw invalid("needs the absolute path of a folder after git");
    }
    // git cannot list its credentials, so it is asked only about a URL.
    return { name, ask: (refusal) => (refusal ? askGit(host, folder, refusal) : []) };
  });
}

function invalid(fault: string): VendepsError {
  return new VendepsError("settings", `GOAUTH ${fault}`, {
    hint: 'Set it to "off", or to entries such as "netrc", "git /path/to/folder" and a command, with ";" between them.',
  });
}
