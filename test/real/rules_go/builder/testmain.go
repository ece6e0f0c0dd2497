package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"strings"
)

// A run without any test fails, so that a rule which lost its sources cannot pass.
const testMainFormat = `package main

import (
	"os"
	"testing"
%s)

func main() {
	tests := []testing.InternalTest{%s}
	if len(tests) == 0 || os.Chdir(%q) != nil {
		panic("no tests, or no folder to run them in")
	}
	testing.Main(func(string, string) (bool, error) { return true, nil }, tests, nil, nil)
}
`

func (j *job) testMain() {
	var importLines, tests string
	for index, path := range j.sources().plain {
		if !strings.HasSuffix(path, "_test.go") {
			continue
		}
		file := must(parser.ParseFile(token.NewFileSet(), path, nil, 0))
		imported := j.Path
		if isExternalTest(file) {
			imported += "_test"
		}
		for position, declaration := range file.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok && strings.HasPrefix(function.Name.Name, "Test") {
				alias := fmt.Sprintf("p%d_%d", index, position)
				importLines += fmt.Sprintf("\t%s %q\n", alias, imported)
				tests += fmt.Sprintf("{%q, %s.%[1]s},", function.Name.Name, alias)
			}
		}
	}
	check(os.WriteFile(j.Output, fmt.Appendf(nil, testMainFormat, importLines, tests, j.Folder), 0o644))
}
