package e2e

import (
	"bufio"
	"crypto/rand"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// startWatch returns the address that the command prints.
func startWatch(t testing.TB, dir string) (address string, watch *exec.Cmd) {
	watch = command(dir, "watch", "--port", "0")
	stdout, _ := watch.StdoutPipe()
	if err := watch.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		watch.Process.Kill()
		watch.Wait()
	})
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	address, found := strings.CutPrefix(strings.TrimSpace(line), "report: ")
	if !found {
		t.Fatalf("watch printed %q", line)
	}
	return address, watch
}

// awaitPage reads the page after each event, as a browser does, until it has a text.
func awaitPage(t testing.TB, address, text string) {
	t.Helper()
	request, _ := http.NewRequest("GET", address, nil)
	request.Header.Set("Accept", "text/event-stream")
	events, err := (&http.Client{Timeout: 3 * time.Minute}).Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer events.Body.Close()
	var page []byte
	for lines := bufio.NewScanner(events.Body); lines.Scan(); {
		if !strings.Contains(lines.Text(), `"busy": false`) {
			continue
		}
		response, err := http.Get(address)
		if err != nil {
			t.Fatal(err)
		}
		page, _ = io.ReadAll(response.Body)
		response.Body.Close()
		if strings.Contains(string(page), text) {
			return
		}
	}
	t.Fatalf("no %q in the page, which ends\n%s", text, page[max(0, len(page)-5000):])
}

func TestWatchFollowsEveryKindOfFile(t *testing.T) {
	const definition = "[[experiment]]\nid = 'lab'\nmodel = 'data.csv'\nparams.file = 'lab.csv'\n"
	dir := project(t, "[[experiment]")
	address, watch := startWatch(t, dir)
	awaitPage(t, address, "experiments.toml:1")
	for _, step := range []struct{ file, text, want string }{
		{"experiments.toml", definition, "cannot read lab.csv"},
		{"lab.csv", "x\n4711\n", ">4711<"},
		{"paper/text.md", "It is {{lab[].x + 1}} [@a].", ">4712<"},
		{"paper/refs.bib", "@book{a, title = {An Example}}", "An Example"},
		{"data/published/p.toml", "[[claim]]\nitem = 'i'\nclaim = 'It is large'\npublished = '> 1'\nresult = 'lab[].x'", "It is large"},
		{"lab.csv", "x\n815\n", ">816<"},
		{"experiments.toml", "include = ['*/more.toml']\n" + definition, "*/more.toml"},
		{"new/more.toml", "[[experiment]]\nid = 'more'\nmodel = 'data.csv'\nparams.file = 'runs/*.csv'\n", "runs/*.csv"},
		{"new/runs/a.csv", "y\n1234\n", ">1234<"},
		{"new/runs/b.csv", "y\n5678\n", ">5678<"},
	} {
		write(t, dir, step.file+"~", step.text)
		if err := os.Rename(filepath.Join(dir, step.file+"~"), filepath.Join(dir, step.file)); err != nil {
			t.Fatal(err)
		}
		awaitPage(t, address, step.want)
	}
	succeed(t, command(dir, "accept"))
	awaitPage(t, address, "The check passed")
	if strings.Contains(read(t, dir, "out/paper/index.html"), "<script") {
		t.Error("the written page has a script")
	}

	// The built-in project must not stand in for definitions that are moved away.
	os.Remove(filepath.Join(dir, "experiments.toml"))
	awaitPage(t, address, "cannot read experiments.toml")

	if runtime.GOOS != "windows" {
		watch.Process.Signal(os.Interrupt)
		if watch.Wait(); watch.ProcessState.ExitCode() != 130 {
			t.Errorf("Ctrl-C ended the watch with %v", watch.ProcessState)
		}
	}
}

func TestASaveRestartsAScriptThatIsRunning(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the script needs sh")
	}
	dir := project(t, "[[experiment]]\nid = 's'\nmodel = 'script'\nscript = { command = ['sh', 'run.sh'], inputs = ['in'] }\n")
	write(t, dir, "in/a", "x\n111\n")
	write(t, dir, "run.sh", "touch started; sleep 1000")
	address, _ := startWatch(t, dir)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if _, err := os.Stat(filepath.Join(dir, "started")); err == nil {
			break
		}
	}
	read(t, dir, "started")
	write(t, dir, "run.sh", "cat in/*")
	awaitPage(t, address, ">111<")
	write(t, dir, "in/b", "222\n")
	awaitPage(t, address, ">222<")
}

// BenchmarkWatch times a save in the papers' project, up to the new page's last byte.
func BenchmarkWatch(b *testing.B) {
	dir := b.TempDir()
	write(b, dir, "experiments.toml", read(b, "experiments.toml"))
	for _, folder := range []string{"data", "experiments", "paper"} {
		if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(folder)); err != nil {
			b.Fatal(err)
		}
	}
	address, _ := startWatch(b, dir)
	awaitPage(b, address, `class="provenance"`)
	for _, c := range []struct{ name, file, before string }{
		{"text", "paper/00-findings.md", "## "},
		{"figure", "experiments/lifetime/experiments.toml", `y_label = "`},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				mark := rand.Text()[:10]
				write(b, dir, c.file, strings.Replace(read(b, c.file), c.before, c.before+mark, 1))
				awaitPage(b, address, mark)
			}
		})
	}
}
