import { MIB } from "../../base/files.js";

/** Go's limit for a module, both zipped and unpacked. */
export const MAX_MODULE_SIZE = 500 * MIB;

/** Go's limit for the go.mod, and for the LICENSE, at a module's root. */
export const MAX_GO_MOD_SIZE = 16 * MIB;

/** Ours, like the two after it. They bound the memory that a hostile zip's directory can take. */
export const MAX_PATHS = 250_000;
export const MAX_NAME_LENGTH = 4096;
export const MAX_TOTAL_NAME_LENGTH = 32 * MIB;
