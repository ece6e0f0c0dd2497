// Lays problems out as lines, so that one cause gets one message and one hint.
import { cached } from "../base/cached.js";
import { formatLocation, type Problem } from "../base/error.js";
import type { Finding } from "../inspect/finding.js";

type Severity = Finding["severity"];

const MOST_NAMED = 5;

/** A problem as "warning: file:1:2: message", with its hint below. */
export function problemLines(severity: Severity, problem: Problem): string[] {
  return [...messageLines(severity, problem), ...hintLines(problem.hint)];
}

export function messageLines(severity: Severity, problem: Problem): string[] {
  const [first, ...rest] = located(problem).split("\n");
  return [`${severity}: ${first}`, ...rest.map((line) => `    ${line}`)];
}

export function hintLines(hint: string | undefined): string[] {
  return hint?.split("\n").map((line, index) => (index === 0 ? `  hint: ${line}` : `        ${line}`)) ?? [];
}

export function located({ message, at }: Problem): string {
  return at ? `${formatLocation(at)}: ${message}` : message;
}

/** Findings with one hint stand together above it. With `inFull`, none is folded into a common cause. */
export function findingLines(findings: readonly Finding[], inFull: boolean): string[] {
  return groupsOf(findings, ({ hint }) => hint).flatMap((sharing) => [
    ...groupsOf(sharing, ({ commonCause }) => (inFull ? undefined : commonCause)).flatMap(foldedLines),
    ...hintLines(sharing[0].hint),
  ]);
}

/** The problems of one error, each hint below the last problem of a run that has it. */
export function problemListLines(problems: readonly Problem[]): string[] {
  return problems.flatMap((problem, index) => [
    located(problem),
    ...(problems[index + 1]?.hint === problem.hint ? [] : hintLines(problem.hint)),
  ]);
}

function foldedLines(findings: readonly [Finding, ...Finding[]]): string[] {
  const [{ severity, commonCause }] = findings;
  if (findings.length <= MOST_NAMED) return findings.flatMap((finding) => messageLines(finding.severity, finding));
  const names = findings.slice(0, MOST_NAMED).map(({ module, files, message }) => module ?? files?.[0] ?? message);
  const more = `and ${findings.length - MOST_NAMED} more (--verbose lists all)`;
  return messageLines(severity, { message: [commonCause, ...names, more].join("\n") });
}

/** In the order of their first members. A finding without a key stays alone. */
function groupsOf(findings: readonly Finding[], keyOf: (finding: Finding) => string | undefined) {
  const groups = new Map<string, [Finding, ...Finding[]]>();
  for (const [index, finding] of findings.entries()) {
    const group = cached(groups, keyOf(finding) ?? `\0${index}`, (): [Finding, ...Finding[]] => [finding]);
    if (group[0] !== finding) group.push(finding);
  }
  return [...groups.values()];
}
