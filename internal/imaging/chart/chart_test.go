package chart

import (
	"bytes"
	"compress/zlib"
	"io"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

func TestDecimal(t *testing.T) {
	for want, got := range map[string]string{
		"0": Decimal(0, 0), "999": Commas(999), "1,000,000": Commas(1e6), "−12,345.68": Decimal(-12345.678, 2),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTextIsDrawnAsShapes(t *testing.T) {
	var canvas recorder.Canvas
	Sheet{New("", "x", "y")}.Draw(&canvas, "ξ")
	for _, action := range canvas.Actions {
		if text, ok := action.(*recorder.FillString); ok {
			t.Errorf("%q was left to the reader's fonts", text.String)
		}
	}
}

func TestTheFontHasEveryTickLabel(t *testing.T) {
	face := font.DefaultCache.Lookup(typeface(10), 10).Face
	for _, tick := range logTicks(1e-3, 1e7) {
		for _, r := range tick.Label {
			if glyph, _ := face.GlyphIndex(nil, r); glyph == 0 {
				t.Errorf("the font has no %q", r)
			}
		}
	}
}

func TestSubscriptsAreSetClose(t *testing.T) {
	right := func(text string) (x vg.Length) {
		var canvas recorder.Canvas
		outliner{&canvas}.FillString(font.DefaultCache.Lookup(typeface(100), 100), vg.Point{}, text)
		for _, part := range canvas.Actions[0].(*recorder.Fill).Path {
			x = max(x, part.Pos.X)
		}
		return x
	}
	// The digit itself is about 26 hundredths of an em wide.
	if room := right("x₂x") - right("xx"); room < 26 || room > 36 {
		t.Errorf("a subscript takes %v hundredths of an em", room)
	}
}

func TestBandsKeepTheirColourInAPDF(t *testing.T) {
	c, xs := New("", "x", "y"), []float64{1, 2}
	c.Estimates("a", Vermilion, xs, xs, []float64{0, 1}, []float64{2, 3})
	var file bytes.Buffer
	if err := (Sheet{c}).Encode(&file, "pdf", ""); err != nil {
		t.Fatal(err)
	}
	_, stream, _ := bytes.Cut(file.Bytes(), []byte("stream\n"))
	r, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	page, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	// All else on the page is grey, which a PDF sets with another operator.
	if all, right := bytes.Count(page, []byte(" rg")), bytes.Count(page, []byte("0.835 0.369 0.000 rg")); all == 0 || right != all {
		t.Errorf("of %d coloured fills, %d are vermilion", all, right)
	}
}
