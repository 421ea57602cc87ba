// Package starter is the init command, with the small projects that it creates.
package starter

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/internal/atomicfile"
	"wsnlab/internal/fault"
)

// A new project is shared/ together with either project/ or go/.
//
//go:embed shared project go
var templates embed.FS

// files are the contents of a project, by slash-separated name.
type files map[string][]byte

const plainSteps = `  wsnlab run      computes experiments.toml into out/
  wsnlab accept   makes the results golden, once you trust them
  wsnlab check    compares with the goldens and the published claims
  wsnlab report   writes out/paper/index.html
`

const goSteps = `  go build -o lab .   builds wsnlab with the models in models/
  ./lab run           computes experiments.toml into out/
  ./lab accept        makes changed results golden, once you trust them
  ./ci.sh             tests, builds, checks, and writes out/paper/index.html
`

// Command returns "init DIR". The argument has wsnlab's go.mod and go.sum.
func Command(module fs.FS) *cobra.Command {
	var withGo bool
	var checkout string
	command := &cobra.Command{
		Use:   "init DIR",
		Short: "Start a new paper's project",
		Args:  cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			dir, kind, steps := args[0], "project", plainSteps
			if withGo {
				kind, steps = "go", goSteps
			} else if checkout != "" {
				return fault.Inputf("--wsnlab: only with --go")
			}
			project := files{}
			err := errors.Join(project.addTemplate("shared"), project.addTemplate(kind))
			if err == nil && withGo {
				err = project.addModule(module, checkout, dir, command.Root().Version)
			}
			if err == nil {
				project["experiments.schema.json"], err = schema(command.Root())
			}
			if err == nil {
				err = project.create(dir)
			}
			if err == nil {
				fmt.Fprintf(command.OutOrStdout(), "Created a project in %s. In that folder:\n%s", dir, steps)
			}
			return err
		},
	}
	command.Flags().BoolVar(&withGo, "go", false, "start with a model written in Go")
	command.Flags().StringVar(&checkout, "wsnlab", "", "with --go: build on the checkout of wsnlab in `DIR` (default a copy of this version, in "+copyFolder+")")
	return command
}

// schema returns what the command "schema" prints.
func schema(root *cobra.Command) ([]byte, error) {
	command, _, err := root.Find([]string{"schema"})
	if err != nil {
		return nil, err
	}
	var printed bytes.Buffer
	command.SetOut(&printed)
	defer command.SetOut(nil)
	err = command.RunE(command, nil)
	return printed.Bytes(), err
}

// Under their real names, these files would act on this repository.
var realName = strings.NewReplacer("gitignore", ".gitignore", "gitattributes", ".gitattributes", "github/", ".github/", ".go.txt", ".go")

func (f files) addTemplate(folder string) error {
	return fs.WalkDir(templates, folder, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || stray(entry.Name()) {
			return err
		}
		f[realName.Replace(strings.TrimPrefix(name, folder+"/"))], err = templates.ReadFile(name)
		return err
	})
}

// stray recognises what editors leave beside a file.
func stray(name string) bool { return strings.HasPrefix(name, ".") || strings.ContainsAny(name, "~#") }

// create writes nothing unless it can leave every existing file alone.
func (f files) create(dir string) error {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(f)) {
		target := filepath.Join(dir, name)
		switch _, err := os.Lstat(target); {
		case err == nil && (name == ".gitignore" || name == ".gitattributes"):
		case err == nil:
			return fault.Inputf("%s exists already; init overwrites nothing", target)
		case !errors.Is(err, fs.ErrNotExist):
			return fault.Input(err)
		default:
			names = append(names, name)
		}
	}
	for _, name := range names {
		writer := atomicfile.Writer{Executable: strings.HasSuffix(name, ".sh")}
		if err := writer.Write(filepath.Join(dir, name), f[name]); err != nil {
			return err
		}
	}
	return nil
}
