package report

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// gallery is the reference, and then each method's first run with the errors of all its runs.
type gallery struct {
	Items []galleryItem
	Shape float64 // of every picture: its width over its height
	Crops []box   // where they are from

	ErrorLabels []string // to spread evenly along the scale of the error maps
}

// galleryItem is a picture with its crops and, but for the reference, its error map.
type galleryItem struct {
	Name           string
	Picture, Error *image.RGBA
	Crops          []*image.RGBA
	Files          pictureFiles

	linear *imageio.Image
}

// box is a rectangle in percentages of a picture.
type box struct{ Left, Top, Width, Height float64 }

// newGallery crops the pictures where it is told, or else where they are worst.
func newGallery(c *study.Comparison, crops []study.Crop, files targetFiles) gallery {
	reference := c.Reference.Picture.Image()
	peak := max(slices.Max(reference.Floats), 1e-30)
	show := c.Reference.Look.Show
	if reference.Height == 1 {
		show = func(m *imageio.Image) *image.RGBA { return graph(m, peak) }
	}

	var errors [][]float64
	for _, r := range c.Rows {
		errors = append(errors, r.PixelErrors)
	}
	scale := compare.FitScale(errors...)
	g := gallery{Items: []galleryItem{{Name: referenceName, Picture: show(reference), Files: files.picture(0), linear: reference}}}
	g.ErrorLabels = []string{"≤ " + percent(scale.Low), percent(math.Sqrt(scale.Low * scale.High)), "≥ " + percent(scale.High)}
	for _, r := range c.Ranked() {
		g.Items = append(g.Items, galleryItem{
			Name: r.Title(), Picture: show(r.Picture), Error: scale.Map(c.Width, r.PixelErrors),
			Files: files.picture(1 + slices.Index(c.Rows, r)), linear: r.Picture,
		})
	}
	size := g.Items[0].Picture.Rect.Size()
	g.Shape = float64(size.X) / float64(size.Y)
	for _, crop := range crops {
		g.addCrop(window(crop, size))
	}
	if len(crops) == 0 {
		g.addCrop(g.worstWindow())
	}
	return g
}

// window returns the pixels of a crop, which are those that a render with the same crop has, or one at least.
func window(crop study.Crop, size image.Point) image.Rectangle {
	film := model.Film{Width: size.X, Height: size.Y, Crop: &model.Window{X0: crop.Left, X1: crop.Right, Y0: crop.Top, Y1: crop.Bottom}}
	w := film.Bounds()
	w.Max = image.Pt(max(w.Max.X, 1), max(w.Max.Y, 1))
	w.Min = image.Pt(min(w.Min.X, w.Max.X-1), min(w.Min.Y, w.Max.Y-1))
	return w
}

func (g *gallery) addCrop(window image.Rectangle) {
	for i := range g.Items {
		item := &g.Items[i]
		item.Crops = append(item.Crops, item.Picture.SubImage(window).(*image.RGBA))
	}
	size := g.Items[0].Picture.Rect.Size()
	x, y := 100/float64(size.X), 100/float64(size.Y)
	g.Crops = append(g.Crops, box{x * float64(window.Min.X), y * float64(window.Min.Y), x * float64(window.Dx()), y * float64(window.Dy())})
}

// graph draws a picture of one row as a histogram, with room for a little more than its peak.
func graph(m *imageio.Image, peak float32) *image.RGBA {
	const width, height, headroom = 384, 240, 1.1
	g := image.NewRGBA(image.Rect(0, 0, width, height))
	for x := range width {
		rgb := m.Floats[3*(x*m.Width/width):]
		top := height * (1 - (rgb[0]+rgb[1]+rgb[2])/(3*headroom*peak))
		for y := range height {
			c := color.RGBA{0xf2, 0xf4, 0xf6, 0xff}
			if float32(y)+0.5 > top {
				c = color.RGBA{0x00, 0x72, 0xb2, 0xff}
			}
			g.SetRGBA(x, y, c)
		}
	}
	return g
}

// worstWindow returns the window, a quarter as wide as the pictures, in which they look least like the reference.
func (g *gallery) worstWindow() (best image.Rectangle) {
	const zoom, stops = 4, 6
	reference := g.Items[0].Picture
	size := image.Pt(max(reference.Rect.Dx()/zoom, 1), max(reference.Rect.Dy()/zoom, 1))
	room, most := reference.Rect.Size().Sub(size), -1
	for stop := range (stops + 1) * (stops + 1) {
		corner := image.Pt(room.X*(stop%(stops+1))/stops, room.Y*(stop/(stops+1))/stops)
		window, sum := image.Rectangle{corner, corner.Add(size)}, 0
		for _, p := range g.Items[1:] {
			sum += distance(p.Picture, reference, window)
		}
		if sum > most {
			best, most = window, sum
		}
	}
	return best
}

// distance returns the sum of squared differences in a window of two pictures of one size.
func distance(a, b *image.RGBA, window image.Rectangle) (sum int) {
	for y := window.Min.Y; y < window.Max.Y; y++ {
		for i := a.PixOffset(window.Min.X, y); i < a.PixOffset(window.Max.X, y); i++ {
			d := int(a.Pix[i]) - int(b.Pix[i])
			sum += d * d
		}
	}
	return sum
}

func pngURL(m *image.RGBA) (template.URL, error) {
	var data bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&data, m)
	return dataURL("image/png", data.Bytes()), err
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}
