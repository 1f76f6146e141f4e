package source

import (
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/system/recent"
)

func TestDecodeGoesByContent(t *testing.T) {
	fsys := fstest.MapFS{"1/a": {Data: []byte("same")}, "2/b": {Data: []byte("same")}, "2/a": {Data: []byte("other")}}
	var cache recent.Cache[Digest, string]
	var decoded string
	for _, path := range []string{"1/a", "2/b", "2/a"} {
		got, err := Decode(FS(fsys), path, &cache, func(data []byte) (string, error) {
			decoded += path + " "
			return string(data), nil
		})
		if err != nil || got != string(fsys[path].Data) {
			t.Errorf("%s gives %q, %v", path, got, err)
		}
	}
	if decoded != "1/a 2/a " {
		t.Errorf("decoded %s", decoded)
	}
}
