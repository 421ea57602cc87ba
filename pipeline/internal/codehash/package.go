package codehash

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const sourcePackage = wsnlab + "/internal/source"

// readPackage returns nil if dir has no Go code. The files of all platforms
// count, which spares us a second opinion on what the compiler chose.
func (g *graph) readPackage(importPath string, files fs.FS, dir string) *node {
	entries, _ := fs.ReadDir(files, dir)
	n := &node{part: importPath, takesNothing: map[string]bool{}}
	hash := sha256.New()
	record := func(name string, contents []byte) {
		fmt.Fprintf(hash, "%q %d\n", name, len(contents))
		hash.Write(contents)
	}
	var goFiles []*goFile
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() || !compiled(name) {
			continue
		}
		text, err := fs.ReadFile(files, path.Join(dir, name))
		n.opaque = n.opaque || err != nil
		switch path.Ext(name) {
		case ".go":
			if file := scanGo(text); !g.leftOut(file.constraint) {
				goFiles = append(goFiles, file)
				record(name, file.tokens)
			}
		case ".s", ".h":
			record(name, bareAssembly(text))
		default:
			record(name, text)
		}
	}
	if len(goFiles) == 0 {
		return nil
	}
	for _, file := range goFiles {
		n.name = file.packageName
		n.imports = append(n.imports, file.imports...)
		for _, function := range file.takeNothing {
			n.takesNothing[function] = true
		}
	}
	slices.Sort(n.imports)
	n.imports = slices.Compact(n.imports)
	// C code can include and link anything on the machine.
	n.opaque = n.opaque || slices.Contains(n.imports, "C")

	for _, pattern := range embeddedData(goFiles) {
		n.opaque = !recordEmbedded(files, dir, pattern, record) || n.opaque
	}
	if flags := setting(g.info, "-ldflags"); strings.Contains(flags, importPath+".") || n.name == "main" && strings.Contains(flags, "main.") {
		record("-ldflags", []byte(flags)) // -X sets one of its variables
	}
	n.files = goFiles
	n.digest = hex.EncodeToString(hash.Sum(nil))
	return n
}

// compiled reports whether go build reads a file of this name. Tests and the
// backups of editors are not read.
func compiled(name string) bool {
	return !hidden(name) && !strings.HasSuffix(name, "_test.go") && slices.Contains([]string{".go", ".s", ".h", ".syso"}, path.Ext(name))
}

func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") }

// leftOut recognises the build constraints of files that only share a package's folder.
func (g *graph) leftOut(constraint string) bool {
	return slices.Contains([]string{"ignore", "mage", "tools"}, constraint) &&
		!slices.Contains(strings.Split(setting(g.info, "-tags"), ","), constraint)
}

func holdsMain(files fs.FS, dir string) bool {
	entries, _ := fs.ReadDir(files, dir)
	for _, entry := range entries {
		if !compiled(entry.Name()) || path.Ext(entry.Name()) != ".go" {
			continue
		}
		text, _ := fs.ReadFile(files, path.Join(dir, entry.Name()))
		file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.PackageClauseOnly)
		if err == nil && file.Name.Name == "main" && slices.Contains(scanGo(text).takeNothing, "main") {
			return true
		}
	}
	return false
}
