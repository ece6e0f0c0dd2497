package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// runCgo ignores #cgo lines, as rules_go does: only the rule's attributes count.
func (j *job) runCgo(s sources) (goFiles, objects []string) {
	cpp := slices.Concat(splitOptions(j.Cppopts), []string{"-iquote", ".", "-iquote", j.scratch, "-fPIC", "-pthread"})
	if len(s.headers) > 0 {
		cpp = append(cpp, searchFolders(j.Srcs)...)
	}
	c := slices.Concat(cpp, splitOptions(j.Copts))
	linking := slices.Concat(j.Libs, splitOptions(j.Clinkopts), []string{"-lm", "-pthread"})

	var quoted, names []string
	for _, option := range linking {
		quoted = append(quoted, strconv.Quote(option))
	}
	for _, path := range s.cgo {
		names = append(names, filepath.Base(path))
	}
	folders := []string{"-srcdir", must(filepath.Abs(filepath.Dir(s.cgo[0]))), "-objdir", j.scratch}
	options := []string{"-importpath", j.Path, "-ldflags", strings.Join(quoted, " "), "--"}
	tool("cgo", slices.Concat(folders, options, c, names)...)

	compile := func(path, name string) string {
		object, options := filepath.Join(j.scratch, name), c
		if slices.Contains([]string{".cc", ".cpp", ".cxx"}, filepath.Ext(path)) {
			options = slices.Concat(cpp, splitOptions(j.Cxxopts))
		}
		// Optimising proves nothing here, and takes minutes.
		run("gcc", slices.Concat(options, []string{"-O0", "-c", path, "-o", object})...)
		return object
	}
	generated := append(must(filepath.Glob(j.scratch+"/*.cgo2.c")), j.scratch+"/_cgo_export.c")
	for index, path := range slices.Concat(generated, s.c, s.assembly) {
		objects = append(objects, compile(path, fmt.Sprintf("c%d.o", index)))
	}

	probe := filepath.Join(j.scratch, "probe")
	probeOptions := []string{"-o", probe, "-Wl,--unresolved-symbols=ignore-all", compile(j.scratch+"/_cgo_main.c", "main.o")}
	run("g++", slices.Concat(probeOptions, objects, linking)...)
	tool("cgo", "-dynpackage", s.syntax[s.cgo[0]].Name.Name, "-dynimport", probe, "-dynout", j.scratch+"/_cgo_imports.go")
	return must(filepath.Glob(j.scratch + "/*.go")), objects
}

// splitOptions splits at spaces that no backslash escapes.
func splitOptions(text string) (options []string) {
	for _, word := range regexp.MustCompile(`(\\.|\S)+`).FindAllString(text, -1) {
		options = append(options, regexp.MustCompile(`\\(.)`).ReplaceAllString(word, "$1"))
	}
	return options
}
