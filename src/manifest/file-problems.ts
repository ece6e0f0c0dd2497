import { type ErrorCode, type Problem, VendepsError } from "../base/error.js";

/** Throws one error for all that is wrong with `file`, in the order of its lines. */
export function assertNoProblems(code: ErrorCode, file: string, problems: readonly Problem[]): void {
  if (problems.length > 0) throw problemsError(code, file, problems);
}

export function problemsError(code: ErrorCode, file: string, problems: readonly Problem[]): VendepsError {
  const ordered = problems.toSorted(
    (a, b) => (a.at?.line ?? 0) - (b.at?.line ?? 0) || (a.at?.column ?? 0) - (b.at?.column ?? 0),
  );
  const count = problems.length === 1 ? "a problem" : `${problems.length} problems`;
  return new VendepsError(code, `${file} has ${count}`, { problems: ordered });
}
