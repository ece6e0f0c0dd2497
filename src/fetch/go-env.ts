import { realpathSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent } from "../base/files.js";
import type { Host } from "../base/host.js";
import { findProgram } from "../base/programs/find-program.js";
import { userConfigFolder } from "../base/user-folders.js";

/** Gives one of Go's variables, or undefined when it is unset or empty. */
export type GoEnv = (name: string) => string | undefined;

/** Go's precedence: the environment, then the `go env -w` file, then go.env in GOROOT. */
export function readGoEnv(host: Host): GoEnv {
  const { GOENV } = host.env;
  const written = GOENV === "off" ? undefined : readEnvFile(GOENV || join(userConfigFolder(host), "go", "env"));
  const root = host.env.GOROOT || written?.get("GOROOT") || installedGoRoot(host);
  const shipped = root === undefined ? undefined : readEnvFile(join(root, "go.env"));
  return (name) => host.env[name] || (written?.get(name) ?? shipped?.get(name)) || undefined;
}

/** Some distributions set their own GOPROXY in go.env, so the toolchain on PATH counts although it is never run. */
function installedGoRoot(host: Host): string | undefined {
  const go = findProgram(host, "go", ".");
  return go === undefined ? undefined : join(realpathSync(go), "..", "..");
}

function readEnvFile(file: string): Map<string, string> {
  const lines =
    readIfPresent(file)
      ?.toString()
      .matchAll(/^([A-Z]\w*)=(.*)$/gm) ?? [];
  return new Map([...lines].map(([, name = "", value = ""]) => [name, value]));
}

export function goModuleCache(host: Host, goEnv: GoEnv): string {
  const firstGoPath = goEnv("GOPATH")?.split(host.platform === "win32" ? ";" : ":")[0];
  return goEnv("GOMODCACHE") ?? join(firstGoPath || join(host.home, "go"), "pkg", "mod");
}
