package imageio

import (
	"bytes"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// layered returns a crop that spans two chunks, in which every value is different.
func layered() *Image {
	const width, height = 3, 20
	var next float32
	count := func(channels int) []float32 {
		values := make([]float32, channels*width*height)
		for i := range values {
			values[i], next = next, next+1
		}
		return values
	}
	return &Image{
		Width: width, Height: height, Channels: 3, Floats: count(3), Alpha: count(1), Origin: image.Pt(8, 5), Display: image.Pt(16, 30),
		Layers: []Layer{
			{Channels: []string{"normal.X", "normal.Y", "normal.Z"}, Values: count(3)},
			{Channels: []string{"depth.Z"}, Values: count(1), Attributes: map[string]string{"a name of more than thirty-one bytes": "is long"}},
		},
	}
}

func TestLayersLeaveThePictureReadable(t *testing.T) {
	m := layered()
	var file bytes.Buffer
	if err := EncodeEXR(&file, m); err != nil {
		t.Fatal(err)
	}
	if word := file.Bytes()[4:8]; !slices.Equal(word, []byte{2, 4, 0, 0}) {
		t.Errorf("the version and flags are %v, which does not say that there are long names", word)
	}
	got, err := decodeEXR(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	if got.Channels != 4 || !slices.Equal(got.Linear().Floats, m.Floats) || got.Floats[3] != m.Alpha[0] {
		t.Errorf("it reads back as %+v", got)
	}
	m.Layers[1].Values = m.Layers[1].Values[1:]
	if err := EncodeEXR(&file, m); err == nil || !strings.Contains(err.Error(), "depth.Z") {
		t.Errorf("a layer that is too short gives %v", err)
	}
}

func TestOracleReadsLayersAndWindows(t *testing.T) {
	tool, m, path := testenv.Tool(t, "oiiotool"), layered(), filepath.Join(t.TempDir(), "layers.exr")
	var file bytes.Buffer
	if err := EncodeEXR(&file, m); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, file.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	info, err := exec.Command(tool, "--info", "-v", "--dumpdata", path).CombinedOutput()
	if err != nil {
		t.Fatal(err, string(info))
	}
	for _, want := range []string{
		"channel list: R, G, B, A, depth.Z, normal.X, normal.Y, normal.Z", "pixel data origin: x=8, y=5", "full/display size: 16 x 30",
		"Pixel (10, 24): 177 178 179 239 479 417 418 419", `a name of more than thirty-one bytes: "is long"`,
	} {
		if !strings.Contains(strings.ReplaceAll(string(info), ".000000000", ""), want) {
			t.Errorf("oiiotool does not say %q:\n%s", want, info)
		}
	}
}
