// Where each module comes from, and who may hear its name. Pure: nothing here makes a request.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { VendepsError } from "../../base/error.js";
import { matchesPathPatterns } from "../../go/module-path.js";
import type { Settings } from "../../manifest/settings/settings.js";
import type { GoEnv } from "../go-env.js";
import { parseAddress } from "../net/address.js";

export interface RouteStep {
  readonly to: URL | "direct" | "off";
  /** Followed by "|": any failure leads on to the next step, not only "not found". */
  readonly passesFailures: boolean;
}

export interface Route {
  readonly setting: "[sources]" | "GONOPROXY" | "GOPROXY";
  readonly steps: readonly RouteStep[];
}

export interface Routes {
  routeOf(path: string): Route;
  /** What GOPROXY lists. */
  proxies(): readonly RouteStep[];
  isPrivate(path: string): boolean;
  /** Whether a checksum database is to be asked about the module. */
  hasChecksumDatabase(path: string): boolean;
}

const DEFAULT_GOPROXY = "https://proxy.golang.org,direct";

export function createRoutes(goEnv: GoEnv, root: string, sources: Settings["sources"]): Routes {
  let parsed: readonly RouteStep[] | undefined;
  const proxies = () => {
    parsed ??= parseProxyList(goEnv("GOPROXY") ?? DEFAULT_GOPROXY);
    return parsed;
  };
  const sourceOf = (path: string) => sources.find(([pattern]) => matchesPathPatterns(pattern, path));
  const isIn = (name: string, path: string) => matchesPathPatterns(goEnv(name) ?? goEnv("GOPRIVATE") ?? "", path);
  return {
    proxies,
    routeOf(path) {
      const source = sourceOf(path);
      if (source) return { setting: "[sources]", steps: [{ to: sourceAddress(root, source), passesFailures: false }] };
      if (isIn("GONOPROXY", path)) return { setting: "GONOPROXY", steps: [{ to: "direct", passesFailures: false }] };
      return { setting: "GOPROXY", steps: proxies() };
    },
    isPrivate: (path) =>
      sourceOf(path) !== undefined || ["GOPRIVATE", "GONOPROXY", "GONOSUMDB"].some((name) => isIn(name, path)),
    hasChecksumDatabase(path) {
      const source = sourceOf(path);
      // A folder holds the user's own files. A server in [sources] is as much a stranger as one in GOPROXY.
      const isOwnFolder = source !== undefined && sourceAddress(root, source).protocol === "file:";
      return goEnv("GOSUMDB")?.trim() !== "off" && !isOwnFolder && !isIn("GONOSUMDB", path);
    },
  };
}

function sourceAddress(root: string, [pattern, source]: Settings["sources"][number]): URL {
  const setting = `the source of ${JSON.stringify(pattern)} in vendeps.toml`;
  return source.includes("://") ? parseAddress(source, setting) : pathToFileURL(resolve(root, source));
}

function parseProxyList(list: string): RouteStep[] {
  const steps: RouteStep[] = [];
  for (const [, untrimmed = "", separator] of list.matchAll(/([^,|]*)([,|]?)/g)) {
    const entry = untrimmed.trim();
    if (entry === "") continue;
    if (entry === "direct" || entry === "off") return [...steps, { to: entry, passesFailures: false }];
    const isBareHost = /[.:/]/.test(entry) && !entry.includes(":/") && !/^[./]|\\/.test(entry);
    const to = parseAddress(isBareHost ? `https://${entry}` : entry, `entry ${steps.length + 1} of GOPROXY`);
    steps.push({ to, passesFailures: separator === "|" });
  }
  if (steps.length > 0) return steps;
  throw new VendepsError("settings", "GOPROXY has no entries", { hint: "Name a proxy in it, or unset it." });
}

export function isFolder({ to }: RouteStep): boolean {
  return to instanceof URL && to.protocol === "file:";
}

/**
 * Tries each step by Go's rules until one answers, skipping those that --offline forbids. When none does, the error
 * is the first real failure; or else it says of `subject` that it needs the network or was not found, and why.
 */
export async function firstAnswer<T>(
  steps: readonly RouteStep[],
  subject: string,
  ask: (to: URL | "direct", afterMiss: boolean) => Promise<T>,
): Promise<T> {
  const errors: VendepsError[] = [];
  for (const { to, passesFailures } of steps) {
    try {
      if (to === "off") throw new VendepsError(errors.length > 0 ? "not-found" : "offline", "GOPROXY says off");
      return await ask(to, errors.at(-1)?.code === "not-found");
    } catch (error) {
      if (!(error instanceof VendepsError) || error.code === "interrupted") throw error;
      errors.push(error);
      if (!passesFailures && !isMiss(error)) break;
    }
  }
  throw errors.find((error) => !isMiss(error)) ?? missError(subject, errors, steps[0]?.to === "off");
}

function isMiss({ code }: VendepsError): boolean {
  return code === "not-found" || code === "offline";
}

function missError(subject: string, misses: readonly VendepsError[], isOff: boolean): VendepsError {
  if (misses.some(({ code }) => code === "offline")) {
    return new VendepsError("offline", `${subject} is not cached, and ${isOff ? "GOPROXY=off" : "--offline"} is set`, {
      hint: isOff ? "Set GOPROXY to a module proxy." : "Run the command once without --offline.",
    });
  }
  return new VendepsError(
    "not-found",
    `${subject} was not found${misses.map(({ message }) => `\n  ${message}`).join("")}`,
    {
      hint: "Check the name and the version. A private module needs GOPRIVATE, its own GOPROXY, or an entry in [sources].",
    },
  );
}
