//go:build integration && !mage

package main

import (
	"context"
	"encoding/base64"
	"net/url"
	"os"
	"path/filepath"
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
	for (const svg of all('svg')) {
		const frame = svg.getBoundingClientRect(), id = svg.closest('section').id;
		const boxes = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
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

func TestIntegrationReportInChromium(t *testing.T) {
	succeed(t, command(".", "report"))
	path, _ := filepath.Abs("out/paper/index.html")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	open := func(width int64) {
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String())); err != nil {
			t.Fatal(err)
		}
	}
	for device, width := range map[string]int64{"laptop": 1280, "phone": 375} {
		open(width)
		if faults := ask(t, ctx, chromedp.Evaluate[[]string](layoutFaults)); len(faults) > 0 {
			t.Errorf("on a %s: %q", device, faults)
		}
	}

	open(1280)
	figures := ask(t, ctx, chromedp.Evaluate[int](`document.querySelectorAll('svg').length`))
	link := ask(t, ctx, chromedp.Evaluate[string](`document.querySelector('#item-mesh--table1 a[download]').href`))
	pdf := ask(t, ctx, chromedp.PrintToPDF())
	_, encoded, _ := strings.Cut(link, ",")
	if csv, _ := base64.StdEncoding.DecodeString(encoded); string(csv) != read(t, "out/mesh/table1.csv") || figures < 33 {
		t.Errorf("%d figures, and the CSV on offer is %q", figures, csv)
	}
	dir := t.TempDir()
	write(t, dir, "print.pdf", string(pdf))
	// The last column of the widest table must not be cut off on paper.
	if text := pdfText(t, dir, "print.pdf"); !strings.Contains(text, "24000") || !strings.Contains(text, "Statements in the text") {
		t.Error("the printed report lacks some of its text")
	}
}
