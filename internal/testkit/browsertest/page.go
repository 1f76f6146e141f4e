//go:build chromium

package browsertest

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// Page is a tab that is driven as a user would drive it. Whatever goes wrong there ends the test.
type Page struct {
	t   testing.TB
	ctx context.Context
}

// NewPage starts a browser. An exception that a script does not catch fails the test.
func NewPage(t testing.TB) *Page {
	t.Helper()
	p := &Page{t, New(t)}
	p.Do(chromedp.Navigate("about:blank"))
	ctx, cancel := context.WithCancel(p.ctx)
	exceptions, ended := chromedp.Events(ctx, runtime.ExceptionThrown), make(chan struct{})
	go func() {
		defer close(ended)
		for thrown, err := range exceptions {
			if err == nil {
				t.Errorf("the page threw %v", thrown.ExceptionDetails.Exception.Description)
			}
		}
	}()
	t.Cleanup(func() { cancel(); <-ended })
	return p
}

// Do runs some actions.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

// Evaluate returns the value of a script, as text.
func (p *Page) Evaluate(script string) string {
	p.t.Helper()
	result, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		p.t.Fatalf("%s: %v", script, err)
	}
	return result
}

// Await waits until a script is true. Until then it may also fail, as it does while the page is loading.
func (p *Page) Await(condition string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		holds, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool]("Boolean("+condition+")"))
		if holds {
			return
		}
		if time.Now().After(deadline) || p.ctx.Err() != nil {
			p.t.Fatalf("waiting for %s: %v; the page says\n%s", condition, err, p.Evaluate("document.body.innerText"))
		}
	}
}

// AwaitText waits until some text can be seen.
func (p *Page) AwaitText(text string) {
	p.t.Helper()
	p.Await(fmt.Sprintf("document.body.innerText.includes(%q)", text))
}

// Press types some keys.
func (p *Page) Press(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.Do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// TabTo presses Tab until the element with some id has the focus.
func (p *Page) TabTo(id string) {
	p.t.Helper()
	const most = 80
	for range most {
		if p.Evaluate("document.activeElement.id") == id {
			return
		}
		p.Press(kb.Tab)
	}
	p.t.Fatalf("Tab never comes to %s", id)
}

// Point is a place in the window.
type Point struct{ X, Y float64 }

// PointIn returns a place in an element, which is given in shares of its width and height.
func (p *Page) PointIn(id string, x, y float64) (at Point) {
	p.t.Helper()
	script := fmt.Sprintf("(r => `${r.left + %v * r.width} ${r.top + %v * r.height}`)(document.getElementById(%q).getBoundingClientRect())", x, y, id)
	if _, err := fmt.Sscan(p.Evaluate(script), &at.X, &at.Y); err != nil {
		p.t.Fatal(err)
	}
	return at
}

// Scroll turns the wheel over a place.
func (p *Page) Scroll(at Point, pixels float64) {
	p.t.Helper()
	type wheel struct { // the driver's own struct leaves out a delta of zero, which Chromium insists on
		Type   input.DispatchMouseEventType `json:"type"`
		X      float64                      `json:"x"`
		Y      float64                      `json:"y"`
		DeltaX float64                      `json:"deltaX"`
		DeltaY float64                      `json:"deltaY"`
	}
	dispatch := cdp.Command[wheel, cdp.Empty]{Method: input.CommandDispatchMouseEvent}
	if _, err := chromedp.Call(p.ctx, dispatch, wheel{Type: chromedp.MouseWheel, X: at.X, Y: at.Y, DeltaY: pixels}); err != nil {
		p.t.Fatal(err)
	}
}

// Swipe puts some fingers down, moves each to another place, and lifts them.
func (p *Page) Swipe(from, to []Point) {
	p.t.Helper()
	touch := func(kind input.DispatchTouchEventType, places []Point) {
		event := input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{}}
		for i, at := range places {
			event.TouchPoints = append(event.TouchPoints, &input.TouchPoint{X: at.X, Y: at.Y, ID: new(float64(i + 1))})
		}
		if _, err := chromedp.Call(p.ctx, input.DispatchTouchEvent, event); err != nil {
			p.t.Fatal(err)
		}
	}
	touch(input.DispatchTouchEventTypeTouchStart, from)
	touch(input.DispatchTouchEventTypeTouchMove, to)
	touch(input.DispatchTouchEventTypeTouchEnd, nil)
}
