// The `#cgo` options that the go command accepts. It refuses all others, since some make the compiler run code. The
// facts are those of cmd/go/internal/work/security.go in Go 1.26.

/** A value that cannot be taken for an option or for a file of options. */
const VALUE = "[^@-].*";
/** The same inside a list that the compiler splits at commas. */
const ITEM = "[^,@-][^,]*";
const MACRO = "[A-Za-z_]\\w*";

const anyOf = (words: string) => `(?:${words.trim().split(/\s+/).join("|")})`;
const wholly = (...patterns: string[]) => new RegExp(`^(?:${patterns.join("|")})$`);

const FOR_BOTH = [
  `-[Og](?:${VALUE})?|-F${VALUE}|--?stdlib=${VALUE}|-f(?:no-)?${anyOf("pic PIC pie PIE openmp openmp-simd")}`,
  `-m${anyOf("abi arch cpu fpu simd tls-dialect tune float-abi")}=${VALUE}|-mcmodel=[0-9a-z-]+`,
  `-m(?:no-)?${anyOf("relax strict-align lsx lasx frecipe div32 lam-bh lamcas ld-seq-sa")}`,
  `-m${anyOf("macosx- ios-simulator-version-min= iphoneos-version-min=")}.+`,
  anyOf("-v -pthread -mthreads -mwindows -m(?:soft|single|double)-float"),
];

const COMPILER = wholly(
  ...FOR_BOTH,
  `-D${MACRO}(?:=[^@-]*)?|-U${MACRO}|-Wp,-D${MACRO}(?:=[^@,-]*)?|-Wp,-U${MACRO}|-W[^@,]*`,
  `${anyOf("-I -x -finput-charset= --?std= --sysroot=")}${VALUE}`,
  `-f(?:no-)?${anyOf(`asynchronous-unwind-tables blocks common constant-cfstrings eliminate-unused-debug-types
    exceptions fast-math fat-lto-objects inline-functions keep-inline-dllexport lto modules objc-arc
    objc-legacy-dispatch objc-nonfragile-abi omit-frame-pointer permissive plt rtti split-stack stack-.+
    strict-aliasing use-linker-plugin visibility-inlines-hidden`)}`,
  `-f${anyOf("macro-backtrace-limit= message-length= sanitize= template-depth- visibility=")}.+`,
  `-f${anyOf(`no-builtin-\\w* (?:debug|file)-prefix-map=[^@]+=[^@]+ diagnostics-show-note-include-stack unsigned-char
    no-canonical-system-headers sanitize-undefined-strip-path-components=-?\\d+
    tls-model=(?:global-dynamic|local-dynamic|initial-exec|local-exec)`)}`,
  `-m(?:no-)?${anyOf("v?aes avx[0-9a-z.]* ms-bitfields sse[0-9.]* ssse3 stack-.+")}`,
  `-m${anyOf(`32 64 arm fpmath=[0-9a-z,+]* large-data-threshold=\\d+ nop-fun-dllimport thumb thumb-interwork
    (?:tv|watch)os(?:-simulator)?-version-min=.+`)}`,
  anyOf("-w -ansi -pipe -pedantic -pedantic-errors -no-canonical-prefixes --static -Wa,-mbig-obj"),
  "--param=ssp-buffer-size=\\d*",
);

const LINKER = wholly(
  ...FOR_BOTH,
  `(?!-lto_library$)${anyOf("-l -L -fsanitize=")}${VALUE}`,
  anyOf("-flat_namespace -headerpad_max_install_names -pic -PIC -pie -PIE -rdynamic -shared --?static[-a-z0-9+]*"),
  `-Wl,--(?:no-)?${anyOf("allow-multiple-definition allow-shlib-undefined as-needed export-dynamic warn-[^,]+")}`,
  `-Wl,--${anyOf("(?:dis|en)able-new-dtags (?:start|end)-group (?:push|pop)-state hash-style=(?:sysv|gnu|both) no-undefined")}`,
  `-Wl,-${anyOf(`Bdynamic Bstatic Bsymbolic-functions berok O\\d+ d[ny] e[=,][a-zA-Z0-9]+ E s search_paths_first
    headerpad_max_install_names -?static -?subsystem,(?:native|windows|console|posix|xbox) -?unresolved-symbols=[^,]+`)}`,
  `-Wl,-${anyOf("rpath rpath-link syslibroot undefined -?wrap")}[=,]${ITEM}`,
  `-Wl,-framework,${ITEM}|-Wl,-sectcreate(?:,${ITEM}){3}|-Wl,(?:-R,?|--just-symbols[=,])[^,@-][^,@]*`,
  "-Wl(?:,-z,(?:relro|now|execstack|noexecstack))+",
  `(?:[\\w/]|\\./).*\\.${anyOf("a o obj dll dylib so tbd")}`,
);

const SHARED_PAIRS = ["-arch", "-F", "-framework", "-isysroot", "--sysroot", "-target"];
/** The options whose argument is the next word. */
const COMPILER_PAIRS = [...SHARED_PAIRS, "-D", "-U", "-I", "-include", "-isystem", "-x"];
const LINKER_PAIRS = [...SHARED_PAIRS, "-l", "-L"].concat(
  ["-framework", "-rpath", "-R", "--just-symbols", "-undefined"].map((flag) => `-Wl,${flag}`),
);

/** The options among `args` that the go command refuses. `${SRCDIR}` must have been expanded. */
export function refusedFlags(args: readonly string[], isForLinker: boolean): string[] {
  const [allowed, pairs] = isForLinker ? [LINKER, LINKER_PAIRS] : [COMPILER, COMPILER_PAIRS];
  const refused: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? "";
    const parts = arg.startsWith("-Wl,--push-state,")
      ? arg
          .split(",")
          .slice(1)
          .map((part) => `-Wl,${part}`)
      : [arg];
    if (parts.every((part) => allowed.test(part))) continue;
    if (!pairs.includes(arg)) refused.push(arg);
    else if (!isSafeArgument(arg, args[++index] ?? "")) refused.push(args.slice(index - 1, index + 1).join(" "));
  }
  return refused;
}

function isSafeArgument(flag: string, argument: string): boolean {
  const prefix = flag.startsWith("-Wl,") ? /^-Wl,(?=[^,]*$)/ : flag === "-I" ? /^=|^\$(?=SYSROOT)/ : /^/;
  return /^[\w./\u0080-\uffff]/.test(argument.replace(prefix, ""));
}
