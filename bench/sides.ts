// The two sides of the comparison. Each has its own workspace and caches below `home`.
import { mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { isolatedEnv } from "../test/support/cli.js";
import { measure } from "./measure.js";

const remove = (...paths) => {
  for (const path of paths) rmSync(path, { force: true, recursive: true });
};

export function vendepsSide(home, proxy) {
  const cwd = join(home, "workspace");
  mkdirSync(cwd, { recursive: true });
  const env = { ...isolatedEnv(home), GOPROXY: proxy };
  // `check` finds a few licences in the corpus that are not allowed by default.
  const run = (command) =>
    measure([process.execPath, resolve("dist/vendeps.cjs"), command], {
      cwd,
      env,
      exitCodes: command === "check" ? [0, 1] : [0],
    });
  return {
    cwd,
    run,
    sync: () => run("sync"),
    node: () => measure([process.execPath, "-e", "0"], { cwd, env }),
    dropVendor: () => remove(join(cwd, "vendor"), join(cwd, ".vendeps")),
    dropCaches: () => remove(env.VENDEPS_CACHE),
  };
}

export function peerSide(home, proxy, gazelle) {
  const cwd = join(home, "workspace");
  mkdirSync(cwd, { recursive: true });
  const env = {
    ...isolatedEnv(home),
    GOPROXY: proxy,
    GOCACHE: join(home, "gocache"),
    GOFLAGS: "-modcacherw",
    GOTOOLCHAIN: "local",
  };
  const gazelleFlags = ["-go_prefix=example.com/app", "-external=vendored", "-proto=disable_global"];
  return {
    cwd,
    go: (...args) => measure(["go", ...args], { cwd, env }),
    async sync() {
      const first = await measure(["go", "mod", "vendor"], { cwd, env });
      const second = await measure([gazelle, ...gazelleFlags], { cwd, env });
      return { seconds: first.seconds + second.seconds, megabytes: Math.max(first.megabytes, second.megabytes) };
    },
    dropVendor: () => remove(join(cwd, "vendor")),
    dropCaches: () => remove(env.GOMODCACHE, env.GOCACHE),
  };
}
