//go:build chromium

package preview

import (
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/browsertest"
	"github.com/metrolight/metrolight/render"
)

// brightness is a script for the mean of the bytes of the picture on the page.
const brightness = `(() => {
	const canvas = new OffscreenCanvas(40, 30).getContext("2d");
	canvas.drawImage(document.getElementById("picture"), 0, 0);
	return canvas.getImageData(0, 0, 40, 30).data.reduce((a, b) => a + b) / (40 * 30 * 4);
})()`

// The parts share a browser, which is slow to start.
func TestPageInABrowser(t *testing.T) {
	page := browsertest.NewPage(t)
	for _, part := range []func(*testing.T, *browsertest.Page){watchWithoutTheToken, magnifyToSinglePixels, seeHowItEnds} {
		part(t, page)
	}
}

func watchWithoutTheToken(t *testing.T, page *browsertest.Page) {
	s := serve(t)
	awaitFrame := func() {
		t.Helper()
		page.Await(fmt.Sprintf(`picture.naturalWidth == 40 && picture.src.includes("frame=%d&")`, s.now().frame.number))
	}
	page.Do(chromedp.Navigate(root(s)))
	page.AwaitText("a <b>room</b>")
	page.AwaitText("Loading the scene")
	watch(t, s, 4)
	awaitFrame()

	m := watch(t, s, 30)
	awaitFrame()
	page.AwaitText("100.0% done, 0 s left")
	page.AwaitText(fmt.Sprintf("Estimated noise\n%.1f%%", 100*m.Noise))
	if len(m.Stats.Chains.ByKind) == 0 {
		t.Error("the render has no acceptance rates to show")
	}
	for _, kind := range m.Stats.Chains.ByKind {
		page.AwaitText(fmt.Sprintf("%s\n%d.", kind.Kind, int(100*kind.Rate+0.05)))
	}

	before := page.Evaluate(brightness)
	page.TabTo("exposure")
	page.Press(strings.Repeat(kb.ArrowRight, 8))
	page.Await(brightness + " > 10 + " + before)
	page.AwaitText("+2 EV")
	link := page.Evaluate("png.href")
	if download, err := imageio.Decode("", get(t, link, http.StatusOK)); err != nil || download.Width != 40 || !strings.Contains(link, "exposure=2&") {
		t.Errorf("the link %s gave %v", link, err)
	}

	page.TabTo("denoise")
	page.Press(" ")
	page.Do(chromedp.Reload())
	page.AwaitText("Raw, until a denoised frame is ready")
	page.AwaitText("--exposure=2 --denoise")
	watch(t, s, 8)
	page.Await(`picture.src.includes("denoise=true") && exr.href.includes("denoise=true")`)
	page.AwaitText("this address has no token")
	if flags := s.Look().Flags(); flags != nil {
		t.Errorf("a page with no token has given the render %q", flags)
	}

	loaded := strings.Fields(page.Evaluate(`performance.getEntriesByType("resource").map(r => r.name).join(" ")`))
	if slices.ContainsFunc(loaded, func(url string) bool { return !strings.HasPrefix(url, root(s)) }) {
		t.Errorf("the page loaded %q", loaded)
	}
	s.Close()
	page.AwaitText("The connection is lost")
}

// stripes returns a picture that is too wide for a frame. Its columns are red and black by turns, and its green and blue say where a pixel is.
func stripes() *render.Image {
	m := &render.Image{Width: 2 * maxSide, Height: 100}
	for y := range m.Height {
		for x := range m.Width {
			m.Pix = append(m.Pix, float32(x%2), float32(x), float32(y))
		}
	}
	return m
}

func magnifyToSinglePixels(t *testing.T, page *browsertest.Page) {
	s := serve(t)
	s.change(func() { s.show(finishedFrame(stripes())) })
	page.Do(chromedp.Navigate(s.URL()))
	page.Await("picture.naturalWidth == 1280 && part.hidden")

	page.TabTo("stage")
	page.Press(kb.ArrowRight + kb.ArrowUp)
	page.Press(kb.ArrowRight, chromedp.ModifierShift)
	page.AwaitText("x 1291   y 49   R 1.000   G 1291   B 49.00")
	page.Press("1++++")
	page.AwaitText("1600%")
	page.Await(`!part.hidden && Math.abs(part.getBoundingClientRect().width / part.naturalWidth - 16) < 0.01 && part.naturalWidth < 70 &&
		getComputedStyle(part).imageRendering == "pixelated"`)
	reds := page.Evaluate(`(c => (c.drawImage(part, 0, 0), [0, 4].map(i => c.getImageData(0, 0, 2, 1).data[i]).sort()))(new OffscreenCanvas(2, 1).getContext("2d"))`)
	if reds != "0,255" {
		t.Errorf("two neighbours have the reds %s, so single pixels do not show", reds)
	}
	at := page.PointIn("marker", 2.5, 3.5)
	page.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, math.Round(at.X), math.Round(at.Y)))
	page.AwaitText("x 1293   y 52   R 1.000   G 1293   B 52.00")
	page.Scroll(at, 500)
	page.AwaitText("800%")
	page.Do(chromedp.Click(chromedp.ID("zoom-fit")))
	page.Await("part.hidden")
}

func seeHowItEnds(t *testing.T, page *browsertest.Page) {
	s := serve(t)
	page.Do(chromedp.Navigate(s.URL()))
	watch(t, s, 1)
	page.Await("picture.naturalWidth == 40")
	last := &render.Image{Width: 3, Height: 2, Pix: slices.Repeat([]float32{0.25, 0.5, 4}, 6)}
	s.End(Ending{Cause: Finished, Picture: last, Files: []string{"out/<i>.png"}, Look: Look{Exposure: 1}})
	s.Close()
	page.AwaitText("Finished")
	page.AwaitText("out/<i>.png")
	page.AwaitText("--exposure=1")
	page.Await(`picture.naturalWidth == 3 && png.href == picture.src && !document.body.innerText.includes("lost")`)
	page.TabTo("stage")
	page.Press(kb.ArrowLeft)
	page.AwaitText("x 0   y 1   R 0.2500   G 0.5000   B 4.000")

	// A render that is resumed at the same address is picked up.
	next, err := Listen(strings.Trim(strings.TrimPrefix(root(s), "http:"), "/"), Options{Title: "resumed"})
	if err != nil {
		t.Fatal(err)
	}
	defer next.Close()
	page.AwaitText("resumed")
	next.End(Ending{Cause: Failed, Error: "a.pbrt:3: no such shape"})
	page.AwaitText("Failed")
	page.AwaitText("a.pbrt:3: no such shape")
}
