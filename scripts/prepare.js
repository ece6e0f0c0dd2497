// npm's `prepare` script. It builds, after it has mended what `npm install --global GIT_URL` gets wrong.
//
// npm prepares a git dependency by running `npm install` in a temporary clone, and that run inherits `--global`. So it
// installs no devDependencies, and puts a link to the clone where the outer run is about to unpack the package.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join, sep } from "node:path";

const { npm_execpath, npm_config_cache, npm_config_global_prefix, npm_package_name } = process.env;
const npm = (...args) =>
  execFileSync(process.execPath, [npm_execpath, ...args], { stdio: ["ignore", "inherit", "inherit"] });

function removeLinkToTemporaryClone() {
  if (!npm_config_cache || !npm_config_global_prefix || !existsSync(npm_config_cache)) return;
  const clone = realpathSync(".");
  if (!clone.startsWith(realpathSync(npm_config_cache) + sep)) return;
  const link = join(
    npm_config_global_prefix,
    process.platform === "win32" ? "" : "lib",
    "node_modules",
    npm_package_name,
  );
  if (!existsSync(link) || !lstatSync(link).isSymbolicLink() || realpathSync(link) !== clone) return;
  unlinkSync(link);
  mkdirSync(link);
}

if (!existsSync("node_modules/esbuild")) {
  npm(
    "ci",
    "--global=false",
    "--location=project",
    "--prefix=.",
    "--include=dev",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
  );
}
npm("run", "build", "--global=false", "--location=project", "--prefix=.");
removeLinkToTemporaryClone();
