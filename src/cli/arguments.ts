import { CommanderError, Option, Command as Parser } from "commander";
import { VendepsError } from "../base/error.js";
import { type Command, type Flag, GLOBAL_FLAGS, HELP, type Input, type NamedCommand } from "./command.js";
import { COMMAND_GROUPS, COMMANDS, loadCommands } from "./commands/index.js";
import { misuse, unknownCommand } from "./usage-error.js";

interface Invocation {
  readonly name: string;
  readonly command: Command;
  readonly input: Input;
}

/** A command to run, or the text that `--help` or `--version` asks for. */
export type ParsedArguments = Invocation | { readonly text: string };

const HELP_FOOTER = `
Exit codes:
  0  done, or clean
  1  check, verify or audit found something
  2  the job could not be done

Examples:
  vendeps init
  vendeps add golang.org/x/mod/semver
  vendeps sync && bazel build //...
  vendeps help update`;

const USUAL_WIDTH = 80;
const WIDEST_HELP = 100;

export async function parseArguments(
  typed: readonly string[],
  version: string,
  columns?: () => number | undefined,
): Promise<ParsedArguments> {
  const args = withoutOriginalSpelling(typed);
  let text = "";
  let request: Invocation | undefined;
  const program = new Parser("vendeps")
    .description("Vendors Go modules into a Bazel workspace.")
    .version(version, "-V, --version", "print the version")
    .helpOption(HELP.syntax, HELP.description)
    .configureHelp({ showGlobalOptions: true, minWidthToWrap: 20, subcommandTerm: (parser) => parser.name() })
    .addHelpText("after", HELP_FOOTER)
    .exitOverride()
    .configureOutput({
      writeOut: (more) => {
        text += more;
      },
      writeErr: (more) => {
        text += more;
      },
      getOutHelpWidth: () => Math.min(columns?.() ?? USUAL_WIDTH, WIDEST_HELP),
      getErrHelpWidth: () => Math.min(columns?.() ?? USUAL_WIDTH, WIDEST_HELP),
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    });
  addFlags(program, GLOBAL_FLAGS);
  const commands = await commandsFor(args);
  for (const [name, command] of commands) {
    const parser = define(program.command(name).helpGroup(`${groupOf(name)}:`), command);
    if (name === "sync") parser.alias("vendor");
    parser.action(() => {
      request = { name, command, input: inputOf(program, parser) };
    });
  }
  program.commandsGroup("Help:").helpCommand("help [command]", "print help on a command");
  try {
    program.parse(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw usageError(error, text, args, commands);
  }
  if (request) assertOneFormat(request);
  return request ?? { text };
}

/** People guess `--format json`. */
export function withJsonAsFlag(args: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    if (arg === "--format=json" || (arg === "--format" && args[index + 1] === "json")) return "--json";
    return arg === "json" && args[index - 1] === "--format" ? [] : arg;
  });
}

function assertOneFormat({ command, input }: Invocation): void {
  const format = input.value("--format");
  const usual = command.flags?.find(({ syntax }) => syntax.startsWith("--format"))?.choices?.[0];
  if (!input.has("--json") || format === undefined || format === usual) return;
  throw new VendepsError("usage", `--json cannot be used with --format ${format}`, { hint: "Leave one of them out." });
}

/** The original tool's `vendor` command took Go-style flags. */
function withoutOriginalSpelling(args: readonly string[]): readonly string[] {
  if (commandName(args) !== "vendor") return args;
  return args.flatMap((arg) => {
    const [, flag, value = "true"] = /^--?(dry-run|no-cache|bzlmod)(?:=(true|false))?$/.exec(arg) ?? [];
    if (flag === undefined) return [arg];
    if (flag === "bzlmod") return value === "false" ? ["--no-bzlmod"] : [];
    return value === "false" ? [] : [`--${flag}`];
  });
}

function commandName(args: readonly string[]): string | undefined {
  return args.find((arg, index) => !arg.startsWith("-") && !["-C", "--jobs"].includes(args[index - 1] ?? ""));
}

function commandsFor(args: readonly string[]) {
  const name = commandName(args) ?? "";
  return loadCommands(Object.hasOwn(COMMANDS, name) ? [name] : undefined);
}

function define(parser: Parser, command: Command): Parser {
  parser.description(command.description);
  if (command.operands) parser.arguments(command.operands);
  addFlags(parser, command.flags ?? []);
  return parser.addHelpText("after", `\nExamples:\n${command.examples.map((line) => `  ${line}`).join("\n")}`);
}

function addFlags(parser: Parser, flags: readonly Flag[]): void {
  for (const { syntax, description, choices, hidden = false } of flags) {
    const option = new Option(syntax, description).hideHelp(hidden);
    parser.addOption(choices ? option.choices(choices) : option);
  }
}

function groupOf(name: string): string | undefined {
  return Object.entries(COMMAND_GROUPS).find(([, commands]) => name in commands)?.[0];
}

function inputOf(program: Parser, parser: Parser): Input {
  const given = new Map<string | undefined, unknown>();
  for (const owner of [program, parser]) {
    for (const option of owner.options) {
      const key = option.attributeName();
      if (owner.getOptionValueSource(key) === "cli") given.set(option.long ?? option.short, owner.getOptionValue(key));
    }
  }
  return {
    operands: parser.args,
    has: (flag) => given.has(flag),
    value: (flag) => (given.has(flag) ? String(given.get(flag)) : undefined),
  };
}

function usageError(
  error: CommanderError,
  printed: string,
  args: readonly string[],
  commands: readonly NamedCommand[],
): VendepsError {
  const name = commandName(args);
  const topic = name === "help" ? args[args.indexOf("help") + 1] : undefined;
  if (topic !== undefined) return unknownCommand(topic);
  if (error.code === "commander.unknownCommand") return unknownCommand(name ?? "");
  if (error.code === "commander.help") return new VendepsError("usage", `name a command\n\n${printed.trimEnd()}`);
  const named = commands.find(([other]) => other === name);
  return misuse(error, args, named);
}
