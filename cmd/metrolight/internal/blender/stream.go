package blender

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/cryptomatte"
	"github.com/metrolight/metrolight/render"
)

// Stream is what the renderer tells the add-on, whose side is addon/renderer.py. It is safe for concurrent use.
//
// Each message is a line of JSON. The first names a folder, in which the add-on saves scene.blend and then
// sends a line back. The add-on ends the render by closing the renderer's input. Warnings and errors are
// lines on standard error, as they are for any command.
type Stream struct {
	mu sync.Mutex
	w  io.Writer
}

// NewStream returns a Stream that writes to w.
func NewStream(w io.Writer) *Stream { return &Stream{w: w} }

type message struct {
	Folder string `json:"folder,omitzero"`

	Status string  `json:"status,omitzero"`
	Done   float64 `json:"done,omitzero"`

	// The values of each plane follow the line, as little-endian floats with the top row first.
	Planes []plane `json:"planes,omitzero"`
	Width  int     `json:"width,omitzero"`
	Height int     `json:"height,omitzero"`
	Final  bool    `json:"final,omitzero"`
}

type plane struct {
	Name     string `json:"name"`
	Channels int    `json:"channels"`
	Manifest string `json:"manifest,omitzero"` // of a Cryptomatte
	values   []float32
}

func (s *Stream) send(m *message) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := json.NewEncoder(s.w).Encode(m); err != nil {
		return err
	}
	for _, p := range m.Planes {
		for values := range slices.Chunk(p.values, 1<<16) {
			if err := binary.Write(s.w, binary.LittleEndian, values); err != nil {
				return err
			}
		}
	}
	return nil
}

// SendFolder says where the scene is to be saved.
func (s *Stream) SendFolder(folder string) error { return s.send(&message{Folder: folder}) }

// SendPicture sends a picture with its layers and its light groups.
func (s *Stream) SendPicture(picture *render.Image, final bool) error {
	m := &message{Width: picture.Width, Height: picture.Height, Final: final, Planes: []plane{{"color", 3, "", picture.Pix}}}
	for _, layer := range render.KnownLayers() {
		if values := picture.Layers[layer]; values != nil {
			p := plane{Name: string(layer), Channels: len(layer.Channels()), values: values}
			if ids := picture.Manifests[layer]; ids != nil {
				p.Manifest = cryptomatte.Manifest(ids)
			}
			m.Planes = append(m.Planes, p)
		}
	}
	for _, group := range picture.Lights {
		m.Planes = append(m.Planes, plane{Name: "light." + group.Name, Channels: 3, values: group.Pix})
	}
	return s.send(m)
}

// KeepSendingStatus sends what describe says a few times a second, until stop is called.
// By this the add-on also knows that the renderer has not hung.
func (s *Stream) KeepSendingStatus(describe func() (text string, done float64)) (stop func()) {
	stopped := make(chan struct{})
	var sending sync.WaitGroup
	sending.Go(func() {
		for {
			text, done := describe()
			_ = s.send(&message{Status: text, Done: done}) // a failure shows again with the picture
			select {
			case <-stopped:
				return
			case <-time.After(250 * time.Millisecond):
			}
		}
	})
	return func() {
		close(stopped)
		sending.Wait()
	}
}
