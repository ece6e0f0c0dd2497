/** A module at one version, as `module.Version` in golang.org/x/mod. */
export interface ModuleVersion {
  readonly path: string;
  readonly version: string;
}

export function formatModule({ path, version }: ModuleVersion): string {
  return `${path}@${version}`;
}

/** `versions` gives a version for each module path. */
export function modulesIn(versions: ReadonlyMap<string, string>): ModuleVersion[] {
  return [...versions].map(([path, version]) => ({ path, version }));
}
