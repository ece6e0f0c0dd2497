// Each shell loads its script, and is asked what it would complete.
import { execFile } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { cliPath } from "../support/cli.js";
import { writeFiles } from "../support/folders.js";
import { basic } from "../support/scenarios/basic.js";

/** Programs that print the candidates for the line in $LINE. zsh completes only in a terminal, which zpty lends it. */
const ASKING = {
  bash: `source <(vendeps completion bash)
read -ra COMP_WORDS <<<"$LINE"; [[ $LINE == *" " ]] && COMP_WORDS+=("")
COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _vendeps; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: `vendeps completion fish | source; complete -C "$LINE" | cut -f1`,
  zsh: `zmodload zsh/zpty; zpty shell zsh -fi
zpty -w shell 'source $HOME/capture.zsh'; zpty -r shell output '*READY*'
zpty -wn shell "$LINE"$'\\t'; zpty -r shell output '*FINISHED*'; sort -u $HOME/found`,
};

const CAPTURE = `autoload -U compinit; compinit -uD; source <(vendeps completion zsh); : >$HOME/found
compadd() {
  local -a found
  [[ " $* " == *" -"[OAD]" "* ]] || { builtin compadd -O found "$@"; print -l -- $found >>$HOME/found }
  builtin compadd "$@"
}
finish() { zle complete-word; print FINI''SHED }
zle -N finish; bindkey '^I' finish; print REA''DY
`;

describe.each(Object.keys(ASKING))("%s", (shell) => {
  test.each([
    ["vendeps sy", ["sync"]],
    ["vendeps --offline ti", ["tidy"]],
    ["vendeps sync --no-", ["--no-cache", "--no-hooks"]],
    ["vendeps sync --he", ["--help"]],
    ["vendeps check --format ", ["github", "text"]],
    ["vendeps update exa", ["example.com/a", "example.com/b"]],
    ["vendeps cache ", ["clean", "dir"]],
  ])("completes %j", async (line, expected) => {
    const w = await basic();
    writeFiles(w.home, {
      "bin/vendeps": `#!/bin/sh\nexec '${process.execPath}' '${cliPath()}' "$@"\n`,
      "capture.zsh": CAPTURE,
    });
    chmodSync(join(w.home, "bin/vendeps"), 0o755);
    const env = { ...w.env, PATH: `${join(w.home, "bin")}:${w.env.PATH}`, LINE: line, TERM: "dumb" };
    const { stdout } = await promisify(execFile)(shell, ["-c", ASKING[shell]], { cwd: w.root, env, timeout: 60_000 });
    expect(stdout.split("\n").filter(Boolean).sort()).toEqual(expected);
  });
});
