// Windows' own Node, run by Wine. Drive C: is in Wine's prefix, D: is on another file system, and Z: is Linux's root.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { condaPrefix, WINDOWS_NODE } from "./conda.js";

export const onDriveZ = (path) => `Z:${path.replaceAll("/", "\\")}`;

export async function startWine() {
  const nodeFolder = await condaPrefix(...WINDOWS_NODE);
  const prefix = mkdtempSync(join(tmpdir(), "vendeps-wine-"));
  const drives = { c: join(prefix, "drive_c"), d: mkdtempSync("/dev/shm/vendeps-wine-") };
  // Without these two libraries Wine downloads nothing.
  const base = { PATH: process.env.PATH, HOME: prefix, LANG: "C.UTF-8", WINEDLLOVERRIDES: "mscoree=;mshtml=" };
  Object.assign(base, { WINEPREFIX: prefix, WINEDEBUG: "-all" });
  const wine = (args, env?) => runQuietly("wine", args, { ...base, ...env });
  await runQuietly("wineserver", ["--persistent"], base);
  await wine(["winecfg", "-v", "win10"]);
  rmSync(join(prefix, "dosdevices/d:"), { force: true });
  symlinkSync(drives.d, join(prefix, "dosdevices/d:"));

  return {
    /** Where a path on C: or D: is for Linux. */
    toLinux: (path) => join(drives[path[0].toLowerCase()], path.slice(2).replaceAll("\\", "/")),
    nodePath: onDriveZ(join(nodeFolder, "node.exe")),
    /** Resolves to `{ code, output }`. Node cannot use the streams that it inherits from Linux, so cmd redirects them. */
    async run(words, { cwd, env }) {
      const command = words.map((word) => `"${word}"`).join(" ");
      const lines = [`cd /d "${cwd}"`, `${command} < NUL > C:\\output 2>&1`, "exit %ERRORLEVEL%"];
      writeFileSync(join(drives.c, "run.bat"), lines.join("\r\n"));
      const code = await wine(["cmd", "/c", "C:\\run.bat"], env);
      return { code, output: readFileSync(join(drives.c, "output"), "utf8") };
    },
    /** Ends the programs of this prefix, and no others. */
    async stop() {
      await runQuietly("wineserver", ["--kill"], base);
      for (const folder of [prefix, drives.d]) rmSync(folder, { force: true, recursive: true });
    },
  };
}

/** Resolves to the exit code. Wine's services would inherit a pipe, and hold it open. */
async function runQuietly(program, args, env) {
  const [code] = await once(spawn(program, args, { env, stdio: "ignore" }), "exit");
  return code;
}
