package main

import (
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func (j *job) compile() {
	s := j.sources()
	goFiles, objects := s.plain, s.objects
	options := []string{"-p", j.Path, "-pack", "-dwarf=false", "-importcfg", j.importcfg(), "-embedcfg", j.embedcfg(s)}
	if len(s.cgo) > 0 {
		generated, compiled := j.runCgo(s)
		goFiles, objects = append(goFiles, generated...), append(objects, compiled...)
		s.assembly = nil
	}
	if len(goFiles) == 0 {
		goFiles = []string{j.write("empty.go", "package empty\n")}
	}
	if len(s.assembly) > 0 {
		symbols := filepath.Join(j.scratch, "symabis")
		options = append(options, "-symabis", symbols, "-asmhdr", j.write("go_asm.h", ""))
		j.assemble(s, slices.Concat([]string{"-gensymabis", "-o", symbols}, s.assembly))
	}
	tool("compile", slices.Concat(options, j.Gcopts, []string{"-o", j.Output}, goFiles)...)
	for index, path := range s.assembly {
		object := filepath.Join(j.scratch, fmt.Sprintf("s%d.o", index))
		j.assemble(s, []string{"-o", object, path})
		objects = append(objects, object)
	}
	j.pack(objects)
}

func (j *job) assemble(s sources, args []string) {
	options := []string{"-p", j.Path, "-I", j.scratch, "-I", filepath.Join(goroot, "pkg", "include")}
	for _, name := range []string{"GOOS_" + build.Default.GOOS, "GOARCH_" + build.Default.GOARCH, "GOAMD64_v1"} {
		options = append(options, "-D", name)
	}
	tool("asm", slices.Concat(options, searchFolders(s.headers), args)...)
}

// pack appends objects to the output, which is an ar archive.
func (j *job) pack(objects []string) {
	archive := must(os.OpenFile(j.Output, os.O_WRONLY|os.O_APPEND, 0))
	for index, object := range objects {
		content := must(os.ReadFile(object))
		name := fmt.Sprint(index, filepath.Ext(object))
		padding := strings.Repeat("\x00", len(content)%2)
		must(fmt.Fprintf(archive, "%-16s%-12d%-6d%-6d%-8o%-10d`\n%s%s", name, 0, 0, 0, 0o644, len(content), content, padding))
	}
	check(archive.Close())
}
