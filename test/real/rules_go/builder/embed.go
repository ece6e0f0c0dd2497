package main

import (
	"encoding/json"
	"go/build"
	"io/fs"
	"log"
	"os"
	"path"
	"slices"
	"strings"
)

// embedcfg matches the package's //go:embed patterns against embedsrcs alone.
func (j *job) embedcfg(s sources) string {
	patterns, files := map[string][]string{}, map[string]string{}
	for source, syntax := range s.syntax {
		if !imports(syntax, "embed") {
			continue
		}
		for _, pattern := range embedPatterns(source) {
			patterns[pattern] = nil
			for _, file := range j.Embedsrcs {
				if name, below := strings.CutPrefix(file, path.Dir(source)+"/"); below && embeds(pattern, name) {
					patterns[pattern], files[name] = append(patterns[pattern], name), file
				}
			}
			if patterns[pattern] == nil {
				log.Fatalf("%s: could not embed %s: no matching files found", source, pattern)
			}
		}
	}
	return j.write("embedcfg", string(must(json.Marshal(map[string]any{"Patterns": patterns, "Files": files}))))
}

func embedPatterns(source string) []string {
	context := build.Default
	context.ReadDir = func(string) ([]fs.FileInfo, error) { return []fs.FileInfo{must(os.Stat(source))}, nil }
	found := must(context.ImportDir(must(os.Getwd())+"/"+path.Dir(source), 0))
	return slices.Concat(found.EmbedPatterns, found.TestEmbedPatterns, found.XTestEmbedPatterns)
}

func embeds(pattern, name string) bool {
	glob, takesHidden := strings.CutPrefix(pattern, "all:")
	for ; name != "."; name = path.Dir(name) {
		if must(path.Match(glob, name)) {
			return true
		}
		if !takesHidden && strings.ContainsAny(path.Base(name)[:1], "._") {
			return false
		}
	}
	return false
}
