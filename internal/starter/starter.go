// Package starter is the init command, with the small project that it creates.
package starter

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/internal/atomicfile"
	"wsnlab/internal/fault"
)

//go:embed project
var project embed.FS

// Command returns "init DIR".
func Command() *cobra.Command {
	return &cobra.Command{
		Use:   "init DIR",
		Short: "Start a new paper's project",
		Args:  cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := create(args[0]); err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "Created a project in %s. In that folder:\n"+
				"  wsnlab run      computes experiments.toml into out/\n"+
				"  wsnlab accept   makes the results golden, once you trust them\n"+
				"  wsnlab check    compares with the goldens and the published claims\n"+
				"  wsnlab report   writes out/paper/index.html\n", args[0])
			return nil
		},
	}
}

// create writes nothing unless it can leave every existing file alone.
func create(dir string) error {
	var names, targets []string
	err := fs.WalkDir(project, "project", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		// Under its real name, the ignore file would act on this repository.
		target := filepath.Join(dir, strings.Replace(strings.TrimPrefix(name, "project/"), "gitignore", ".gitignore", 1))
		switch _, err := os.Lstat(target); {
		case err == nil && strings.HasSuffix(name, "gitignore"):
		case err == nil:
			return fault.Inputf("%s exists already; init overwrites nothing", target)
		case !errors.Is(err, fs.ErrNotExist):
			return fault.Input(err)
		default:
			names, targets = append(names, name), append(targets, target)
		}
		return nil
	})
	for i := 0; i < len(names) && err == nil; i++ {
		var data []byte
		if data, err = project.ReadFile(names[i]); err == nil {
			err = atomicfile.Writer{Executable: strings.HasSuffix(names[i], ".sh")}.Write(targets[i], data)
		}
	}
	return err
}
