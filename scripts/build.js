// Bundles the command line and the library. Usage: node scripts/build.js [OUTPUT_FOLDER]
import { existsSync } from "node:fs";
import { build } from "esbuild";

const outdir = process.argv[2] ?? "dist";
if (existsSync("src/cli/main.ts")) {
  await build({
    entryPoints: { vendeps: "src/cli/main.ts" },
    outdir,
    outExtension: { ".js": ".cjs" },
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
  });
}
