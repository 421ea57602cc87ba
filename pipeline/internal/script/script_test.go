package script

import (
	"slices"
	"testing"
)

func TestMistakesInASpec(t *testing.T) {
	command := []string{"sim"}
	for want, spec := range map[string]Spec{
		`command: give the program`:                       {},
		`{laod} is not a parameter; did you mean "load"?`: {Command: []string{"sim", "--load={laod}"}},
		`command: in "{load": a single {; write {{`:       {Command: []string{"sim", "{load"}},
		`a single }`:                            {Command: []string{"sim", "load}"}},
		`unlike "{load:.2f}"`:                   {Command: []string{"sim", "{load:.2f}"}},
		`NUL`:                                   {Command: []string{"sim", "\x00"}},
		`inputs: in "{rn}.txt"`:                 {Command: command, Inputs: []string{"{rn}.txt"}},
		`inputs: "a[" is not a file`:            {Command: command, Inputs: []string{"a["}},
		`outputs: "" is not a file`:             {Command: command, Outputs: []string{""}},
		`runs: 0 is outside`:                    {Command: command, Runs: new(0)},
		`runs: 1000001 is outside`:              {Command: command, Runs: new(MostRuns + 1)},
		`timeout: "10" is not a length of time`: {Command: command, Timeout: "10"},
		`cost: "-1s" is not`:                    {Command: command, Cost: "-1s"},
	} {
		_, err := New(spec, ".", []string{"load"})
		wantError(t, err, want)
	}
	_, err := New(Spec{Command: command}, ".", []string{"seed"})
	wantError(t, err, "parameter called seed")
}

func TestArgv(t *testing.T) {
	s := mustNew(t, Spec{Command: []string{"sim", "--load={load}", "{seed}-{run}", `{{"a": {load}}}`, "{{load}}", "{name}", ""}}, ".", "load", "name", "idle")
	got := s.Argv(Call{Values: map[string]string{"load": "0.5", "name": "{load} $x"}, Seed: 7, Run: 2})
	if want := []string{"sim", "--load=0.5", "7-2", `{"a": 0.5}`, "{load}", "{load} $x", ""}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
	if !s.Uses(Seed) || !s.Uses("name") || s.Uses("idle") {
		t.Error("Uses is wrong")
	}
}
