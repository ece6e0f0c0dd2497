import { VendepsError } from "../../base/error.js";
import { below, parseAddress } from "../net/address.js";
import type { Getter } from "../net/getter.js";
import type { RouteStep } from "../proxy/routes.js";
import { parseVerifierKey, type Verifier } from "./note.js";

export interface DatabaseSetting {
  readonly verifier: Verifier;
  readonly url: URL;
  /** False when GOSUMDB gives the URL. */
  readonly asksProxies: boolean;
}

const DEFAULT_NAME = "sum.golang.org";
const DEFAULT_KEY = `${DEFAULT_NAME}+033de0ae+Ac4zctda0e5eza+HJyk9SxEdh+s3Ux18htTTAD8OuAn8`;
const MIRROR = "sum.golang.google.cn";

/** Parses a GOSUMDB other than "off": a known name or a key, and optionally a URL. */
export function parseDatabaseSetting(setting = DEFAULT_NAME): DatabaseSetting {
  const text = setting.trim() === MIRROR ? `${DEFAULT_NAME} https://${MIRROR}` : setting;
  const [key = "", address, ...rest] = text.trim().split(/\s+/);
  const verifier = parseVerifierKey(key === DEFAULT_NAME ? DEFAULT_KEY : key);
  if (!verifier || rest.length > 0 || !/^[\w-][\w.:-]*(\/[\w-][\w.-]*)*$/.test(verifier.name)) {
    throw new VendepsError("settings", "GOSUMDB does not name a checksum database", {
      hint: `Set it to "off", "${DEFAULT_NAME}" or a key like "name+hash+key", optionally with a space and a URL after it.`,
    });
  }
  const url = parseAddress(address ?? `https://${verifier.name}`, "the address in GOSUMDB");
  return { verifier, url, asksProxies: address === undefined };
}

/** The first proxy that offers to pass requests on to the database, or else the database itself. */
export async function locateDatabase(
  setting: DatabaseSetting,
  proxies: () => readonly RouteStep[],
  getter: Pick<Getter, "read">,
) {
  let failure: VendepsError | undefined;
  for (const { to, passesFailures } of setting.asksProxies ? proxies() : []) {
    if (!(to instanceof URL)) return setting.url;
    const base = below(to, `sumdb/${setting.verifier.name}`);
    try {
      await getter.read(below(base, "supported"), 65_536);
      return base;
    } catch (error) {
      if (!(error instanceof VendepsError) || error.code === "interrupted") throw error;
      if (error.code === "not-found" || error.code === "offline") continue;
      if (!passesFailures) throw error;
      failure ??= error;
    }
  }
  if (failure) throw failure;
  return setting.url;
}
