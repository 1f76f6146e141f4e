//go:build chromium

package main

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview/previewtest"
	"github.com/metrolight/metrolight/internal/testkit/browsertest"
)

// The parts share a browser, which is slow to start.
func TestCommandsInABrowser(t *testing.T) {
	page := browsertest.NewPage(t)
	for _, part := range []func(*testing.T, *browsertest.Page){viewByMouse, viewByKeyboard, stopByKeyboard, viewOnAPhone} {
		part(t, page)
	}
}

func openViewer(t *testing.T, page *browsertest.Page) *served {
	t.Helper()
	v := serveIn(t, stillLifeIn(t, "a.pbrt"), nil, "view", "a.pbrt", "--no-open", "--spp=8", "--threads=1")
	page.Do(chromedp.Navigate(v.url))
	page.AwaitText("metrolight render a.pbrt --spp=8")
	page.Await("picture.naturalWidth > 0")
	return v
}

// awaitPoint waits until something holds of the x, y and z of a flag in the command on the page.
func awaitPoint(t *testing.T, page *browsertest.Page, flag, condition string) {
	t.Helper()
	page.Await(fmt.Sprintf(`(([x, y, z]) => %s)(command.textContent.match(/--%s=(\S+)/)?.[1].split(",").map(Number) ?? [])`, condition, flag))
}

func viewByMouse(t *testing.T, page *browsertest.Page) {
	v, middle := openViewer(t, page), page.PointIn("sheet", 0.5, 0.5)
	page.Do(chromedp.DragAndDropXY(middle.X, middle.Y, middle.X+150, middle.Y, 4))
	awaitPoint(t, page, "look-from", "Math.abs(x + 2.5) < 0.01") // 30 degrees to the left, so that the ball turns with the hand
	page.Scroll(middle, -500)
	awaitPoint(t, page, "look-from", "Math.abs(x + 1.25) < 0.01")
	page.Do(chromedp.MouseClickXY(middle.X, middle.Y))
	awaitPoint(t, page, "focus", "Math.abs(Math.hypot(x, y, z) - 1) < 0.01 && z < 0")
	page.AwaitText("f/2.8")

	page.AwaitText("Finished")
	frame := page.Evaluate("png.href")
	outputOf(t, programIn(v.Dir, "sh", "-c", page.Evaluate("command.textContent")+" -o made.png"))
	if !bytes.Equal(bytesIn(v.Dir, "made.png"), previewtest.Get(t, frame, http.StatusOK)) {
		t.Error("the command on the page does not make the picture that it offers")
	}

	save(t, v.Dir, "parts/ball.pbrt", "\n<b>Shape")
	page.AwaitText("parts/ball.pbrt:2:")
	page.AwaitText("Showing the last good picture")
	page.Await("picture.naturalWidth == 24 && !problem.children.length")
	save(t, v.Dir, "parts/ball.pbrt", `Shape "disk"`)
	page.Await(`!problem.textContent`)

	send(t, v.Cmd, syscall.SIGINT)
	page.AwaitText("The viewer has been closed")
}

func viewByKeyboard(t *testing.T, page *browsertest.Page) {
	openViewer(t, page)
	page.TabTo("stage")
	page.Press(kb.ArrowRight)
	awaitPoint(t, page, "look-from", "x > 0.4")
	page.Press(kb.ArrowUp, chromedp.ModifierShift)
	awaitPoint(t, page, "look-at", "y > 0.1")
	page.Press("+wf")
	awaitPoint(t, page, "look-from", "z > -4")
	page.AwaitText("--focus=")
	page.Press("0")
	page.Await(`command.textContent == "metrolight render a.pbrt --spp=8"`)

	for _, c := range []struct{ id, keys, want string }{
		{"exposure", kb.ArrowLeft, "--exposure=-0.25"},
		{"tonemap", kb.ArrowDown, "--tonemap=agx"},
		{"auto_exposure", " ", "--auto-exposure"},
		{"denoise", " ", "--denoise"},
		{"light_groups", " ", "lamp"},
		{"", kb.Tab + kb.Home, "--light=lamp=0"},
		{"fov", kb.ArrowRight, "--fov=41"},
		{"f_stop", kb.ArrowRight, "--f-stop=22"},
		{"white_balance", kb.ArrowRight, "--white-balance=2000"},
		{"sky", kb.ArrowDown, "--sky=daylight"},
		{"sky_strength", kb.ArrowRight, "--sky-strength=1.19"},
		{"sky_rotation", kb.ArrowLeft, "--sky-rotation=-5"},
		{"sun", kb.ArrowDown, "--sun=-50,40"},
		{"sun_elevation", kb.ArrowUp, "--sun=-50,41"},
		{"sun_size", kb.End, "--sun-size=45"},
		{"ground", " ", "--ground=0.4"},
	} {
		if c.id != "" {
			page.TabTo(c.id)
		}
		page.Press(c.keys)
		page.AwaitText(c.want)
	}
	const inputs = `[...document.querySelectorAll("aside input, aside select")].map(input => input.type == "checkbox" ? input.checked : input.value)`
	before := page.Evaluate(inputs)
	page.Do(chromedp.Reload())
	page.Await(fmt.Sprintf("String(%s) == %q", inputs, before))
}

func stopByKeyboard(t *testing.T, page *browsertest.Page) {
	r := serveIn(t, stillLifeIn(t, "a.pbrt"), nil, "render", "a.pbrt", "--time=1h", "--threads=1", "--preview", "--layers=lights", "-o", "a.png")
	page.Do(chromedp.Navigate(r.url))
	page.AwaitText("None are needed")
	page.Await(`scene.hidden && tools.hidden`)
	page.TabTo("exposure")
	page.Press(kb.ArrowRight + kb.ArrowRight)
	page.AwaitText("--exposure=0.5")

	// The corner has only sky, and the second slider is the sky's.
	const corner = `(c => (c.drawImage(picture, 0, 0), c.getImageData(0, 0, 1, 1).data[2]))(new OffscreenCanvas(1, 1).getContext("2d"))`
	page.Await(corner + " > 200")
	page.TabTo("denoise")
	page.Press(kb.Tab + kb.Tab + kb.Tab + kb.Home)
	page.AwaitText("--exposure=0.5 --light=sky=0")
	page.Await(corner + " == 0")
	page.Do(chromedp.Reload())
	page.AwaitText("+0.5 EV")
	page.AwaitText("sky\noff")
	page.TabTo("stop")
	page.Press(kb.Enter)
	page.AwaitText("Stopped\n")
	page.AwaitText("a.png")
	if r.Wait() == nil || r.ProcessState.ExitCode() != statusInterrupted {
		t.Errorf("it ended with %v", r.ProcessState)
	}

	// The picture outlives the program, and is the one in the file.
	page.Await("picture.complete")
	shown := page.Evaluate(`(c => (c.drawImage(picture, 0, 0), c.getImageData(0, 0, 24, 16).data.join(" ")))(new OffscreenCanvas(24, 16).getContext("2d"))`)
	written, err := png.Decode(bytes.NewReader(bytesIn(r.Dir, "a.png")))
	if err != nil || strings.Trim(fmt.Sprintf("%d", written.(*image.RGBA).Pix), "[]") != shown {
		t.Errorf("the page has another picture than the file: %v", err)
	}
}

func viewOnAPhone(t *testing.T, page *browsertest.Page) {
	page.Do(chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch, chromedp.EmulateScale(2)))
	openViewer(t, page)
	at := func(x float64) browsertest.Point { return page.PointIn("sheet", x, 0.5) }
	page.Swipe([]browsertest.Point{at(0.5)}, []browsertest.Point{at(0.25)})
	awaitPoint(t, page, "look-from", "x > 1")
	page.Swipe([]browsertest.Point{at(0.4), at(0.6)}, []browsertest.Point{at(0.3), at(0.7)})
	awaitPoint(t, page, "look-from", "Math.abs(Math.hypot(x, y, z) - 2.55) < 0.2")
	page.Do(chromedp.TapXY(at(0.5).X, at(0.5).Y))
	page.AwaitText("--focus=")
	page.Do(chromedp.Tap(chromedp.ID("ground")))
	page.AwaitText("--ground")

	// Nothing is out of reach to the side, and the picture is still in view with the panel scrolled to its end.
	page.Await(`innerWidth == 360 && [document.documentElement, document.querySelector("aside")].every(e => e.scrollWidth <= 360) &&
		[...document.querySelectorAll("input, select, button, a")].every(e => e.getBoundingClientRect().right <= 360) &&
		(r => r.top >= 0 && r.width == 360)(sheet.getBoundingClientRect())`)
}
