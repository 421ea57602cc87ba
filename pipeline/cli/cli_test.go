package cli_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"wsnlab/experiments/random"
	"wsnlab/pipeline/cli"
	"wsnlab/pipeline/model"
)

type powerParams struct {
	Base  float64     `param:"base" range:"[0, 1]" doc:"a probability"`
	Power int         `param:"power" range:"[0, 100]" default:"2" unit:"times" doc:"its power"`
	Name  string      `param:"name" default:"" doc:"any text"`
	Fault string      `param:"fault" choices:"none,error,panic" default:"none" doc:"how to fail"`
	Input *model.File `param:"input" doc:"a file whose length is added to the power"`
}

func (p powerParams) Validate() error {
	if p.Base == 0 && p.Power == 0 {
		return errors.New("base and power cannot both be 0")
	}
	return nil
}

type powerRow struct {
	Value float64 `column:"value" doc:"base to the power"`
	Twice int     `column:"twice" doc:"twice the power"`
	Echo  string  `column:"echo" doc:"the name"`
}

// logCall shows a scenario what was computed, in the file that CALLS names.
func logCall(model string, value float64) {
	if file, err := os.OpenFile(os.Getenv("CALLS"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666); err == nil {
		fmt.Fprintln(file, model, value)
		file.Close()
	}
}

func power(_ context.Context, p powerParams) ([]powerRow, error) {
	logCall("power", p.Base)
	switch {
	case p.Fault == "error":
		return nil, errors.New("no luck")
	case p.Fault == "panic":
		panic("no luck at all")
	case p.Input != nil:
		p.Power += len(p.Input.Data)
	}
	return []powerRow{{math.Pow(p.Base, float64(p.Power)), 2 * p.Power, p.Name}}, nil
}

type coinParams struct {
	Bias   float64 `param:"bias" range:"[0, 1]" shared:"true" doc:"of the coin"`
	Coins  int     `param:"coins" default:"1" doc:"tossed together"`
	Trials int     `param:"trials" default:"20000" doc:"tosses"`
}

type coinRow struct {
	Heads model.Estimate `column:"heads" doc:"probability that all show heads"`
}

var coins = model.Simulation[coinParams, coinRow]{
	Effort: func(p coinParams) (int, time.Duration) { return p.Trials, 20 * time.Microsecond },
	Run: func(_ context.Context, points []coinParams, chunk *model.Chunk) error {
		for _, p := range points {
			logCall("coins", p.Bias)
		}
		for range chunk.Samples {
			draw := chunk.Rand.Float64()
			for i, p := range points {
				chunk.Tallies[i][0].Add(math.Floor(min(1, math.Pow(p.Bias, float64(p.Coins))/draw)))
			}
		}
		return nil
	},
	Rows: func(_ context.Context, _ []coinParams, tallies [][]model.Tally) (rows []coinRow, _ error) {
		for _, tally := range tallies {
			rows = append(rows, coinRow{tally[0].Proportion()})
		}
		return rows, nil
	},
}

// toyApp is a program with the two toy models and those for random deployments, whose own code is said to be in a folder.
func toyApp(source string) cli.App {
	return cli.App{
		Models: append(random.Models(), model.New("toy.power", "Raises to a power, as in Eq. 8 and Fig. B. It is a toy.", power), model.Simulate("toy.coins", "Tosses coins.", coins)),
		Source: os.DirFS(source),
	}
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"wsnlab": func() { cli.Main(toyApp(os.Getenv("SOURCE"))) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SOURCE", env.WorkDir+"/source")
			return os.MkdirAll(env.WorkDir+"/source/figures", 0o777)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS ARG… runs wsnlab.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				status := "exit status 0"
				if err := ts.Exec("wsnlab", args[1:]...); err != nil {
					status = err.Error()
				}
				if status != "exit status "+args[0] {
					ts.Fatalf("%s, want %s", status, args[0])
				}
			},
			// edit FILE REGEXP REPLACEMENT [TARGET] replaces the first match; \n is a line end.
			"edit": func(ts *testscript.TestScript, _ bool, args []string) {
				text := ts.ReadFile(args[0])
				at := regexp.MustCompile("(?m)" + args[1]).FindStringIndex(text)
				if at == nil {
					ts.Fatalf("%s has no %s", args[0], args[1])
				}
				target := args[len(args)/4*3]
				ts.Check(os.WriteFile(ts.MkAbs(target), []byte(text[:at[0]]+strings.ReplaceAll(args[2], `\n`, "\n")+text[at[1]:]), 0o666))
			},
			// resave FILE crlf|bom|utf16|cp1251 saves a file as Windows does.
			"resave": func(ts *testscript.TestScript, _ bool, args []string) {
				text := strings.ReplaceAll(ts.ReadFile(args[0]), "\n", "\r\n")
				switch args[1] {
				case "bom":
					text = "\uFEFF" + text
				case "cp1251":
					text, _ = charmap.Windows1251.NewEncoder().String(text)
				case "utf16":
					text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
			},
			// cache damage|copy FROM TO works on every entry of a cache.
			"cache": cacheCommand,
		},
	})
}

func cacheCommand(ts *testscript.TestScript, _ bool, args []string) {
	entries, _ := filepath.Glob(ts.MkAbs(args[1]) + "/.cache/v1/*/*")
	if len(entries) == 0 {
		ts.Fatalf("%s has no cache entries", args[1])
	}
	for _, path := range entries {
		data := []byte(ts.ReadFile(path))
		if args[0] == "damage" {
			data[len(data)-2] ^= 1
		} else {
			path = ts.MkAbs(args[2]) + strings.TrimPrefix(path, ts.MkAbs(args[1]))
		}
		ts.Check(os.MkdirAll(filepath.Dir(path), 0o777))
		ts.Check(os.WriteFile(path, data, 0o666))
	}
}
