import { licenseText } from "../licenses.js";
import { goFile, goModule } from "../modules.js";
import { depsBzl, scenario } from "../scenario.js";

export const PATCH = `--- a/a.go\n+++ b/a.go\n@@ -1,2 +1,3 @@\n package a\n+// Patched.\n \n`;

/** A synced workspace with every sort of module: patched, forked, local, unused, with capitals and a custom licence. */
export async function sbomScenario() {
  const modules = [
    goModule("example.com/a@v1.0.0", { "a.go": goFile("a", "example.com/Big"), NOTICE: "Made by Acme.\r\n" }),
    goModule("example.com/Big@v2.0.0+incompatible", { "go.mod": null, "b.go": goFile("b"), LICENSE: "Ask first.\n" }),
    goModule("example.com/fork@v1.5.0", { "c.go": goFile("c"), LICENSE: licenseText("Apache-2.0") }),
  ];
  const listed = (name, fields) => ({ name, version: "v1.0.0", packages: [name], ...fields });
  const workspace = await scenario({
    modules,
    env: { SOURCE_DATE_EPOCH: "1700000000" },
    files: {
      "deps.bzl": depsBzl(
        listed("example.com/a", { patches: ["patches/a fix.patch"] }),
        listed("example.com/Big", { version: "v2.0.0+incompatible", license: "LicenseRef-Big" }),
        listed("example.com/c", { replace: "example.com/fork@v1.5.0" }),
        listed("example.com/local", { replace: "./local" }),
      ),
      "main.go": goFile("main", "example.com/a", "example.com/c"),
      "patches/a fix.patch": PATCH,
      "local/go.mod": "module example.com/local\n",
      "local/local.go": goFile("local"),
    },
  });
  await workspace.ok("sync");
  return { ...workspace, modules };
}
