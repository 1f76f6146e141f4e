package preview

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
)

// maxPartSide is the most pixels along a side of a part that may be asked for.
const maxPartSide = 2048

// pictureRoute is a way to get the last frame, in the look that the query gives.
type pictureRoute struct {
	kind     string
	download string // the name of the file, if it is one
	drafts   bool   // a draft will do
	isPart   bool   // the query has an x, a y, a width and a height
	produce  func(m *lit, look picture.Look, part image.Rectangle) ([]byte, error)
}

func (s *Server) addPictureRoutes() {
	for name, route := range map[string]pictureRoute{
		"frame.png": {kind: "image/png", drafts: true, produce: func(m *lit, look picture.Look, _ image.Rectangle) ([]byte, error) {
			return m.show(look)
		}},
		"picture.png": {kind: "image/png", download: s.options.Title + ".png", produce: func(m *lit, look picture.Look, _ image.Rectangle) ([]byte, error) {
			return encode(look.EncodePNG, m.whole())
		}},
		"picture.exr": {kind: "image/x-exr", download: s.options.Title + ".exr", produce: func(m *lit, _ picture.Look, _ image.Rectangle) ([]byte, error) {
			return encode(imageio.EncodeEXR, m.whole())
		}},
		"part.png": {kind: "image/png", isPart: true, produce: func(m *lit, look picture.Look, part image.Rectangle) ([]byte, error) {
			return encode(m.metered(look).EncodePNG, m.part(part))
		}},
		"values": {kind: "application/octet-stream", isPart: true, produce: func(m *lit, _ picture.Look, part image.Rectangle) ([]byte, error) {
			return binary.Append(nil, binary.LittleEndian, m.part(part).Floats)
		}},
	} {
		s.get(name, func(w http.ResponseWriter, r *http.Request) { s.servePicture(w, r, &route) })
	}
}

func (s *Server) servePicture(w http.ResponseWriter, r *http.Request, route *pictureRoute) {
	s.asked.Add(1)
	defer s.served.Add(1)
	s.noteDenoising(r)
	data, code, err := s.produce(r, route)
	if err != nil {
		http.Error(w, err.Error(), code)
		return
	}
	if route.download != "" {
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": route.download}))
	}
	reply(w, route.kind, data, nil)
}

// produce returns what a request asks for, or an error and its status code.
func (s *Server) produce(r *http.Request, route *pictureRoute) (data []byte, code int, err error) {
	look, err := s.Look().with(r.URL.Query())
	if err != nil {
		return nil, http.StatusBadRequest, err
	}
	s.encoding.Lock()
	defer s.encoding.Unlock()
	f := s.now().frame
	if f != nil && look.Denoise && !f.draft {
		if f = f.denoised; f != nil && !f.Denoised {
			f = nil
		}
	}
	if f == nil || f.draft && !route.drafts || r.Context().Err() != nil {
		return nil, http.StatusServiceUnavailable, errors.New("there is no picture yet")
	}
	var part image.Rectangle
	if route.isPart {
		if part, err = parsePart(r.URL.Query(), f.size); err != nil {
			return nil, http.StatusBadRequest, err
		}
	}
	m, err := f.under(look)
	if err == nil {
		data, err = route.produce(m, look.Screen(), part)
	}
	return data, http.StatusInternalServerError, err
}

// parsePart reads a rectangle within a picture of some size.
func parsePart(query url.Values, size image.Point) (image.Rectangle, error) {
	var n [4]int
	for i, name := range []string{"x", "y", "width", "height"} {
		value, err := strconv.ParseUint(query.Get(name), 10, 24)
		if err != nil {
			return image.Rectangle{}, fmt.Errorf("the %s %q is not a number of pixels", name, query.Get(name))
		}
		n[i] = int(value)
	}
	part := image.Rect(n[0], n[1], n[0]+n[2], n[1]+n[3])
	if part.Empty() || !part.In(image.Rectangle{Max: size}) || max(part.Dx(), part.Dy()) > maxPartSide {
		return part, fmt.Errorf("%v is not a part of %dx%d pixels that has from 1 to %d along each side", part, size.X, size.Y, maxPartSide)
	}
	return part, nil
}

func encode(format func(io.Writer, *imageio.Image) error, m *imageio.Image) ([]byte, error) {
	var data bytes.Buffer
	err := format(&data, m)
	return data.Bytes(), err
}
