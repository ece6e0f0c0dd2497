// Packs example/modules into the folder proxy example/proxy.
import { rmSync } from "node:fs";
import { exampleModules } from "../test/support/example.js";
import { writeFiles } from "../test/support/folders.js";
import { proxyFiles } from "../test/support/modules.js";

rmSync("example/proxy", { force: true, recursive: true });
writeFiles("example/proxy", proxyFiles(exampleModules()));
