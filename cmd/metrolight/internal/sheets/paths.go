package sheets

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/fogleman/gg"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
	"github.com/metrolight/metrolight/render"
)

// Outline returns the parts of a path that are in view, as lines through points of the picture, and the vertices that are.
// They may be hidden behind things. It leaves out the segment from the camera, which that sees end on.
func Outline(space *render.PathSpace, p *render.LightPath) (lines [][][2]float64, vertices [][2]float64) {
	const pieces = 1024 // of a segment, which may leave the picture, and which a spherical camera bends
	seam := float64(space.Window().Dx()) / 2
	points := slices.DeleteFunc(slices.Clone(p.Vertices[1:]), func(v render.PathVertex) bool { return v.Kind == "glow" })
	for i, to := range points {
		if at, ok := space.Project(to.Position); ok {
			vertices = append(vertices, at)
		}
		var line [][2]float64
		for piece := 0; piece <= pieces && i > 0; piece++ {
			at, ok := space.Project(between(points[i-1].Position, to.Position, float64(piece)/pieces))
			if len(line) > 0 && (!ok || math.Abs(at[0]-line[len(line)-1][0]) > seam) {
				lines, line = append(lines, line), nil
			}
			if ok {
				line = append(line, at)
			}
		}
		if len(line) > 0 {
			lines = append(lines, line)
		}
	}
	return lines, vertices
}

func between(a, b [3]float64, t float64) (p [3]float64) {
	for i := range p {
		p[i] = a[i] + t*(b[i]-a[i])
	}
	return p
}

// Route says in words which way a path goes.
func Route(p *render.LightPath) string {
	var words []string
	for _, v := range p.Vertices[1:] {
		switch name := printable.Line(v.Name); v.Kind {
		case "specular":
			words = append(words, name+" (specular)")
		case "medium":
			words = append(words, "a medium")
		default:
			words = append(words, name)
		}
	}
	return strings.Join(words, " ← ")
}

// inks are Okabe and Ito's colours for colour-blind readers (2002), less the darkest, and white.
var inks = []color.RGBA{
	{0xf0, 0xe4, 0x42, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0xff, 0xff, 0xff, 0xff},
}

// stroke draws the pen's path in the style of the i-th family, over a dark edge. The colours come round again with dashes.
func stroke(pen *gg.Context, i int, share float64) {
	width := 1 + 4*math.Sqrt(min(max(share, 0), 1))
	pen.SetDash()
	pen.SetRGBA(0, 0, 0, 0.6)
	pen.SetLineWidth(width + 2)
	pen.StrokePreserve()
	if i >= len(inks) {
		pen.SetDash(6, 6)
	}
	pen.SetColor(inks[i%len(inks)])
	pen.SetLineWidth(width)
	pen.Stroke()
}

// Paths returns a picture with a path of each of a pixel's families drawn over it, above a legend.
func Paths(title string, picture *image.RGBA, space *render.PathSpace, pixel *render.PixelPaths) image.Image {
	const side, sample = 900, 44 // the least size of the picture, and the room for a line in the legend
	var legend []string
	var shown float64
	for _, f := range pixel.Families {
		legend, shown = append(legend, percent(f.Share, 1)+"   "+Route(f.Path)), shown+f.Share
	}
	heading := []string{fmt.Sprintf("%s: a path of each family that lights pixel %d,%d. Together they have %s of its light.", title, pixel.Pixel[0], pixel.Pixel[1], percent(shown, 1))}
	zoom := zoomFor(picture, side)
	box := image.Rectangle{Max: picture.Rect.Size().Mul(zoom)}.Add(image.Pt(gap, 2*gap+textLine))
	pen := newPen(image.Pt(max(box.Dx(), widthOf(heading), sample+widthOf(legend))+2*gap, box.Max.Y+2*gap+len(legend)*textLine))
	write(pen, image.Pt(gap, gap), heading)
	write(pen, image.Pt(gap+sample, box.Max.Y+gap), legend)
	for i, f := range pixel.Families {
		y := float64(box.Max.Y + gap + i*textLine + textLine/2)
		pen.DrawLine(gap, y, sample, y)
		stroke(pen, i, f.Share)
	}

	over := gg.NewContext(box.Dx(), box.Dy())
	paste(over, image.Rectangle{Max: box.Size()}, picture)
	over.Scale(float64(zoom), float64(zoom))
	for i, f := range slices.Backward(pixel.Families) { // the brightest go on top
		lines, vertices := Outline(space, f.Path)
		for _, line := range lines {
			over.NewSubPath()
			for _, at := range line {
				over.LineTo(at[0], at[1])
			}
		}
		stroke(over, i, f.Share)
		for _, at := range vertices {
			over.DrawCircle(at[0], at[1], 4/float64(zoom))
			over.Fill()
		}
	}
	over.DrawCircle(float64(pixel.Pixel[0])+0.5, float64(pixel.Pixel[1])+0.5, 10/float64(zoom))
	stroke(over, len(inks)-1, 0.05)
	paste(pen, box, over.Image())
	return pen.Image()
}
