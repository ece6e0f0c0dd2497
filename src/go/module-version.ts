/** A module at one version, as `module.Version` in golang.org/x/mod. */
export interface ModuleVersion {
  readonly path: string;
  readonly version: string;
}

export function formatModule({ path, version }: ModuleVersion): string {
  return `${path}@${version}`;
}
