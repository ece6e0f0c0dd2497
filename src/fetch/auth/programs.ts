// The two methods of GOAUTH that run a program. No error repeats its arguments or its output, which hold secrets.
import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { findProgram } from "../../base/programs/find-program.js";
import { type RunResult, runProgram } from "../../base/programs/run-program.js";
import { runTool } from "../../base/programs/tools.js";
import type { ReplyHead } from "../net/connections.js";
import { excerpt } from "../net/remote-text.js";
import { basic, type Credentials, type Grant } from "./credentials.js";

/** A request that a server turned down. */
export interface Refusal {
  readonly url: string;
  readonly head: ReplyHead;
}

const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+): ([\t\x20-\x7e\x80-\xff]*)$/;
const SHORTEST_SECRET = 4;

/** Runs the user's command. After a refusal it gets the URL as an argument, and the reply's head as input. */
export async function askCommand(host: Host, command: readonly string[], refusal?: Refusal): Promise<Grant[]> {
  const [program = "", ...args] = command;
  const file = findProgram(host, program, ".");
  if (file === undefined) throw new VendepsError("tool", "no such program, or it is not executable");
  const input = refusal && formatHead(refusal.head);
  const result = await runProgram(host, file, refusal ? [...args, refusal.url] : args, { cwd: ".", input });
  return parseGrants(outputOf(result));
}

/** Asks git's credential helpers, as they are set up for `folder`. */
export async function askGit(host: Host, folder: string, { url }: Refusal): Promise<Grant[]> {
  const env = {
    GIT_TERMINAL_PROMPT: host.env.GIT_TERMINAL_PROMPT || "0",
    GCM_INTERACTIVE: host.env.GCM_INTERACTIVE || "never",
  };
  const credential = (action: string, input: string) =>
    runTool(host, "git", ["credential", action], { cwd: folder, env, input, exitCodes: [0, 1, 128] });
  const answer = outputOf(await credential("fill", `url=${url}\n`));
  const field = (name: string) => new RegExp(`^${name}=(.*)$`, "m").exec(answer)?.[1] ?? "";
  const prefix = field("url") || `${field("protocol")}://${field("host")}/${field("path")}`;
  if (!url.startsWith(prefix)) throw new VendepsError("tool", "git answered for another address");
  let reported: Promise<unknown> | undefined;
  async function report(isAccepted: boolean): Promise<void> {
    // The helper keeps or forgets the password. The download does not depend on that.
    reported ??= credential(isAccepted ? "approve" : "reject", answer).catch(() => {});
    await reported;
  }
  return [[prefix, { ...basic(field("username"), field("password")), report }]];
}

function outputOf({ exitCode, signal, stdout, stderr }: RunResult): string {
  if (exitCode === 0) return stdout.replaceAll("\r\n", "\n");
  const ending = signal ? `it was ended by ${signal}` : `it exited with code ${exitCode}`;
  throw new VendepsError("tool", stderr.trim() ? `${ending}: ${excerpt(stderr)}` : ending);
}

function formatHead({ httpVersion, statusCode, statusMessage, headers }: ReplyHead): string {
  const capitalized = (name: string) => name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());
  const lines = Object.entries(headers).map(([name, value]) => `${capitalized(name)}: ${[value].flat().join(", ")}\n`);
  return `HTTP/${httpVersion} ${statusCode} ${statusMessage}\n${lines.join("")}\n`;
}

/** The format of `go help goauth`: any number of times, lines of URLs, a blank line, headers, and a blank line. */
function parseGrants(output: string): Grant[] {
  const sets = [...output.matchAll(/((?:.+\n)*)\n((?:.+\n)*)\n/gy)];
  if (sets.map(([whole]) => whole).join("") !== output) throw malformed("a blank line is missing");
  const linesOf = (text = "") => text.split("\n").slice(0, -1);
  return sets.flatMap(([, urls, headers]) => {
    const credentials = parseHeaders(linesOf(headers));
    if (!linesOf(urls).every((url) => URL.canParse(url))) throw malformed("a URL is not valid");
    return linesOf(urls).map((url): Grant => [url, credentials]);
  });
}

function parseHeaders(lines: readonly string[]): Credentials | undefined {
  const headers = new Map<string, string>();
  for (const line of lines) {
    const [, written, value] = HEADER_LINE.exec(line) ?? [];
    if (written === undefined || value === undefined) throw malformed("a header is not valid");
    const name = written.toLowerCase();
    const earlier = headers.has(name) ? `${headers.get(name)}${name === "cookie" ? ";" : ","} ` : "";
    headers.set(name, earlier + value.trim());
  }
  // A server may repeat a token without the scheme that comes before it.
  const words = [...headers.values()].flatMap((value) => [value, value.replace(/^\S+\s+/, "")]);
  const secrets = words.filter((word) => word.length >= SHORTEST_SECRET);
  return headers.size > 0 ? { headers: Object.fromEntries(headers), secrets } : undefined;
}

function malformed(fault: string): VendepsError {
  return new VendepsError("tool", `its output is not as \`go help goauth\` describes: ${fault}`);
}
