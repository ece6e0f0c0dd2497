// The stand-in's actions. Usage: builder compile|link|testmain JOB.json STANDARD.importcfg
package main

import (
	"encoding/json"
	"fmt"
	"go/build"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Set when the builder is linked.
var goroot string

type job struct {
	Path, Part, Folder, Output          string
	Cppopts, Copts, Cxxopts, Clinkopts  string
	Srcs, Embedsrcs, Libs, Gcopts, Tags []string
	Archives                            map[string]string

	standard, scratch string
}

func main() {
	log.SetFlags(0)
	j := job{standard: os.Args[3], scratch: must(os.MkdirTemp("", "builder"))}
	defer os.RemoveAll(j.scratch)
	check(json.Unmarshal(must(os.ReadFile(os.Args[2])), &j))
	check(os.Setenv("GOROOT", goroot))
	build.Default.BuildTags = j.Tags
	build.Default.CgoEnabled = true
	map[string]func(){"compile": j.compile, "link": j.link, "testmain": j.testMain}[os.Args[1]]()
}

func (j *job) link() {
	tool("link", "-s", "-w", "-extld=g++", "-importcfg", j.importcfg(), "-o", j.Output, j.Archives["main"])
}

func (j *job) importcfg() string {
	text := string(must(os.ReadFile(j.standard)))
	for path, archive := range j.Archives {
		text += fmt.Sprintf("packagefile %s=%s\n", path, archive)
	}
	return j.write("importcfg", text)
}

func (j *job) write(name, text string) string {
	path := filepath.Join(j.scratch, name)
	check(os.WriteFile(path, []byte(text), 0o644))
	return path
}

func tool(name string, args ...string) {
	run(filepath.Join(goroot, "pkg", "tool", build.Default.GOOS+"_"+build.Default.GOARCH, name), args...)
}

func run(program string, args ...string) {
	if output, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		log.Fatalf("%s: %v\n%s", filepath.Base(program), err, strings.TrimSpace(string(output)))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
