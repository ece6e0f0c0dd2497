// For work that may fail without ending the command.
import { type ErrorCode, VendepsError } from "../base/error.js";

/** The failures that mean "this module cannot be had now", as opposed to "something is wrong with it". */
export const UNAVAILABLE: readonly ErrorCode[] = ["not-found", "offline", "network", "tool"];

/** Trouble in code that is not vendored, which is no reason to fail. */
export const FORGIVEN: readonly ErrorCode[] = [...UNAVAILABLE, "resolve", "go-mod", "package", "zip"];

export function hasCode(error: unknown, codes: readonly ErrorCode[]): error is VendepsError {
  return error instanceof VendepsError && codes.includes(error.code);
}

/** Undefined when `work` fails with one of `codes`. */
export async function unlessFails<T>(codes: readonly ErrorCode[], work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (hasCode(error, codes)) return undefined;
    throw error;
  }
}
