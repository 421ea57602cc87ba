//go:build mage

// Targets of wsnlab. Without one, mage reproduces everything and checks it.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"

	"github.com/magefile/mage/mg"
)

// Default is what plain "go tool mage" does.
var Default = Reproduce

// Reproduce computes and checks everything, and writes the report.
func Reproduce() error {
	checked := wsnlab(nil, "check")
	if mg.ExitStatus(checked) > 1 {
		return checked
	}
	// After a failed check, the report shows what moved.
	return cmp.Or(checked, wsnlab(nil, "report"))
}

// List shows the experiments with their state.
func List(profile *string) error { return wsnlab(profile, "list") }

// Models shows the models.
func Models() error { return wsnlab(nil, "models") }

// Run computes the experiments that match a pattern.
func Run(pattern string, profile *string) error { return wsnlab(profile, "run", pattern) }

// Check compares the results with the goldens and with the papers.
func Check(pattern, profile *string, strict *bool) error {
	return wsnlab(profile, withPattern(pattern, "check", fmt.Sprint("--strict=", strict != nil && *strict))...)
}

// Accept makes the current results golden.
func Accept(pattern, profile *string) error {
	return wsnlab(profile, withPattern(pattern, "accept")...)
}

// Report writes out/paper/index.html.
func Report(profile *string) error { return wsnlab(profile, "report") }

// Test runs the quick tests, which need nothing but Go.
func Test() error {
	// Half of a first run is compiling, which takes a fifth less if garbage is collected less often.
	os.Setenv("GOGC", cmp.Or(os.Getenv("GOGC"), "400"))
	// Some packages mostly wait for other processes, so run more of them than there are cores.
	// Lint runs go vet, which here would analyse every dependency first.
	return run("go", "test", "-short", "-vet=off", fmt.Sprint("-p=", runtime.NumCPU()+2), "./...")
}

// Lint runs gofmt, go vet, staticcheck and go build on all code.
func Lint() error {
	unformatted, err := exec.Command("gofmt", "-l", ".").CombinedOutput()
	if err != nil || len(unformatted) > 0 {
		return fmt.Errorf("gofmt is not content:\n%s", unformatted)
	}
	return errors.Join(
		run("go", "vet", "-tags=integration", "./..."),
		run("go", "vet", "-tags=mage", "magefile.go", "magefile_dist.go"),
		run("go", "tool", "staticcheck", "-tags=integration", "./..."),
		run("go", "tool", "staticcheck", "-tags=mage", "magefile.go", "magefile_dist.go"),
		run("go", "build", "./..."),
	)
}

// Bench measures the speed and memory budgets; -profile=paper adds that profile.
func Bench(profile *string) error {
	args := []string{"test", "-p=1", "-run=^$", "-bench=.", "-timeout=3h", "./..."}
	if profile != nil {
		os.Setenv("WSNLAB_BENCH_PROFILE", *profile)
	}
	return run("go", args...)
}

// Dist builds the archives for all platforms in dist/, or with -platform=linux/amd64 for one.
func Dist(platform *string) error {
	if platform != nil {
		return distribute([]string{*platform})
	}
	return distribute(platforms)
}

// Clean deletes out/ with its cache, and dist/.
func Clean() error { return errors.Join(os.RemoveAll("out"), os.RemoveAll(distFolder)) }

func withPattern(pattern *string, args ...string) []string {
	if pattern != nil {
		return append(args, *pattern)
	}
	return args
}

func wsnlab(profile *string, args ...string) error {
	if profile != nil {
		args = append(args, "--profile", *profile)
	}
	program, err := built()
	if err != nil {
		return err
	}
	return run(program, append([]string{"--config", "experiments.toml"}, args...)...)
}

// built brings ./wsnlab up to date. Unlike "go tool", "go build" records the
// commit, which the manifest and the report name.
var built = sync.OnceValues(func() (string, error) {
	program := "./" + programName(runtime.GOOS)
	if exec.Command("go", "build", "-o", program, ".").Run() == nil {
		return program, nil
	}
	// git may refuse a checkout that another user owns.
	return program, run("go", "build", "-buildvcs=false", "-o", program, ".")
})

func programName(system string) string {
	if system == "windows" {
		return "wsnlab.exe"
	}
	return "wsnlab"
}

// run passes on the exit status, which mage takes only from an unwrapped mg.Fatal.
func run(program string, args ...string) error {
	command := exec.Command(program, args...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	err := command.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return mg.Fatalf(max(exit.ExitCode(), 1), "%s %s failed", program, strings.Join(args, " "))
	}
	return err
}
