import { dirname, join } from "node:path";
import { VendepsError } from "../base/error.js";
import { statIfPresent } from "../base/files.js";
import { type Host, warn } from "../base/host.js";
import { hasTool, runTool } from "../base/programs/tools.js";

/** Warns of vendored files that git would leave out of a commit. Only git knows all the rules that apply. */
export async function warnOfIgnoredFiles(host: Host, root: string, files: readonly string[]): Promise<void> {
  if (files.length === 0 || !isInRepository(root)) return;
  try {
    if (!hasTool(host, "git")) return;
    const options = { cwd: root, input: files.join("\0"), exitCodes: [0, 1] };
    const { stdout } = await runTool(host, "git", ["check-ignore", "--verbose", "-z", "--stdin"], options);
    for (const [rule, ignored] of byRule(stdout)) {
      const more = ignored.length > 1 ? ` and ${ignored.length - 1} more vendored files` : "";
      warn(host, {
        message: `git ignores ${ignored[0]}${more}, by the rule ${rule}`,
        hint: "Narrow that rule, or add the files with `git add --force`. Else `vendeps check` fails in a fresh clone.",
      });
    }
  } catch (error) {
    if (!(error instanceof VendepsError)) throw error;
    host.report({ type: "detail", message: `could not ask git what it ignores: ${error.message}` });
  }
}

function byRule(output: string): Map<string, string[]> {
  const rules = new Map<string, string[]>();
  for (const [, source, line, pattern = "", file = ""] of output.matchAll(/(.*?)\0(\d+)\0(.*?)\0(.*?)\0/gs)) {
    if (pattern.startsWith("!")) continue;
    const rule = `"${pattern}" at ${source}:${line}`;
    const files = rules.get(rule) ?? [];
    files.push(file);
    rules.set(rule, files);
  }
  return rules;
}

function isInRepository(folder: string): boolean {
  return (
    statIfPresent(join(folder, ".git")) !== undefined || (dirname(folder) !== folder && isInRepository(dirname(folder)))
  );
}
