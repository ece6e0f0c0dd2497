// Completion scripts, made from the commands' own definitions. Only the names of modules are asked for at run time.
import type { Flag, NamedCommand } from "./command.js";

type Commands = readonly NamedCommand[];

export const SHELLS = { bash: bashScript, zsh: zshScript, fish: fishScript };

function namesOf({ syntax }: Flag): string[] {
  return syntax.match(/(?<![\w<-])--?\w[\w-]*/g) ?? [];
}

function takesValue({ syntax }: Flag): boolean {
  return syntax.includes("<");
}

function visible(flags: readonly Flag[] = []): Flag[] {
  return flags.filter(({ hidden }) => !hidden);
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function bashScript(commands: Commands, globals: readonly Flag[]): string {
  const words = (flags: readonly Flag[]) => flags.flatMap(namesOf).join(" ");
  const names = commands.map(([name]) => name).join(" ");
  const valueCases = commands.flatMap(([name, { flags }]) =>
    visible(flags)
      .filter(takesValue)
      .map((flag) => {
        const offer = flag.offersModules ? "modules=1" : `words=${quoted(flag.choices?.join(" ") ?? "")}`;
        return `    "${name} ${namesOf(flag).at(-1)}") ${offer} ;;`;
      }),
  );
  const commandCases = commands.map(([name, { flags, offers }]) => {
    const operands = offers === "modules" ? "modules=1" : `words=${quoted(offers?.join(" ") ?? "")}`;
    return `        ${name}) flags=${quoted(words(visible(flags)))} ${operands} ;;`;
  });
  return `# Completion of vendeps for bash. Load it with: source <(vendeps completion bash)
_vendeps() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
  local command= words= flags= modules= root=() i word
  for ((i = 1; i < COMP_CWORD; i++)); do
    case \${COMP_WORDS[i]} in
      -C) root=(-C "\${COMP_WORDS[++i]}") ;;
      --jobs) ((i++)) ;;
      -*) ;;
      *) command=\${command:-\${COMP_WORDS[i]}} ;;
    esac
  done
  COMPREPLY=()
  case "$command $previous" in
    *" -C")
      compopt -o dirnames 2>/dev/null
      return ;;
    *" --jobs") ;;
${valueCases.join("\n")}
    *)
      case $command in
        "") words=${quoted(`${names} help`)} ;;
        help) words=${quoted(names)} ;;
${commandCases.join("\n")}
      esac
      [[ $current == -* ]] && words="$flags ${words(globals)}" modules= ;;
  esac
  # The names come from a file, so they are compared as text and never expanded.
  while IFS= read -r word; do
    [[ -n $word && $word == "$current"* ]] && COMPREPLY+=("$word")
  done < <(if [[ $modules ]]; then "\${COMP_WORDS[0]}" "\${root[@]}" completion --modules bash 2>/dev/null; else printf '%s\\n' $words; fi)
  return 0
}
complete -F _vendeps vendeps
`;
}

function zshScript(commands: Commands, globals: readonly Flag[]): string {
  const escaped = (text: string) => text.replace(/[[\]:\\]/g, "\\$&");
  const specs = (flags: readonly Flag[]) =>
    flags.flatMap((flag) =>
      namesOf(flag).map((name) => {
        const action =
          name === "-C"
            ? "_files -/"
            : flag.offersModules
              ? "_vendeps_modules"
              : flag.choices
                ? `(${flag.choices.join(" ")})`
                : " ";
        return quoted(`${name}[${escaped(flag.description)}]${takesValue(flag) ? `:value:${action}` : ""}`);
      }),
    );
  const cases = commands.map(([name, { flags, offers }]) => {
    const operands =
      offers === "modules" ? ["'*:module:_vendeps_modules'"] : offers ? [quoted(`1:word:(${offers.join(" ")})`)] : [];
    return `    ${name}) _arguments ${["$globals", ...specs(visible(flags)), ...operands].join(" ")} ;;`;
  });
  return `#compdef vendeps
# Completion of vendeps for zsh. Load it after compinit with: source <(vendeps completion zsh)
_vendeps_modules() {
  compadd -- \${(f)"$($program $root completion --modules zsh 2>/dev/null)"}
}

_vendeps() {
  local program=$words[1] context state state_descr line
  local -a root globals subcommands
  local -A opt_args
  (( $words[(I)-C] )) && root=(-C \${(Q)words[$words[(I)-C]+1]})
  globals=(${specs(globals).join(" ")})
  subcommands=(
${commands.map(([name, { description }]) => `    ${quoted(`${name}:${description}`)}`).join("\n")}
  )
  _arguments -A '-*' $globals '1: :->command' '*:: :->operands' && return
  case $state:$words[1] in
    command:* | operands:help)
      _describe command subcommands
      return ;;
  esac
  case $words[1] in
${cases.join("\n")}
  esac
}

if [[ $funcstack[1] == _vendeps ]]; then _vendeps "$@"; else compdef _vendeps vendeps; fi
`;
}

function fishScript(commands: Commands, globals: readonly Flag[]): string {
  const text = (value: string) => `'${value.replace(/['\\]/g, "\\$&")}'`;
  const MODULES = "'(__vendeps_modules)'";
  const flagLine = (condition: string) => (flag: Flag) => {
    const names = namesOf(flag).map((name) => (name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`));
    const offer = names.includes("-s C")
      ? "'(__fish_complete_directories)'"
      : flag.offersModules
        ? MODULES
        : text(flag.choices?.join(" ") ?? "");
    return `complete -c vendeps ${condition}${names.join(" ")}${takesValue(flag) ? ` -x -a ${offer}` : ""} -d ${text(flag.description)}`;
  };
  const all = commands.map(([name]) => name).join(" ");
  const lines = commands.flatMap(([name, { description, flags, offers }]) => {
    const inCommand = `-n '__fish_seen_subcommand_from ${name}' `;
    return [
      `complete -c vendeps -n __vendeps_needs_command -a ${name} -d ${text(description)}`,
      ...visible(flags).map(flagLine(inCommand)),
      ...(offers
        ? [`complete -c vendeps ${inCommand}-a ${offers === "modules" ? MODULES : text(offers.join(" "))}`]
        : []),
    ];
  });
  return `# Completion of vendeps for fish. Load it with: vendeps completion fish | source
function __vendeps_needs_command
    not __fish_seen_subcommand_from ${all}
end

function __vendeps_modules
    set -l words (commandline -opc)
    set -l root
    if set -l at (contains -i -- -C $words)
        set root -C $words[(math $at + 1)]
    end
    $words[1] $root completion --modules fish 2>/dev/null
end

complete -c vendeps -f
${[...globals.map(flagLine("")), ...lines].join("\n")}
`;
}
