package codehash

import (
	"flag"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write modules.txt anew")

const checkout = "../../.."

func goList(t testing.TB, args ...string) string {
	t.Helper()
	list := exec.Command("go", append([]string{"list"}, args...)...)
	list.Dir, list.Stderr = checkout, os.Stderr
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(output)
}

// A line that is out of date matches no checksum, so it costs time and nothing else.
func TestModuleImportsAreCurrent(t *testing.T) {
	t.Parallel()
	listing := goList(t, "-deps", "-f", "{{with .Module}}{{if .Sum}}{{.Path}}\t{{.Sum}}\t{{.Dir}}{{end}}{{end}}", ".")
	var table strings.Builder
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(listing))) {
		module := strings.Split(strings.TrimSpace(line), "\t")
		table.WriteString(strings.Join(append(module[:2:2], foreignImports(t, module[0], module[2])...), " ") + "\n")
	}
	if *update {
		if err := os.WriteFile("modules.txt", []byte(table.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for line := range strings.Lines(table.String()) {
		if !slices.Contains(strings.Split(strings.ReplaceAll(moduleImports, "\r", ""), "\n"), strings.TrimSpace(line)) {
			t.Errorf("modules.txt lacks %srun: go test ./pipeline/internal/codehash -run ModuleImports -update", line)
		}
	}
}

// foreignImports lists what the importable packages of a module import from others, on any platform.
func foreignImports(t *testing.T, module, dir string) []string {
	imports := map[string]bool{}
	err := filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || hidden(entry.Name())):
			return fs.SkipDir
		case !compiled(entry.Name()) || filepath.Ext(name) != ".go":
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil || file.Name.Name == "main" {
			return nil
		}
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			host, _, _ := strings.Cut(path, "/")
			if _, own := below(module, path); !own && strings.Contains(host, ".") {
				imports[path] = true
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return slices.Sorted(maps.Keys(imports))
}
