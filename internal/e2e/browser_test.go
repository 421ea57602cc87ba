//go:build integration

package e2e

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// layoutFaults lists what a reader would see go wrong.
const layoutFaults = `(() => {
	const faults = [], all = selector => [...document.querySelectorAll(selector)];
	all('details').forEach(d => d.open = true);
	if (document.documentElement.scrollWidth > innerWidth) faults.push('the page scrolls sideways');
	if (performance.getEntriesByType('resource').some(r => !r.name.startsWith('data:'))) faults.push('the page fetches something');
	if (document.body.innerText.includes('{{')) faults.push('a reference is left in the text');
	for (const a of all('a[href^="#"]')) if (!document.getElementById(decodeURIComponent(a.hash.slice(1)))) faults.push('dead link ' + a.hash);
	if (new Set(all('[id]').map(e => e.id)).size < all('[id]').length) faults.push('an id is used twice');
	if (document.scripts.length) faults.push('the page has a script');
	for (const part of all('mfrac, mroot, msub, msup, munder, mover')) if (part.children.length != 2) faults.push('broken ' + part.outerHTML);
	for (const box of all('.scroll')) {
		const scrolls = box.scrollWidth > box.clientWidth, name = box.closest('[id]')?.id ?? box.textContent;
		if (scrolls && box.offsetHeight == box.clientHeight) faults.push(name + ' hides that it scrolls');
		if (scrolls && innerWidth > 1000 && box.matches('.equation *')) faults.push(name + ' is too wide for a laptop');
		if (box.firstElementChild.getBoundingClientRect().left < box.getBoundingClientRect().left - 1) faults.push(name + ' is cut off on the left');
	}
	if (innerWidth > 1000) {
		scrollTo(0, document.documentElement.scrollHeight / 2);
		const nav = document.querySelector('nav').getBoundingClientRect();
		if (nav.top < 0 || nav.bottom > innerHeight || nav.right > document.querySelector('main').getBoundingClientRect().left) faults.push('the contents are out of view');
	}
	for (const svg of all('svg')) {
		const frame = svg.getBoundingClientRect(), id = svg.closest('section').id;
		// A label of one line among longer ones is padded with an empty line.
		const boxes = [...svg.querySelectorAll('text')].filter(text => text.textContent).map(text => [text.textContent, text.getBoundingClientRect()]);
		boxes.forEach(([text, a], i) => {
			if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1) faults.push(id + ': clipped ' + text);
			if (Math.min(a.width, a.height) < 2 || Math.max(a.width, a.height) < 7) faults.push(id + ': unreadable ' + text);
			for (const [other, b] of boxes.slice(0, i))
				if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.4 * a.height) faults.push(id + ': ' + text + ' on ' + other);
		});
	}
	return faults;
})()`

func ask[T any](t *testing.T, ctx context.Context, action chromedp.Action[T]) T {
	t.Helper()
	answer, err := chromedp.Run(ctx, action)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

var wordBox = regexp.MustCompile(`yMin="([\d.]+)" xMax="[\d.]+" yMax="([\d.]+)">Abstract<`)

// A browser is one tab of Chromium.
type browser struct {
	*testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("hide-scrollbars", false))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return browser{t, ctx}
}

func (b browser) open(address string, width int64) {
	b.Helper()
	if err := chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)); err != nil {
		b.Fatal(err)
	}
}

// want waits for a condition of the page, in which $ finds an element and box its rectangle.
func (b browser) want(what, condition string) {
	b.Helper()
	script := `(($, box) => Boolean(` + condition + `))(s => document.querySelector(s), s => document.querySelector(s).getBoundingClientRect())`
	for deadline := time.Now().Add(30 * time.Second); !ask(b.T, b.ctx, chromedp.Evaluate[bool](script)); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("not true: %s", what)
		}
	}
}

// inspect lays a project's report out for a laptop and a phone, and returns its text on paper.
// It leaves the phone's page open. With -artifacts, go test keeps the pictures.
func (b browser) inspect(dir string) (printed string) {
	path, _ := filepath.Abs(filepath.Join(dir, "out/paper/index.html"))
	address := (&url.URL{Scheme: "file", Path: path}).String()
	for _, width := range []int64{1280, 390} {
		b.open(address, width)
		if faults := ask(b.T, b.ctx, chromedp.Evaluate[[]string](layoutFaults)); len(faults) > 0 {
			b.Errorf("at %d pixels: %q", width, faults)
		}
		write(b, b.ArtifactDir(), fmt.Sprintf("%d.png", width), string(ask(b.T, b.ctx, chromedp.CaptureScreenshot())))
	}
	b.open("about:blank", 390)
	b.open(address, 390)
	write(b, b.ArtifactDir(), "print.pdf", string(ask(b.T, b.ctx, chromedp.PrintToPDF())))
	// One table that is too wide would shrink every page. Text is set in 10.4 points.
	boxes := succeed(b, exec.Command("pdftotext", "-bbox", "-l", "1", filepath.Join(b.ArtifactDir(), "print.pdf"), "-"))
	var top, bottom float64
	if box := wordBox.FindStringSubmatch(boxes); box != nil {
		fmt.Sscan(box[1]+" "+box[2], &top, &bottom)
	}
	if bottom-top < 10.4 {
		b.Errorf("on paper the word Abstract is %.1f points high", bottom-top)
	}
	return pdfText(b.T, b.ArtifactDir(), "print.pdf")
}

func wantPrinted(t *testing.T, printed string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(printed, text) {
			t.Errorf("the printed report lacks %q", text)
		}
	}
	if strings.Contains(printed, "Show all") {
		t.Error("the printed report has a fold")
	}
}

func TestIntegrationReportInChromium(t *testing.T) {
	succeed(t, command(".", "report"))
	b := newBrowser(t)
	// The last column of the widest table must not be cut off on paper.
	wantPrinted(t, b.inspect("."), "24000", "References")
	b.want("every figure and the equations are there", `document.querySelectorAll('svg').length >= 33 && document.querySelectorAll('.equation').length >= 10`)
	link := ask(t, b.ctx, chromedp.Evaluate[string](`document.querySelector('#item-mesh--table1 a[download]').href`))
	_, encoded, _ := strings.Cut(link, ",")
	if csv, _ := base64.StdEncoding.DecodeString(encoded); string(csv) != read(t, "out/mesh/table1.csv") {
		t.Errorf("the CSV on offer is %q", csv)
	}
}

// specimen returns a small project whose report has one of everything.
func specimen(t *testing.T) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/specimen")); err != nil {
		t.Fatal(err)
	}
	succeed(t, command(dir, "accept"))
	return dir
}

func TestIntegrationSpecimenInChromium(t *testing.T) {
	dir := specimen(t)
	succeed(t, command(dir, "report"))
	b := newBrowser(t)
	rows := strings.Split(strings.TrimSpace(read(t, dir, "out/long.csv")), "\n")
	lastCell := rows[len(rows)-1][strings.LastIndexByte(rows[len(rows)-1], ',')+1:]
	printed := b.inspect(dir)
	if lastColumn := strings.Split(rows[14], ",")[1]; strings.Count(printed, lastColumn) != 2 { // both tables have it
		t.Error("the wide table is cut off on paper")
	}
	wantPrinted(t, printed, lastCell, "costs $5 or $6", "(7a)", "A footnote", "Another Exämple")

	b.want("a numerator is above its denominator", `box('mfrac > :first-child').bottom <= box('mfrac > :last-child').top`)
	b.want("the limit of a displayed sum is under it", `box('.equation munderover > :nth-child(2)').top >= box('.equation munderover > mo').bottom - 1`)
	b.want("aligned lines meet at their signs",
		`Math.abs(box('.aligned > :first-child > :last-child mo').left - box('.aligned > :last-child > :last-child mo').left) < 1 &&
		box('.aligned > :last-child > :last-child mo').left - box('.aligned > :last-child mi').right < 8`)
	b.want("the brace is as tall as its cases", `$('.cases').previousSibling.getBoundingClientRect().height > 0.8 * box('.cases').height`)
	b.want("a wide table has a shadow, and a narrow one none",
		`getComputedStyle($('#table-of-item-wide .scroll')).boxShadow != 'none' && getComputedStyle($('#item-long .scroll')).boxShadow == 'none'`)
	b.want("a long table is folded", `box('#item-long tbody tr:last-child').height == 0 && box('#item-long tbody tr').height > 0`)
	ask(t, b.ctx, chromedp.Evaluate[bool](`document.querySelector('.long summary').click(), true`))
	b.want("a click unfolds it", `box('#item-long tbody tr:last-child').height > 0`)
}

func TestIntegrationWatchInChromium(t *testing.T) {
	dir := specimen(t)
	text, definitions := read(t, dir, "paper/text.md"), read(t, dir, "experiments.toml")
	address, _ := startWatch(t, dir)
	b := newBrowser(t)
	b.open(address, 1280)
	b.want("the report shows", `$('.long')`)
	b.want("the page knows its parts", `fetched`)
	ask(t, b.ctx, chromedp.Evaluate[bool](`document.querySelector('.long summary').click(), scrollTo(0, 700), true`))

	write(t, dir, "paper/text.md", text+"\nA new line. $z$\n")
	b.want("new text shows", `$('main').innerText.includes('A new line.') && !$('template')`)
	b.want("the reader's place and fold are kept", `scrollY == 700 && $('.long details').open`)
	write(t, dir, "paper/text.md", text+"\n$\\oops$\n")
	b.want("a mistake shows in view", `$('[role=alert]')?.innerText.includes('unknown command') && box('[role=alert]').top == 0`)
	write(t, dir, "paper/text.md", strings.Replace(text, "A specimen", "One specimen", 1))
	write(t, dir, "experiments.toml", strings.Replace(definitions, "y_log = true", `y_label = "patterns"`, 1))
	b.want("it recovers, with a new title and figure",
		`!$('[role=alert]') && document.title.startsWith('One') && $('svg').textContent.includes('patterns') && !$('main').innerText.includes('A new line.')`)
}
