// Package sheets draws what goes on inside a render: contact sheets of its light, maps of its chains' steps, and paths over its picture.
package sheets

import (
	"image"
	"image/color"
	"math"

	"github.com/fogleman/gg"
	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

// The layout, in pixels.
const (
	gap      = 10
	textLine = 18
	tileSide = 240 // a smaller picture is magnified by a whole factor, to at least this
)

var (
	paper = color.Gray{0x28}
	ink   = color.Gray{0xee}
)

// tile is a picture, with some lines of text beneath it.
type tile struct {
	picture *image.RGBA
	caption []string
}

// newPen returns one for a blank page.
func newPen(size image.Point) *gg.Context {
	pen := gg.NewContext(size.X, size.Y)
	pen.SetFontFace(newFace())
	pen.SetColor(paper)
	pen.Clear()
	pen.SetColor(ink)
	return pen
}

func newFace() font.Face {
	parsed, _ := opentype.Parse(goregular.TTF) // the font is built in, and sound
	face, _ := opentype.NewFace(parsed, &opentype.FaceOptions{Size: 13, DPI: 72})
	return face
}

// widthOf returns that of the longest of some lines.
func widthOf(lines []string) (width int) {
	face := newFace()
	for _, line := range lines {
		width = max(width, font.MeasureString(face, line).Ceil())
	}
	return width
}

// write puts lines of text below a corner.
func write(pen *gg.Context, corner image.Point, lines []string) {
	for i, line := range lines {
		pen.DrawString(line, float64(corner.X), float64(corner.Y+(i+1)*textLine-4))
	}
}

// zoomFor returns the whole factor that makes a picture's longer side at least some length.
func zoomFor(picture image.Image, side int) int {
	size := picture.Bounds().Size()
	return int(math.Ceil(float64(side) / float64(max(size.X, size.Y))))
}

// paste puts a picture on the page, and magnifies it to fill a box.
func paste(pen *gg.Context, box image.Rectangle, picture image.Image) {
	draw.NearestNeighbor.Scale(pen.Image().(*image.RGBA), box, picture, picture.Bounds(), draw.Src, nil)
}

// layOut returns a sheet with rows of tiles under a heading. Each row is centred, and all their pictures have one size.
func layOut(heading []string, rows [][]tile) image.Image {
	var size, cell image.Point
	columns := 0
	for _, row := range rows {
		columns = max(columns, len(row))
		for _, t := range row {
			size = t.picture.Rect.Size().Mul(zoomFor(t.picture, tileSide))
			cell = image.Pt(max(cell.X, max(size.X, widthOf(t.caption))+gap), max(cell.Y, size.Y+len(t.caption)*textLine+gap))
		}
	}
	top, width := 2*gap+len(heading)*textLine, max(columns*cell.X, widthOf(heading)+gap)
	pen := newPen(image.Pt(width+gap, top+len(rows)*cell.Y))
	write(pen, image.Pt(gap, gap), heading)
	for y, row := range rows {
		for x, t := range row {
			corner := image.Pt(gap+(width-len(row)*cell.X)/2+x*cell.X, top+y*cell.Y)
			paste(pen, image.Rectangle{Max: size}.Add(corner), t.picture)
			write(pen, corner.Add(image.Pt(0, size.Y)), t.caption)
		}
	}
	return pen.Image()
}
