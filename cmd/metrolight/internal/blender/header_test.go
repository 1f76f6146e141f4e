package blender

import (
	"bytes"
	"compress/gzip"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// headers returns the starts of files, with the versions that saved them.
func headers() map[string]version {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte("BLENDER_v279REND"))
	w.Close()
	encoder, _ := zstd.NewWriter(nil)
	return map[string]version{
		"BLENDER-v402REND": 402, zipped.String(): 279, string(encoder.EncodeAll([]byte("BLENDER17-01v0500REND"), nil)): 500,
		"BLENDER": 0, "\x1f\x8b": 0, "\x28\xb5\x2f\xfd\x00": 0,
	}
}

func TestHeaderGivesTheVersion(t *testing.T) {
	for start, want := range headers() {
		if got, err := readHeader(bytes.NewBufferString(start)); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %v and %v; want %v", start, got, err, want)
		}
	}
}

func FuzzReadHeader(f *testing.F) {
	for start := range headers() {
		f.Add([]byte(start))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if v, err := readHeader(bytes.NewReader(data)); v < 0 || v > 9999 || err != nil && v != 0 {
			t.Errorf("got %v and %v", v, err)
		}
	})
}
