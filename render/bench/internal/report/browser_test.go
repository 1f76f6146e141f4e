//go:build chromium

package report

import (
	"bytes"
	"context"
	"image/png"
	"net/url"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/metrolight/metrolight/internal/testkit/browsertest"
)

func evaluate[T any](ctx context.Context, expression string) T {
	return must(chromedp.Run(ctx, chromedp.Evaluate[T](expression)))
}

func TestPageInBrowser(t *testing.T) {
	ctx, folder := browsertest.New(t), Folder(t.TempDir())
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err)
		}
	}
	if err := folder.Write(sweepResults(t)); err != nil {
		t.Fatal(err)
	}
	page := folder.path(pageFile)
	do(chromedp.Navigate((&url.URL{Scheme: "file", Path: page}).String()))

	if got := evaluate[string](ctx, `document.querySelector("h2").textContent`); got != awkwardName {
		t.Errorf("the heading is %q", got)
	}
	for _, fact := range []string{
		`document.title == "Mutation strategies compared"`,
		`[...document.images].every(m => m.src.startsWith("data:") && m.naturalWidth > 0)`,
		`performance.getEntriesByType("resource").length == 0`,
		`document.documentElement.scrollWidth <= innerWidth`,
		`[...document.querySelectorAll(".scroll")].every(s => s.scrollWidth <= s.clientWidth + 1)`,
		`document.querySelectorAll(".plot").length == 1`,
		`document.querySelectorAll(".heat td[style*=background]").length == 6`,
		`document.querySelectorAll(".crop").length == 8 && document.querySelectorAll(".error").length == 7`,
		`[...document.querySelectorAll("select")].every(s => s.length == 15)`,
	} {
		if !evaluate[bool](ctx, fact) {
			t.Errorf("not so: %s", fact)
		}
	}

	// Put an error map on the right. Unlike the histogram on the left, it is never pale blue-grey.
	box := evaluate[[4]float64](ctx, `{
		const select = document.querySelectorAll("select")[1], stage = document.querySelector(".stage");
		select.value = "independent: error";
		select.dispatchEvent(new Event("change"));
		stage.scrollIntoView({block: "center"});
		const r = stage.getBoundingClientRect();
		[r.left, r.top, r.width, r.height]
	}`)
	x := func(fraction float64) float64 { return box[0] + fraction*box[2] }
	y, from := box[1]+0.2*box[3], 0.5
	for _, to := range []float64{0.25, 0.75} {
		do(chromedp.DragAndDropXY(x(from), y, x(to), y))
		shot := must(png.Decode(bytes.NewReader(must(chromedp.Run(ctx, chromedp.CaptureScreenshot())))))
		showsLeft := func(fraction float64) bool {
			r, _, b, _ := shot.At(int(x(fraction)), int(y)).RGBA()
			return b > r && r > 0xe000
		}
		if !showsLeft(to-0.04) || showsLeft(to+0.04) {
			t.Errorf("dragged to %v, and the pictures do not meet there", to)
		}
		from = to
	}
}
