import { formatLocation, VendepsError } from "../../src/base/error.js";

/** What `work` is refused for, each as "file:line:column: message | hint". Empty when it succeeds. */
export function refusals(work) {
  try {
    work();
    return [];
  } catch (error) {
    if (!(error instanceof VendepsError)) throw error;
    return (error.problems.length > 0 ? error.problems : [error]).map(describeProblem);
  }
}

export function describeProblem({ at, message, hint }) {
  return `${at ? `${formatLocation(at)}: ` : ""}${message}${hint ? ` | ${hint}` : ""}`;
}
