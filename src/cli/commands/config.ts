import type { Host } from "../../base/host.js";
import { withoutCredentials } from "../../base/redact.js";
import { cacheFolder } from "../../fetch/cache/folder.js";
import { goModuleCache, readGoEnv } from "../../fetch/go-env.js";
import { workspaceReader } from "../../manifest/load-workspace.js";
import { readGlobalConfig } from "../../manifest/settings/global-config.js";
import {
  DEFAULT_ORIGIN,
  originIn,
  type SettingInForce,
  type SettingValue,
  settingsInForce,
} from "../../manifest/settings/in-force.js";
import type { Command } from "../command.js";

const GO_VARIABLES = ["GOPROXY", "GOSUMDB", "GOPRIVATE", "GONOPROXY", "GONOSUMDB", "GOMODCACHE", "GOVULNDB"];
const WIDEST_ALIGNED = 60;

export const command: Command = {
  description: "print the settings in force, and where each came from",
  examples: ["vendeps config", "vendeps config --json"],
  // It takes no lock and does not read deps.bzl, so that it answers when nothing else works.
  async run(session) {
    const { host, options } = session;
    const root = session.findRoot();
    const { file, jobs } = readGlobalConfig(host);
    const workspace = root === undefined ? [] : settingsInForce(workspaceReader(root)).map(withMaskedValue);
    const machine: SettingInForce[] = [
      {
        key: "jobs",
        value: options.jobs ?? jobs,
        origin: options.jobs === undefined ? (originIn(file, ["jobs"]) ?? DEFAULT_ORIGIN) : "--jobs",
      },
      {
        key: "cache_dir",
        value: cacheFolder(host),
        origin: host.env.VENDEPS_CACHE ? "VENDEPS_CACHE" : (originIn(file, ["cache_dir"]) ?? DEFAULT_ORIGIN),
      },
    ];
    const go = goVariables(host);
    return {
      json: { root, globalFile: file.name, workspace, machine, go },
      lines: [
        ...section(root === undefined ? "No workspace here" : `Workspace: ${root}`, workspace),
        "",
        ...section(`Machine: ${file.name}`, machine),
        "",
        ...section("Go", go),
      ],
    };
  },
};

function goVariables(host: Host): SettingInForce[] {
  const goEnv = readGoEnv(host);
  return GO_VARIABLES.map((key) => {
    const own = goEnv(key);
    const inherited = key.startsWith("GONO") ? goEnv("GOPRIVATE") : undefined;
    const value = key === "GOMODCACHE" ? goModuleCache(host, goEnv) : maskAddresses(own ?? inherited);
    const fallback = inherited === undefined ? DEFAULT_ORIGIN : "GOPRIVATE";
    return { key, value, origin: host.env[key] ? "environment" : own === undefined ? fallback : "go env" };
  });
}

/** Go also takes an address without its scheme, in which `withoutCredentials` would see no URL. */
function maskAddresses(list: string | undefined): string | undefined {
  const mask = (entry: string) => (entry.startsWith("file:") ? entry : entry.replace(/^(\w+:\/\/)?.*@/, "$1***@"));
  return list?.replace(/[^,|\s]+/g, mask);
}

function withMaskedValue(setting: SettingInForce): SettingInForce {
  const mask = (value: SettingValue): SettingValue =>
    typeof value === "object" ? value.map(mask) : typeof value === "string" ? withoutCredentials(value) : value;
  return { ...setting, value: setting.value && mask(setting.value) };
}

function section(title: string, settings: readonly SettingInForce[]): string[] {
  const texts = settings.map(({ key, value }) =>
    value === undefined ? `${key} is not set` : `${key} = ${spell(value)}`,
  );
  const width = Math.max(0, ...texts.map((text) => text.length).filter((length) => length <= WIDEST_ALIGNED));
  const line = ({ value, origin }: SettingInForce, text = "") =>
    value === undefined ? text : `${text.padEnd(width)}  # ${origin}`;
  return [title, ...settings.map((setting, index) => `  ${line(setting, texts[index])}`)];
}

function spell(value: SettingValue): string {
  return typeof value === "object" ? `[${value.map(spell).join(", ")}]` : JSON.stringify(value);
}
