//go:build chromium

package preview

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/browsertest"
)

// brightness is a script for the mean of the bytes of the picture on the page.
const brightness = `(() => {
	const image = document.getElementById("picture"), canvas = new OffscreenCanvas(40, 30).getContext("2d");
	canvas.drawImage(image, 0, 0);
	return canvas.getImageData(0, 0, 40, 30).data.reduce((a, b) => a + b) / (40 * 30 * 4);
})()`

func TestPageInABrowser(t *testing.T) {
	browser, s := browsertest.New(t), serve(t)
	await := func(condition string) {
		t.Helper()
		poll := chromedp.Poll[bool](condition, chromedp.WithPollingInterval(50*time.Millisecond), chromedp.WithPollingTimeout(time.Minute))
		if _, err := chromedp.Run(browser, poll); err != nil {
			t.Fatalf("waiting for %s: %v", condition, err)
		}
	}
	evaluate := func(script string) string {
		t.Helper()
		result, err := chromedp.Run(browser, chromedp.Evaluate[string]("String("+script+")"))
		if err != nil {
			t.Fatalf("%s: %v", script, err)
		}
		return result
	}
	awaitText := func(text string) {
		t.Helper()
		await(fmt.Sprintf("document.body.innerText.includes(%q)", text))
	}
	awaitFrame := func() {
		t.Helper()
		_, f := s.latest()
		await(fmt.Sprintf(`picture.naturalWidth == 40 && picture.src.endsWith("frame=%d")`, f.number))
	}

	if err := chromedp.Do(browser, chromedp.Navigate(s.URL())); err != nil {
		t.Fatal(err)
	}
	awaitText("a <b>room</b>")
	awaitText("Loading the scene")
	watch(t, s, 4)
	awaitFrame()

	m := watch(t, s, 30)
	awaitFrame()
	awaitText("100.0% done, 0 s left")
	awaitText(fmt.Sprintf("Estimated noise\n%.1f%%", 100*m.Noise))
	if len(m.Stats.Chains.ByKind) == 0 {
		t.Error("the render has no acceptance rates to show")
	}
	for _, kind := range m.Stats.Chains.ByKind {
		awaitText(fmt.Sprintf("%s\n%d.", kind.Kind, int(100*kind.Rate+0.05)))
	}

	before := evaluate(brightness)
	evaluate(`(exposure.value = 2, exposure.dispatchEvent(new Event("input")))`)
	await(brightness + " > 10 + " + before)
	awaitText("+2 EV")
	link := evaluate("png.href")
	if download, err := imageio.Decode("", get(t, link, http.StatusOK)); err != nil || download.Width != 40 || !strings.HasSuffix(link, "exposure=2") {
		t.Errorf("the link %s gave %v", link, err)
	}

	evaluate("denoise.click()")
	awaitText("Raw, until a denoised frame is ready")
	await(`performance.getEntriesByType("resource").some(r => r.name.endsWith("status?denoise=true"))`)
	watch(t, s, 8)
	await(`picture.src.endsWith("denoise=true") && exr.href.endsWith("?denoise=true")`)

	loaded := strings.Split(evaluate(`performance.getEntriesByType("resource").map(r => r.name)`), ",")
	if slices.ContainsFunc(loaded, func(url string) bool { return !strings.HasPrefix(url, s.URL()) }) {
		t.Errorf("the page loaded %q", loaded)
	}
	s.Close()
	awaitText("The render has ended")
}
