package pbrt

import (
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// imageStandIn is the even colour that takes the place of an image that is past reading.
type imageStandIn struct {
	name   string
	colour spectrum.RGB
}

var (
	greyImage  = imageStandIn{"grey", spectrum.RGB{R: 0.5, G: 0.5, B: 0.5}}
	whiteImage = imageStandIn{"white", spectrum.RGB{R: 1, G: 1, B: 1}} // which as a mask, a scale or a light changes nothing
	flatImage  = imageStandIn{"flat normals", spectrum.RGB{R: 0.5, G: 0.5, B: 1}}
)

// loadImage is load for an image, with a warning and a stand-in if the file is there but cannot be read.
func (e *element) loadImage(p *param, read func(path string) (*imageio.Image, error), standIn imageStandIn) *imageio.Image {
	return load(e, p, func(path string) (*imageio.Image, error) {
		image, err := read(path)
		if !imageio.IsUnreadable(err) {
			return image, err
		}
		e.warn(p.pos, "%v; using %s in its place", err, standIn.name)
		c := standIn.colour
		return &imageio.Image{Width: 1, Height: 1, Channels: 3, Floats: []float32{c.R, c.G, c.B}}, nil
	})
}
