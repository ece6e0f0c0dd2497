// Small modules, each with a shape that other tools get wrong. `npm test` reads the rules made of them, and the real
// tests build and run them. A module's root package has a `Report` function, and `PITFALLS` says what it returns.
import { goModule } from "../modules.js";

const lines = (...texts) => `${texts.join("\n")}\n`;
const constrained = (constraint, text) => `//go:build ${constraint}\n\n${text}`;
const importing = (name, ...paths) =>
  lines(`package ${name}`, ...paths.map((path) => `import _ "example.com/${path}"`));
const reporting = (name, value, ...above) =>
  lines(`package ${name}`, ...above, `func Report() string { return ${value} }`);
const withC = (...preamble) => lines("/*", ...preamble, "*/", 'import "C"', 'import "fmt"');

/** Go 1.18 by default, so that older compilers can build them too. */
function example(name, files, go = "1.18") {
  return goModule(`example.com/${name}@v1.0.0`, { "go.mod": `module example.com/${name}\n\ngo ${go}\n`, ...files });
}

const LOOP = `func() string {
	var seen []*rune
	for _, letter := range "abc" { seen = append(seen, &letter) }
	return string([]rune{*seen[0], *seen[1], *seen[2]})
}()`;

const LIST_FILES = `func Report() string {
	var names []string
	fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() { names = append(names, name) }
		return nil
	})
	return strings.Join(names, "|")
}
`;

/** C whose compiled form the modules ship. Only the real tests compile it. */
export const PREBUILT_SOURCES = {
  "libfirst.a": "int first(void) { return 1; }\n",
  "second.a": "int second(void) { return 2; }\n",
  "third.syso": "int third(void) { return 3; }\n",
};

export const PITFALLS = {
  cfolders: "1 2 3 4 5 6 7",
  assembly: "11 12 note",
  linked: "1 2 posix two words",
  gas: "42",
  syso: "3",
  embeds:
    "a b.txt|child/@at.txt|child/child.go|child/data.txt|no. #1 (100%) $x.txt|" +
    "plain/BUILD|plain/shown.txt|star/.dot|star/sub/shown.txt|é.txt",
  embedall: "site/.gitignore|site/_under/deep.txt",
  tags: "cgo unix modern fast plain",
  generator: "generated",
  underscore: "below",
  proto: "message",
  tested: "tested",
  "parent/child": "secret",
  oldloop: "ccc",
  newloop: "abc",
};

/** By name, less `example.com/`. `prebuilt` has the content of each of `PREBUILT_SOURCES`. */
export function pitfallModules(prebuilt = PREBUILT_SOURCES) {
  const modules = [
    example("cfolders", {
      "root.go": reporting(
        "cfolders",
        "wrap.Report()",
        'import "example.com/cfolders/wrap"',
        'import _ "example.com/cfolders/other"',
      ),
      "root.h": "#define FROM_PARENT 1\n",
      "other/other.go": "package other\n",
      "other/other.h": "#define FROM_PACKAGE 2\n",
      "include/api.h": '#include "detail/value.inc"\n',
      "include/detail/value.inc": "#define FROM_SEARCH_PATH 3\n",
      "include/unused.h": "#error unused\n",
      "wrap/wrap.go": reporting(
        "wrap",
        "fmt.Sprint(C.FROM_PARENT, C.FROM_PACKAGE, C.FROM_SEARCH_PATH, C.included(), C.beside(), C.plus(), C.FORCED)",
        withC(
          "#cgo CFLAGS: -I${SRCDIR}/../include -I lib/private -include ${SRCDIR}/lib/forced.h",
          "#cgo CXXFLAGS: -DSIX=6",
          '#include "../root.h"',
          '#include "../other/other.h"',
          "#include <api.h>",
          '#include "lib/included.c"',
          "int beside(void); int plus(void);",
        ),
      ),
      "wrap/beside.c":
        '#include <time.h>\n#include "lib/time.h"\nint beside(void) { time_t five = FIVE; return five; }\n',
      "wrap/plus.cc": 'extern "C" int plus() { return SIX; }\n',
      "wrap/lib/forced.h": "#define FORCED 7\n",
      "wrap/lib/included.c": "#include <four.h>\nint included(void) { return FOUR; }\n",
      "wrap/lib/private/four.h": "#define FOUR 4\n",
      "wrap/lib/time.h": "#define FIVE 5\n",
      "wrap/lib/unused.c": "#error unused\n",
    }),

    example("assembly", {
      "root.go": reporting(
        "assembly",
        "fmt.Sprint(curve.Value, noted.Value, noted.Note)",
        'import ("fmt"; "example.com/assembly/curve"; _ "example.com/assembly/field"; "example.com/assembly/noted")',
      ),
      "field/field.go": "package field\n",
      "field/field.h": "#define ELEVEN 11\n#define TWELVE 12\n",
      "curve/curve.go": "package curve\nvar Value int32\n",
      "curve/curve.s": lines(
        '#include "textflag.h"',
        '#include "../field/field.h"',
        "DATA ·Value(SB)/4, $ELEVEN",
        "GLOBL ·Value(SB), NOPTR, $4",
      ),
      "noted/noted.go": lines(
        "package noted",
        'import _ "embed"',
        "var Value int32",
        "//go:embed note.txt",
        "var Note string",
      ),
      "noted/noted.s": lines(
        '#include "textflag.h"',
        '#include "../field/field.h"',
        "DATA ·Value(SB)/4, $TWELVE",
        "GLOBL ·Value(SB), NOPTR, $4",
      ),
      "noted/note.txt": " note",
    }),

    example("linked", {
      "linked.go": reporting(
        "linked",
        'fmt.Sprint(C.first(), C.second(), " ", C.SYSTEM, " ", C.PHRASE)',
        withC(
          '#cgo CFLAGS: "-DWORDS=two words" -DPRICE=$5',
          "#cgo !windows CFLAGS: -DKIND=posix",
          "#cgo windows CFLAGS: -DKIND=windows",
          "#cgo linux LDFLAGS: -L${SRCDIR}/lib/linux -lfirst",
          "#cgo darwin,arm64 LDFLAGS: -Llib/darwin -lfirst -framework Security",
          "#cgo LDFLAGS: ${SRCDIR}/lib/second.a",
          "#define QUOTE(x) #x",
          "#define TEXT(x) QUOTE(x)",
          "#define SYSTEM TEXT(KIND)",
          "#define PHRASE TEXT(WORDS)",
          "int first(void); int second(void);",
        ),
      ),
      "lib/linux/libfirst.a": prebuilt["libfirst.a"],
      "lib/darwin/libfirst.a": "for another system",
      "lib/second.a": prebuilt["second.a"],
      "lib/unused.a": "never linked",
    }),

    example("gas", {
      "gas.go": reporting("gas", "fmt.Sprint(C.answer)", withC("extern int answer;")),
      "answer.S": lines(
        '#include "asm/answer.h"',
        ".data",
        ".globl answer",
        "answer: .long ANSWER",
        '.section .note.GNU-stack,"",%progbits',
      ),
      "asm/answer.h": "#define ANSWER 42\n",
    }),

    example("syso", {
      "syso.go": reporting("syso", "fmt.Sprint(C.third())", withC("int third(void);")),
      "third_linux.syso": prebuilt["third.syso"],
      "third_windows.syso": "for another system",
    }),

    example("embeds", {
      "embeds.go": `package embeds

import ("embed"; "io/fs"; "strings"; _ "example.com/embeds/child")

const decoy = \`
//go:embed absent.txt
\`

//go:embed child plain star/*
//go:embed "a b.txt" \`no. #1 (100%) $x.txt\` é.txt
var files embed.FS

${LIST_FILES}`,
      "child/child.go": "package child\n",
      ...Object.fromEntries(
        `child/data.txt|plain/shown.txt|plain/BUILD|plain/.dot|plain/_under/deep.txt|star/.dot|\
star/sub/shown.txt|star/sub/.dot|a b.txt|no. #1 (100%) $x.txt|child/@at.txt|é.txt|unused/file.txt`
          .split("|")
          .map((name) => [name, "not Starlark ("]),
      ),
    }),

    example("embedall", {
      "all.go": lines(
        "package embedall",
        'import ("embed"; "io/fs"; "strings")',
        "//go:embed all:site",
        "var files embed.FS",
        LIST_FILES,
      ),
      "site/.gitignore": "embedded\n",
      "site/_under/deep.txt": "embedded\n",
    }),

    example("tags", {
      "tags.go": reporting("tags", 'c + " " + system + " " + release + " " + speed + " " + flavour'),
      "cgo.go": constrained("cgo", 'package tags\nconst c = "cgo"\n'),
      "nocgo.go": constrained("!cgo", `${importing("tags", "tags/nocgo")}const c = "pure"\n`),
      "unix.go": constrained("unix", `${importing("tags", "tags/posix")}const system = "unix"\n`),
      "system_windows.go": `${importing("tags", "tags/win")}const system = "windows"\n`,
      "modern.go": constrained("go1.18", 'package tags\nconst release = "modern"\n'),
      "ancient.go": `// +build !go1.18\n\n${importing("tags", "tags/ancient")}const release = "ancient"\n`,
      "future.go": constrained("go1.999", importing("tags", "tags/future")),
      "fast.go": constrained("!purego", 'package tags\nconst speed = "fast"\n'),
      "slow.go": constrained("purego", `${importing("tags", "tags/slow")}const speed = "slow"\n`),
      "vector_arm64.go": importing("tags", "tags/neon"),
      "metal_darwin_arm64.go": importing("tags", "tags/metal"),
      "plain.go": constrained("!spicy", 'package tags\nconst flavour = "plain"\n'),
      "spicy.go": constrained("spicy", `${importing("tags", "tags/chilli")}const flavour = "spicy"\n`),
      ...Object.fromEntries(
        ["nocgo", "posix", "win", "ancient", "future", "slow", "neon", "metal", "chilli"].map((name) => [
          `${name}/${name}.go`,
          `package ${name}\n`,
        ]),
      ),
    }),

    example("generator", {
      "a_generate.go": constrained("ignore", importing("main", "generator/templates")),
      "appengine.go": constrained("appengine", importing("generator", "generator/cloud")),
      "generated.go": reporting("generator", '"generated"'),
      "tools.go": constrained("tools", importing("tools", "generator/linter")),
      "cloud/cloud.go": "package cloud\n",
      "linter/linter.go": "package linter\n",
      "templates/templates.go": "package templates\n",
    }),

    example("underscore", {
      "root.go": reporting("underscore", "below.Report()", 'import "example.com/underscore/_hidden/below"'),
      "_draft.go": importing("draft", "absent"),
      "_hidden/below/below.go": reporting("below", '"below"'),
    }),

    example("proto", {
      "message.pb.go": reporting("proto", '"message"'),
      "message.proto": 'syntax = "proto3";\nimport "absent/other.proto";\n',
      "BUILD.bazel": 'load("@absent//:def.bzl", "go_proto_library")\n',
    }),

    example("tested", {
      "tested.go": reporting("tested", "name", 'var name = "tested"'),
      "helper/helper.go": reporting("helper", "tested.Report()", 'import "example.com/tested"'),
      "internal_test.go": `package tested

import (_ "embed"; "os"; "testing")

var Name = &name

//go:embed golden/want.txt
var want string

func TestData(t *testing.T) {
	for _, file := range []string{"testdata/deep/input.txt", "beside.txt"} {
		if got, err := os.ReadFile(file); string(got) != want { t.Fatal(file, got, err) }
	}
}
`,
      "external_test.go": `package tested_test

import ("testing"; "example.com/tested"; "example.com/tested/helper")

func TestOneCopy(t *testing.T) {
	*tested.Name = "changed"
	if got := helper.Report(); got != "changed" { t.Fatal(got) }
}
`,
      "beside.txt": "gold",
      "golden/want.txt": "gold",
      "testdata/deep/input.txt": "gold",
      "testdata/deep/BUILD.bazel": "not Starlark (",
      "testdata/sample/sample.go": importing("sample", "absent"),
      "cmd/tool/main.go": lines(
        "package main",
        'import "example.com/tested"',
        "func main() { println(tested.Report()) }",
      ),
    }),

    example("parent", {
      "internal/secret/secret.go": reporting(
        "secret",
        "deeper.Report()",
        'import "example.com/parent/internal/secret/internal/deeper"',
      ),
      "internal/secret/internal/deeper/deeper.go": reporting("deeper", '"secret"'),
    }),
    example("parent/child", {
      "go.mod": "module example.com/parent/child\n\ngo 1.18\n\nrequire example.com/parent v1.0.0\n",
      "child.go": reporting("child", "secret.Report()", 'import "example.com/parent/internal/secret"'),
    }),

    example("oldloop", { "loop.go": reporting("oldloop", LOOP) }),
    example("newloop", { "loop.go": reporting("newloop", LOOP) }, "1.22.0"),

    // These two build only with the user's help: `cdeps` for one, `[resolve]` for the other.
    example("system", {
      "system.go": reporting(
        "system",
        "fmt.Sprint(C.sound(), C.VOLUME)",
        withC("#cgo pkg-config: sound", "#include <sound.h>"),
      ),
    }),
    example("service", {
      "service.go": reporting("service", "wire.Report()", 'import "example.com/wire"'),
    }),
  ];
  return Object.fromEntries(modules.map((module) => [module.path.replace("example.com/", ""), module]));
}

/** A program cmd/<name> for each of `names`, which prints that module's report. */
export function programsFor(names) {
  const program = (name) =>
    lines("package main", `import library "example.com/${name}"`, "func main() { print(library.Report()) }");
  return Object.fromEntries(names.map((name) => [`cmd/${name}/main.go`, program(name)]));
}

/** The files of a Go project with those programs. */
export function pitfallProject(modules, names) {
  const used = Object.entries(modules)
    .filter(([module]) => names.some((name) => `${name}/`.startsWith(`${module}/`)))
    .map(([, module]) => module);
  return {
    "go.mod": lines("module example.com/app", "go 1.22.0", ...used.map(({ path }) => `require ${path} v1.0.0`)),
    "go.sum": used.map(({ goSum }) => goSum).join(""),
    ...programsFor(names),
  };
}
