package script

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"wsnlab/pipeline/internal/schema"
)

func runOnce(t *testing.T, spec Spec) (string, error) {
	output, err := mustNew(t, spec, t.TempDir()).Run(t.Context(), Call{}, nil)
	if err != nil {
		return "", err
	}
	return combined(output)
}

const awkward = "$(touch x); 'a' \"b\" `c` * ~ \\ é"

func TestValuesReachTheProgramAsTheyAre(t *testing.T) {
	dir, _ := filepath.EvalSymlinks(t.TempDir())
	output, err := mustNew(t, acting("echo", "{text}", "", "{seed}"), dir, "text").Run(t.Context(), Call{Values: map[string]string{"text": awkward}, Seed: 5}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := combined(output); got != "args:text dir:text\n"+awkward+"||5|"+dir {
		t.Error(got)
	}
}

func TestFailures(t *testing.T) {
	t.Parallel()
	_, err := runOnce(t, acting("fail"))
	wantError(t, err, "failed: exit status 3\nthe end of its stderr:\n  | complaint 4980\n", "| complaint 4999\nto repeat it: cd ")

	_, err = runOnce(t, acting("print", "hello"))
	wantError(t, err, "printed malformed CSV", `starts with "hello"`, "to repeat it")

	_, err = runOnce(t, acting("flood"))
	wantError(t, err, "more than the limit of 64 MiB", "to repeat it")

	hanging := acting("hang")
	hanging.Timeout = "100ms"
	_, err = runOnce(t, hanging)
	wantError(t, err, "timeout of 100ms", "to repeat it")

	_, err = runOnce(t, Spec{Command: []string{"python3 sim.py"}})
	wantError(t, err, "write each word on its own")
}

func TestAChildMayFinishTheOutput(t *testing.T) {
	t.Parallel()
	if got, err := runOnce(t, acting("leave", "late")); got != "x:integer\n1\n2" {
		t.Errorf("%q, %v", got, err)
	}
}

func TestOutputThatIsCutShortIsNoResult(t *testing.T) {
	t.Parallel()
	_, err := runOnce(t, acting("leave", "chatter"))
	wantError(t, err, "still printing")
}

func TestQuoting(t *testing.T) {
	for word, want := range map[string]string{"--a=0.5": "--a=0.5", "": "''", "it's": `'it'\''s'`, "~": "'~'", "a\n'b": `$'a\n\047b'`} {
		if got := quotePOSIX(word); got != want {
			t.Errorf("%q: %s, want %s", word, got, want)
		}
	}
	if got := quotePowerShell("$a \"b\"\n"); got != "\"`$a `\"b`\"$([char]10)\"" {
		t.Error(got)
	}
}

// BenchmarkCall is all that one call costs, to hold against BenchmarkBareProcess.
func BenchmarkCall(b *testing.B) {
	for _, isolate := range []bool{false, true} {
		for _, files := range []int{10, 10_000} {
			b.Run(fmt.Sprintf("isolate=%v/files=%d", isolate, files), func(b *testing.B) {
				dir := b.TempDir()
				os.Mkdir(filepath.Join(dir, "data"), 0o777)
				for i := range files {
					os.WriteFile(filepath.Join(dir, "data", fmt.Sprintf("f%d.txt", i)), nil, 0o666)
				}
				spec := Spec{Command: []string{"echo", `{{"x": {seed}}}`}}
				if isolate {
					spec.Isolate = &isolate
				}
				model, seed := program(b, mustNew(b, spec, dir)).Declare("script").Program, 0
				for b.Loop() {
					seed++
					if _, err := model.Call(b.Context(), schema.Point{}, seed); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkBareProcess(b *testing.B) {
	echo, _ := exec.LookPath("echo")
	for b.Loop() {
		exec.Command(echo).Run()
	}
}
