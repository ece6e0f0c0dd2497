export interface Platform {
  readonly os: string;
  readonly arch: string;
}

/** One bit for each entry of `PLATFORMS`. */
export type PlatformSet = bigint;

const UNIX = "aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris".split(" ");

/** Every name that Go reserves, with or without a port. */
export const OPERATING_SYSTEMS = [...UNIX, "js", "nacl", "plan9", "wasip1", "windows", "zos"];
export const ARCHITECTURES = `386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le mips64p32
  mips64p32le ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm`.split(/\s+/);

const PORTS = {
  aix: "ppc64",
  android: "386 amd64 arm arm64",
  darwin: "amd64 arm64",
  dragonfly: "amd64",
  freebsd: "386 amd64 arm arm64 riscv64",
  illumos: "amd64",
  ios: "amd64 arm64",
  js: "wasm",
  linux: "386 amd64 arm arm64 loong64 mips mips64 mips64le mipsle ppc64 ppc64le riscv64 s390x",
  netbsd: "386 amd64 arm arm64",
  openbsd: "386 amd64 arm arm64 ppc64 riscv64",
  plan9: "386 amd64 arm",
  solaris: "amd64",
  wasip1: "wasm",
  windows: "386 amd64 arm arm64",
};

/** What some Go release since 1.18 can compile for. */
export const PLATFORMS: readonly Platform[] = Object.entries(PORTS).flatMap(([os, architectures]) =>
  architectures.split(" ").map((arch) => ({ os, arch })),
);

export const ALL_PLATFORMS: PlatformSet = (1n << BigInt(PLATFORMS.length)) - 1n;

const ALSO_SATISFIES: Readonly<Record<string, string>> = { android: "linux", illumos: "solaris", ios: "darwin" };

export function isPlatformTag(tag: string): boolean {
  return tag === "unix" || OPERATING_SYSTEMS.includes(tag) || ARCHITECTURES.includes(tag);
}

export function satisfiesTag({ os, arch }: Platform, tag: string): boolean {
  return tag === os || tag === arch || tag === ALSO_SATISFIES[os] || (tag === "unix" && UNIX.includes(os));
}

/** The bits, by position in `among`, of the platforms that pass `test`. */
export function platformsWhere(test: (platform: Platform, index: number) => boolean, among = PLATFORMS): PlatformSet {
  return among.reduce((set, platform, index) => (test(platform, index) ? set | (1n << BigInt(index)) : set), 0n);
}

export function hasPlatform(set: PlatformSet, index: number): boolean {
  return ((set >> BigInt(index)) & 1n) === 1n;
}

export function unionOf(sets: readonly PlatformSet[]): PlatformSet {
  return sets.reduce((union, set) => union | set, 0n);
}
