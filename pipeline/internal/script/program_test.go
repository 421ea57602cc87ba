package script

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/survey"
)

// The test binary is also the users' program, when its first argument is "act".
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "act" {
		acts[os.Args[2]](os.Args[3:])
		return
	}
	os.Exit(m.Run())
}

var self, _ = os.Executable()

var acts = map[string]func(args []string){
	"print": func(args []string) { fmt.Print(args[0]) },
	"echo": func(args []string) {
		dir, _ := os.Getwd()
		json.NewEncoder(os.Stdout).Encode(map[string]string{"dir": dir, "args": strings.Join(args, "|")})
	},
	"fail": func([]string) {
		for line := range 5000 {
			fmt.Fprintf(os.Stderr, "\x1b[31mcomplaint %d\x1b[0m\n", line)
		}
		fmt.Println("x\n1")
		os.Exit(3)
	},
	"flood": func([]string) {
		for block := make([]byte, 1<<20); ; {
			os.Stdout.Write(block)
		}
	},
	"hang": func([]string) {
		fmt.Fprintln(os.Stderr, "converging")
		time.Sleep(time.Minute)
	},
	// leave ends at once, and leaves its pipes to a child.
	"leave": func(args []string) {
		fmt.Println("x\n1")
		spawn(args...).Start()
	},
	"late": func([]string) {
		time.Sleep(20 * time.Millisecond)
		fmt.Println(2)
	},
	"chatter": func([]string) {
		for range time.Tick(5 * time.Millisecond) {
			fmt.Println(2)
		}
	},
}

func spawn(args ...string) *exec.Cmd {
	cmd := exec.Command(self, append([]string{"act"}, args...)...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd
}

func acting(args ...string) Spec { return Spec{Command: append([]string{self, "act"}, args...)} }

func mustNew(t testing.TB, spec Spec, dir string, names ...string) *Script {
	t.Helper()
	s, err := New(spec, dir, names)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q: %v", part, err)
		}
	}
}

// Run makes one call in the script's own folder, and returns its rows as they are stored.
func (s *Script) Run(ctx context.Context, c Call, taken []string) ([]byte, error) {
	r, err := s.run(ctx, c, s.dir, "", taken)
	return r.sheet, err
}

// program surveys a script's folder, as a project of its own.
func program(t testing.TB, s *Script, params ...schema.Param) *Program {
	site := Open(survey.Project{Dir: s.dir, IsOwn: func(name string) bool { return name == "experiments.toml" }}, cache.In(t.TempDir()))
	p, _ := site.NewProgram(s, "test", ".", nil)
	p.Params = params
	return p
}
