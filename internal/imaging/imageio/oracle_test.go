package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// The tests in this file hold the package against OpenImageIO and OpenEXR's own tools.

// run runs a tool in a folder and returns what it prints.
func run(t *testing.T, dir, tool string, args ...string) string {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, tool), args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, out)
	}
	return string(out)
}

// oracle returns the values that oiiotool reads from each file. They come by way
// of one uncompressed strip of a float TIFF, which none of our decoders touches.
func oracle(t *testing.T, paths ...string) []*Image {
	t.Helper()
	dir := t.TempDir()
	args := []string{"--no-autopremult"}
	for i, path := range paths {
		args = append(args, path)
		args = append(args, strings.Fields(fmt.Sprintf("--origin +0+0 --fullpixels --attrib tiff:RowsPerStrip 65535 "+
			"-d float --scanline --compression none --planarconfig contig -o %d.tif --pop", i))...)
	}
	run(t, dir, "oiiotool", args...)
	var images []*Image
	for i := range paths {
		const widthTag, heightTag, stripTag, samplesTag = 256, 257, 273, 277
		data := readFile(t, filepath.Join(dir, fmt.Sprint(i, ".tif")))
		tag := func(tag uint16) int { return int(tiffShort(data, tag)) }
		m := newFloats(tag(widthTag), tag(heightTag), tag(samplesTag))
		if _, err := binary.Decode(data[tag(stripTag):], binary.LittleEndian, m.Floats); err != nil {
			t.Fatal(err)
		}
		images = append(images, m)
	}
	return images
}

// rounding is the error in scaling an integer to [0, 1].
const rounding = 1e-7

// agreeWithOracle checks that files decode to what oiiotool reads: exactly if
// they hold floating-point numbers, and to within tolerance if they hold integers.
func agreeWithOracle(t *testing.T, tolerance float64, paths []string) {
	t.Helper()
	for i, want := range oracle(t, paths...) {
		name := filepath.Base(paths[i])
		t.Run(name, func(t *testing.T) {
			got := decodeFile(t, paths[i])
			switch {
			case strings.HasPrefix(name, "uint32"):
				for i := range got.Floats {
					got.Floats[i] /= math.MaxUint32 // as oiiotool does
				}
				checkImage(t, got, want, tolerance)
			case got.Encoded:
				checkImage(t, got, want, tolerance)
			default:
				checkImage(t, got, want, 0)
			}
		})
	}
}

// A batch gathers the work for one run of oiiotool, which is slow to start.
type batch struct {
	dir         string
	args, paths []string
}

// add has the file of the given name made by a command line.
func (b *batch) add(name, format string, args ...any) {
	b.args = append(b.args, strings.Fields(fmt.Sprintf(format, args...))...)
	b.args = append(b.args, "-o", name, "--pop")
	b.paths = append(b.paths, filepath.Join(b.dir, name))
}

func (b *batch) make(t *testing.T) []string {
	t.Helper()
	run(t, b.dir, "oiiotool", b.args...)
	return b.paths
}

// picture returns oiiotool's arguments for a gradient with a flat patch and a noisy one.
func picture(size string, channels int) string {
	return fmt.Sprintf("--pattern fill:topleft=1,0,0,1:topright=0,1,0.5,0.8:bottomleft=0,0,1,0.4:bottomright=0.9,0.8,0.1,0.2 %s %d "+
		"--pattern noise:type=uniform:min=0:max=1:seed=1 5x4 %[2]d --swap --paste +2+3 "+
		"--fill:color=0.5,0.25,0.75,1 20x9+9+8 --crop %[1]s+0+0 --fullpixels", size, channels)
}

func TestSharedFilesMatchOIIO(t *testing.T) {
	t.Parallel()
	var paths []string
	for _, pattern := range []string{
		"formats/exr/*.exr", "conformance/assets/*.exr", "conformance/assets/*.png",
		"conformance/assets/*.tga", "scenes/veach-ajar/textures/*.tga",
	} {
		matches, _ := filepath.Glob(filepath.Join(testenv.Shared(t, filepath.Dir(pattern)), filepath.Base(pattern)))
		if len(matches) == 0 {
			t.Fatalf("no file matches %s", pattern)
		}
		paths = append(paths, matches...)
	}
	agreeWithOracle(t, rounding, paths)
}

func TestEveryKindOfEXRMatchesOIIO(t *testing.T) {
	t.Parallel()
	b := batch{dir: t.TempDir()}
	sizes := map[string]int{"1x1": 3, "1x70": 1, "131x1": 3, "67x35": 4} // and channels
	for size, channels := range sizes {
		b.args = append(b.args, strings.Fields(picture(size, channels)+" --origin -3+17 --label p"+size+" --pop")...)
	}
	for _, compression := range []string{"none", "rle", "zips", "zip", "piz", "pxr24"} {
		for _, kind := range []string{"half", "float", "uint32"} {
			for layout, flags := range map[string]string{"lines": "--scanline", "tiles": "--tile 37 19"} {
				for size := range sizes {
					b.add(fmt.Sprintf("%s-%s-%s-%s.exr", kind, compression, layout, size),
						"p%s -d %s --compression %s %s", size, kind, compression, flags)
				}
			}
		}
		b.add("mixed-"+compression+".exr", "p67x35 -d half -d G=float --compression %s --scanline", compression)
	}
	// More than 2¹⁴ different words in a chunk make PIZ's wavelet wrap, and some of its codes long.
	b.add("many-values.exr", "%s -d float --compression piz --tile 256 256", picture("251x203", 3))
	agreeWithOracle(t, rounding, b.make(t))
}

// The decoders' cosine transforms round differently, and the last bit of a half is up to 1% beyond DWA's curve.
func TestDWAIsCloseToOIIO(t *testing.T) {
	t.Parallel()
	b := batch{dir: t.TempDir()}
	for _, compression := range []string{"dwaa", "dwab"} {
		for _, kind := range []string{"half", "float"} {
			for name, source := range map[string]string{
				"rgba":  picture("131x70", 4) + " --scanline",
				"tiles": picture("131x70", 3) + " --mulc 900,-2,30 --tile 37 43",
				"grey":  picture("131x70", 1) + " --chnames Y --scanline",
				"exact": picture("131x70", 1) + " --chnames Z --scanline",
			} {
				b.add(fmt.Sprint(compression, "-", kind, "-", name, ".exr"), "%s -d %s --compression %s", source, kind, compression)
			}
		}
	}
	paths := b.make(t)
	for i, want := range oracle(t, paths...) {
		var exact int
		got := decodeFile(t, paths[i]).Floats
		near := slices.EqualFunc(got, want.Floats, func(a, b float32) bool {
			if a == b {
				exact++
			}
			return math.Abs(float64(a-b)) <= 0.01*math.Abs(float64(b))+1e-6
		})
		if !near || exact < len(got)*98/100 {
			t.Errorf("%s differs, with %d of %d values exact", filepath.Base(paths[i]), exact, len(got))
		}
	}
}

func TestMipAndRipMapsGiveTheirTopLevel(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run(t, dir, "exrmaketiled", "-m", "-t", "8", "5", "-z", "piz", abs(t, "testdata/rle.exr"), "mip.exr")
	run(t, dir, "exrmaketiled", "-r", "-u", "-z", "pxr24", abs(t, "testdata/rle.exr"), "rip.exr")
	for _, name := range []string{"mip.exr", "rip.exr"} {
		checkImage(t, decodeFile(t, filepath.Join(dir, name)), ramps(), 0)
	}
}

func abs(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOtherFormatsMatchOIIO(t *testing.T) {
	t.Parallel()
	b := batch{dir: t.TempDir()}
	for channels := 1; channels <= 4; channels++ {
		source := picture("37x21", channels) + " --scanline --attrib oiio:UnassociatedAlpha 1"
		if channels == 2 {
			source += " --chnames Y,A"
		}
		for _, kind := range []string{"uint8", "uint16"} {
			b.add(fmt.Sprint(kind, "-", channels, ".png"), "%s -d %s", source, kind)
			for _, compression := range []string{"none", "packbits", "lzw", "zip"} {
				if channels != 2 {
					b.add(fmt.Sprint(kind, compression, channels, ".tif"), "%s -d %s --compression %s", source, kind, compression)
					b.add(fmt.Sprint(kind, compression, channels, "-tiles.tif"), "%s -d %s --compression %s --tile 16 16", source, kind, compression)
				}
			}
		}
		if channels != 2 {
			b.add(fmt.Sprint("raw", channels, ".tga"), "%s -d uint8 --compression none", source)
			b.add(fmt.Sprint("rle", channels, ".tga"), "%s -d uint8 --compression rle", source)
		}
	}
	b.add("colour.bmp", "%s -d uint8", picture("37x21", 3))
	b.add("runs.hdr", "%s --mulc 50 -d float", picture("137x21", 3))
	b.add("flat.hdr", "%s -d float", picture("7x5", 3))
	agreeWithOracle(t, rounding, b.make(t))
}

// Decoders of lossy formats round, and interpolate chroma, each in their own way.
func TestLossyFormatsAreCloseToOIIO(t *testing.T) {
	t.Parallel()
	b := batch{dir: t.TempDir()}
	const gradient = "--pattern fill:left=0,0.1,0.05:right=1,0.8,0.95 75x21"
	b.add("grey.jpg", "%s 1 -d uint8", gradient)
	b.add("colour.jpg", "%s 3 -d uint8", gradient)
	b.add("progressive.jpg", "%s 3 -d uint8 --attrib jpeg:progressive 1", gradient)
	b.add("colour.webp", "%s 3 -d uint8", gradient)
	agreeWithOracle(t, 3.5/255, b.make(t))
}

func TestUnsupportedFilesAreNamed(t *testing.T) {
	t.Parallel()
	b := batch{dir: t.TempDir()}
	source := picture("16x16", 3)
	b.add("B44.exr", "%s -d half --compression b44", source)
	b.add("B44A.exr", "%s -d half --compression b44a", source)
	b.add("multi-part.exr", "%s --dup --siappend", source)
	b.add("channels.exr", "%s --chnames u,v,w --compression zip", source)
	b.add("format.tif", "%s -d float", source)
	b.add("orientation.tif", "%s -d uint8 --orientation 3", source)
	b.add("GIF.gif", "%s", source)
	b.add("planes.tif", "%s --planarconfig separate", source)
	for _, path := range b.make(t) {
		cause := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if _, err := Decode(path, readFile(t, path)); !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want it unsupported for its %s", filepath.Base(path), err, cause)
		}
	}
}

func TestOurEXROpensInOtherTools(t *testing.T) {
	t.Parallel()
	// The first chunk compresses; the second, of random bits, is stored as it is.
	m, random := newFloats(41, 19, 3), rand.New(rand.NewPCG(1, 2))
	for i := range m.Floats {
		m.Floats[i] = float32(i) / 8
		if i >= 41*16*3 {
			m.Floats[i] = math.Float32frombits(random.Uint32() &^ (1 << 23))
		}
	}
	var file bytes.Buffer
	if err := EncodeEXR(&file, m); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "ours.exr")
	if err := os.WriteFile(path, file.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	header := run(t, ".", "exrheader", path)
	for _, want := range []string{"R, 32-bit floating-point", "zip, multi-scanline", "(0 0) - (40 18)"} {
		if !strings.Contains(header, want) || strings.Contains(header, "incomplete") {
			t.Errorf("exrheader does not show a complete file with %q:\n%s", want, header)
		}
	}
	checkImage(t, oracle(t, path)[0], m, 0)
}
