// The parser's complaints, each with the way on.
import type { CommanderError } from "commander";
import { VendepsError } from "../base/error.js";
import { closestWord } from "../base/suggest.js";
import type { NamedCommand } from "./command.js";
import { COMMANDS } from "./commands/index.js";

/** What go, npm and uv call the same job. No comparison of spellings finds these. */
const OTHER_TOOLS_NAMES = new Map([
  ["install", "sync"],
  ["get", "add"],
  ["upgrade", "update"],
  ["outdated", "update --dry-run"],
  ["rm", "remove"],
  ["uninstall", "remove"],
  ["list", "graph --modules"],
  ["ls", "graph --modules"],
  ["tree", "graph"],
  ["version", "--version"],
]);

export function unknownCommand(name: string): VendepsError {
  const ours = OTHER_TOOLS_NAMES.get(name);
  const meant = ours === undefined ? closestWord(name, Object.keys(COMMANDS)) : undefined;
  return new VendepsError("usage", `unknown command '${name}'${meant ? ` (did you mean ${meant}?)` : ""}`, {
    hint: ours === undefined ? "Run `vendeps --help`." : `Did you mean \`vendeps ${ours}\`?`,
  });
}

/** A mistake in the flags or operands. `args` is the whole command line. */
export function misuse(error: CommanderError, args: readonly string[], named: NamedCommand | undefined): VendepsError {
  const message = error.message.replace(/^error: /, "").replace("\n(Did", " (did");
  if (!named) return new VendepsError("usage", message, { hint: "Run `vendeps --help`." });
  const [name, { flags = [], examples }] = named;
  const early = args.slice(0, args.indexOf(name)).find((arg) => flags.some(({ syntax }) => syntax === arg));
  if (early) return new VendepsError("usage", `${early} is a flag of ${name}`, { hint: `Put it after ${name}.` });
  const lacksOperand = error.code === "commander.missingArgument";
  const hint = lacksOperand ? `Write it as in \`${examples[0]}\`.` : `Run \`vendeps ${name} --help\`.`;
  return new VendepsError("usage", message, { hint });
}
