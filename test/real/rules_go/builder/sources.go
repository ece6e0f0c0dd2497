package main

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
)

// The files of srcs that the build constraints admit.
type sources struct {
	plain, cgo, c, assembly, headers, objects []string
	syntax                                    map[string]*ast.File
}

func (j *job) sources() sources {
	s := sources{syntax: map[string]*ast.File{}}
	for _, path := range j.Srcs {
		if !must(build.Default.MatchFile(filepath.Split(path))) {
			continue
		}
		switch filepath.Ext(path) {
		case ".go":
			s.addGoFile(path, j.Part)
		case ".s", ".S":
			s.assembly = append(s.assembly, path)
		case ".h", ".hh", ".hpp", ".hxx":
			s.headers = append(s.headers, path)
		case ".syso":
			s.objects = append(s.objects, path)
		default:
			s.c = append(s.c, path)
		}
	}
	return s
}

func (s *sources) addGoFile(path, part string) {
	file := must(parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly))
	if part != "" && isExternalTest(file) != (part == "external") {
		return
	}
	s.syntax[path] = file
	if imports(file, "C") {
		s.cgo = append(s.cgo, path)
	} else {
		s.plain = append(s.plain, path)
	}
}

func isExternalTest(file *ast.File) bool {
	return strings.HasSuffix(file.Name.Name, "_test")
}

func imports(file *ast.File, path string) bool {
	return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"`+path+`"` })
}

// searchFolders gives an -I option for the folder of each file.
func searchFolders(paths []string) (options []string) {
	for _, path := range paths {
		if folder := filepath.Dir(path); !slices.Contains(options, folder) {
			options = append(options, "-I", folder)
		}
	}
	return options
}
