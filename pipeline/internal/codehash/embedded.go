package codehash

import (
	"go/ast"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
)

var embedPattern = lazy.Regexp("\"(?:[^\"\\\\]|\\\\.)*\"|`[^`]*`|\\S+")

// embeddedData returns the go:embed patterns of a package, apart from those
// that only hand the program's source or its built-in project to the pipeline.
func embeddedData(files []*goFile) []string {
	var patterns []string
	var handedOver map[string]bool
	for _, file := range files {
		if len(file.embeds) == 0 || slices.Contains(file.imports, sourcePackage) {
			continue
		}
		if handedOver == nil && slices.ContainsFunc(files, func(f *goFile) bool { return slices.Contains(f.imports, cliPackage) }) {
			handedOver = onlyInApp(parseAll(files))
		}
		for _, embed := range file.embeds {
			if !handedOver[embed.variable] {
				patterns = append(patterns, embedPattern().FindAllString(embed.patterns, -1)...)
			}
		}
	}
	return patterns
}

// onlyInApp finds the unexported variables whose sole use is to be the Source
// or Builtin of a cli.App.
func onlyInApp(files []*ast.File) map[string]bool {
	mentions, inApp := map[string]int{}, map[string]int{}
	for _, file := range files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.Ident:
				mentions[node.Name]++
			case *ast.CompositeLit:
				if kind, ok := node.Type.(*ast.SelectorExpr); ok && kind.Sel.Name == "App" {
					countFields(node, inApp)
				}
			}
		}
	}
	only := map[string]bool{}
	for name, count := range inApp {
		only[name] = !ast.IsExported(name) && mentions[name] == count+1
	}
	return only
}

func countFields(app *ast.CompositeLit, uses map[string]int) {
	for _, element := range app.Elts {
		if field, ok := element.(*ast.KeyValueExpr); ok {
			key, _ := field.Key.(*ast.Ident)
			value, _ := field.Value.(*ast.Ident)
			if key != nil && value != nil && (key.Name == "Source" || key.Name == "Builtin") {
				uses[value.Name]++
			}
		}
	}
}

// recordEmbedded records the files that a pattern embeds, and reports whether it found them.
func recordEmbedded(files fs.FS, dir, pattern string, record func(name string, contents []byte)) bool {
	if unquoted, err := strconv.Unquote(pattern); err == nil {
		pattern = unquoted
	}
	pattern, withHidden := strings.CutPrefix(pattern, "all:")
	folder, err := fs.Sub(files, dir)
	if err != nil {
		return false
	}
	matches, _ := fs.Glob(folder, pattern)
	for _, match := range matches {
		err := fs.WalkDir(folder, match, func(name string, entry fs.DirEntry, err error) error {
			skip := name != match && hidden(path.Base(name)) && !withHidden
			switch {
			case err != nil:
				return err
			case skip && entry.IsDir():
				return fs.SkipDir
			case skip || entry.IsDir():
				return nil
			}
			contents, err := fs.ReadFile(folder, name)
			record(name, contents)
			return err
		})
		if err != nil {
			return false
		}
	}
	return len(matches) > 0
}
