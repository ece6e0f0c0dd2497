import { VendepsError } from "../../base/error.js";
import { cleanCache } from "../../fetch/cache/clean.js";
import { cacheFolder } from "../../fetch/cache/folder.js";
import type { Command } from "../command.js";

export const command: Command = {
  description: "print the download cache's folder, or empty it",
  operands: "<dir|clean>",
  offers: ["dir", "clean"],
  examples: ["vendeps cache dir", "vendeps cache clean"],
  async run({ host }, { operands: [verb] }) {
    const folder = cacheFolder(host);
    if (verb === "dir") return { json: { folder }, lines: [folder] };
    if (verb !== "clean") {
      throw new VendepsError("usage", `unknown cache command "${verb}"`, {
        hint: "Run `vendeps cache dir` or `vendeps cache clean`.",
      });
    }
    const bytes = cleanCache(folder);
    return { json: { folder, bytes }, summary: [`Removed ${(bytes / 1e6).toFixed(1)} MB from ${folder}.`] };
  },
};
