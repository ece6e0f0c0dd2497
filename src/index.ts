// The library's whole public surface. docs/library.md describes it.
export type { ErrorCode, Location, Problem, VendepsError } from "./base/error.js";
export type { HostEvent } from "./base/host.js";
export type { ModuleChange } from "./execute/module-changes.js";
export {
  applyPatches,
  type FetchedModule,
  type FetchOptions,
  fetchGoModule,
  type PatchOptions,
} from "./library/modules.js";
export type { Options } from "./library/options.js";
export {
  type ExecuteOptions,
  type ExecuteResult,
  execute,
  generateCacheManifest,
  plan,
  stripCachedActions,
} from "./library/pipeline.js";
export { type UpdateOptions, updateGoModule } from "./library/update.js";
export { acceptableLicense } from "./license/acceptable.js";
export { DEFAULT_LICENSES as licenses } from "./manifest/settings/settings.js";
export type { Action } from "./plan/actions.js";
export { digestDirectory, digestFiles } from "./plan/digest.js";
export type { EntryChange } from "./resolve/proposal.js";
