package imageio

import (
	"bytes"
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/image/webp"
	"pgregory.net/rapid"
)

func FuzzEXR(f *testing.F)       { fuzz(f, ".exr") }
func FuzzHDR(f *testing.F)       { fuzz(f, ".hdr") }
func FuzzPFM(f *testing.F)       { fuzz(f, ".pfm") }
func FuzzTGA(f *testing.F)       { fuzz(f, ".tga") }
func FuzzJPEG(f *testing.F)      { fuzz(f, ".jpg") }
func FuzzPNG(f *testing.F)       { fuzz(f, ".png") }
func FuzzLibraries(f *testing.F) { fuzz(f, ".bmp", ".tif", ".webp") }

func fuzz(f *testing.F, extensions ...string) {
	for name, data := range samples(f) {
		if slices.Contains(extensions, filepath.Ext(name)) {
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkSound(t, "a"+extensions[0], data) })
}

func TestDamagedFilesGiveAnImageOrAnError(t *testing.T) {
	for name, sound := range samples(t) {
		rapid.Check(t, func(t *rapid.T) {
			data := slices.Clone(sound)
			for range rapid.IntRange(1, 3).Draw(t, "changes") {
				data[rapid.IntRange(0, len(data)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "value")
			}
			checkSound(t, name, data)
		})
	}
}

// checkSound checks that any input gives a well-formed image or an error of exactly one kind.
func checkSound(t failer, name string, data []byte) {
	if isLargeWebP(data) {
		return
	}
	m, err := Salvage(name, data)
	if err != nil {
		if errors.Is(err, ErrMalformed) == errors.Is(err, ErrUnsupported) {
			t.Fatalf("the error is not of one kind: %v", err)
		}
		return
	}
	n := m.Width * m.Height * m.Channels
	if n <= 0 || m.Channels > 4 || (m.Bytes == nil) == (m.Floats == nil) || len(m.Bytes)+len(m.Floats) != n {
		t.Fatalf("%d×%d×%d with %d bytes and %d floats", m.Width, m.Height, m.Channels, len(m.Bytes), len(m.Floats))
	}
}

// isLargeWebP spots the one kind of small file that may rightly take a gigabyte.
func isLargeWebP(data []byte) bool {
	config, err := webp.DecodeConfig(bytes.NewReader(data))
	return err == nil && config.Width*config.Height > 1<<20
}
