package render_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

const (
	fixture        = "testdata/version1/render.checkpoint"
	fixturePicture = "testdata/version1/picture.pfm"
	fixtureSamples = 2000
	freshSamples   = 300
)

// fixtures has the samples a pixel of a checkpoint that the first release of each version wrote of glassBall. They are never to be written again.
var fixtures = map[string]int{"testdata/version1/": fixtureSamples, "testdata/version2/": 400}

// Later releases may tune otherwise, so what follows the resumption is held only to the same light.
func TestEveryVersionDevelopsAndResumes(t *testing.T) {
	for folder, samples := range fixtures {
		want := pictureIn(t, folder+"picture.pfm")
		merged, warnings, err := render.Merge(t.Context(), folder+"render.checkpoint")
		if err != nil || len(warnings) > 0 {
			t.Fatal(err, warnings)
		}
		s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: samples})
		replaceContent(t, o.Checkpoint.Path, contentOf(t, folder+"render.checkpoint"))
		if !samePixels(merged.Pix, want) || !samePixels(renderWhole(t, s, o).Pix, want) {
			t.Errorf("%s: the checkpoint does not develop to its picture", folder)
		}

		o.SamplesPerPixel *= 2
		longer := renderWhole(t, s, o)
		ratio := meanValue(longer.Pix) / meanValue(want)
		if int(math.Round(longer.Stats.SamplesPerPixel)) != 2*samples || math.Abs(ratio-1) > 0.02 {
			t.Errorf("%s: resumed to %v samples a pixel, and %v times the brightness", folder, longer.Stats.SamplesPerPixel, ratio)
		}
	}
}

// fieldsOf adds the values in some JSON to a map, by their paths.
func fieldsOf(text []byte, path string, fields map[string]string) {
	var object map[string]json.RawMessage
	if json.Unmarshal(text, &object) != nil || object == nil {
		fields[path] = string(text)
	}
	for name, value := range object {
		fieldsOf(value, path+"."+name, fields)
	}
}

// A field that had been renamed, or that no learner took up, would come back as zero.
func TestAllTheTuningOfVersion2IsTakenUp(t *testing.T) {
	const header, state = 0, 1
	blocks, o := blocksOf(contentOf(t, "testdata/version2/render.checkpoint")), kept(t, render.Options{SamplesPerPixel: 1})
	replaceContent(t, o.Checkpoint.Path, seal(blocks, header, bytes.Replace(blocks[header], []byte(`"Finished":true`), []byte(`"Finished":false`), 1)))
	renderWhole(t, glassBall(t), o) // which takes no sample, and saves the file as finished
	saved := blocksOf(contentOf(t, o.Checkpoint.Path))

	got, want := map[string]string{}, map[string]string{}
	for _, block := range []int{header, state} {
		fieldsOf(saved[block], "", got)
		fieldsOf(blocks[block], "", want)
	}
	delete(want, ".Elapsed")
	delete(want, ".Balance.Profits.Lead") // which nothing uses
	for path, value := range want {
		if got[path] != value && value != "null" {
			t.Errorf("%s was %.40s, and has become %.40s", path, value, got[path])
		}
	}
	if len(want) < 90 {
		t.Errorf("the file has only %d fields", len(want))
	}
}

// blocksOf takes a file apart as docs/long-renders.md describes it.
func blocksOf(data []byte) (blocks [][]byte) {
	for data = data[12 : len(data)-4]; len(data) > 0; {
		end := 4 + binary.LittleEndian.Uint32(data)
		blocks, data = append(blocks, data[4:end]), data[end:]
	}
	return blocks
}

// seal makes a file with a valid checksum, from blocks of which the i-th is replaced.
func seal(blocks [][]byte, i int, replacement []byte) []byte {
	data := []byte("METROCKP\x02\x00\x00\x00")
	for _, block := range slices.Replace(slices.Clone(blocks), i, i+1, replacement) {
		data = append(binary.LittleEndian.AppendUint32(data, uint32(len(block))), block...)
	}
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
}

// tryCheckpoint merges a file, and resumes it for a few rounds. Either may refuse
// it, but neither may panic or hang. It reports whether the render went on.
func tryCheckpoint(t testing.TB, s *scene.Scene, path string, data []byte) bool {
	replaceContent(t, path, data)
	if m, _, err := render.Merge(t.Context(), path); (m == nil) == (err == nil) {
		t.Fatalf("merging gave both or neither of a picture and an error: %v", err)
	}
	o := render.Options{SamplesPerPixel: freshSamples + 5, Threads: 1, Checkpoint: render.Checkpoint{Path: path}}
	m, err := render.Render(cancelled(), s, o)
	if m == nil && (err == nil || !bytes.Equal(contentOf(t, path), data)) {
		t.Fatalf("the file was refused without a reason, or changed: %v", err)
	}
	return m != nil
}

// freshBlocks returns those of a checkpoint with all the tuning that there is today.
func freshBlocks(t testing.TB, s *scene.Scene) [][]byte {
	o := kept(t, render.Options{SamplesPerPixel: freshSamples, Layers: render.AllLayers()})
	renderWhole(t, s, o)
	return blocksOf(contentOf(t, o.Checkpoint.Path))
}

func TestAbsurdValuesDoNoHarm(t *testing.T) {
	testenv.Slow(t)
	s, path := glassBall(t), kept(t, render.Options{}).Checkpoint.Path
	blocks := freshBlocks(t, s)
	if !tryCheckpoint(t, s, path, seal(blocks, 0, blocks[0])) {
		t.Fatal("the file does not survive being taken apart and sealed")
	}
	triesOfAField := 1
	if testenv.IsFull() {
		triesOfAField = 3
	}
	const header, state = 0, 1
	firstNumber := regexp.MustCompile(`("\w+":\[*)([-+.\deE]+)`)
	for _, i := range []int{header, state} {
		tried := map[string]int{}
		for _, at := range firstNumber.FindAllSubmatchIndex(blocks[i], -1) {
			name := string(blocks[i][at[2]:at[3]])
			if tried[name]++; tried[name] > triesOfAField {
				continue
			}
			for _, value := range []string{"-1", "0", "9000000000000000000"} {
				tryCheckpoint(t, s, path, seal(blocks, i, slices.Concat(blocks[i][:at[4]], []byte(value), blocks[i][at[5]:])))
			}
		}
	}
}

func TestScrambledBlocksDoNoHarm(t *testing.T) {
	s, path := glassBall(t), kept(t, render.Options{}).Checkpoint.Path
	blocks := freshBlocks(t, s)
	rapid.Check(t, func(r *rapid.T) {
		i := rapid.IntRange(0, len(blocks)-1).Draw(r, "block")
		from := rapid.IntRange(0, len(blocks[i])).Draw(r, "from")
		patch := rapid.SliceOfN(rapid.Byte(), 0, 12).Draw(r, "patch")
		to := min(from+rapid.SampledFrom([]int{len(patch), 0, 1 << 20}).Draw(r, "cut"), len(blocks[i]))
		tryCheckpoint(t, s, path, seal(blocks, i, slices.Concat(blocks[i][:from], patch, blocks[i][to:])))
	})
}

func FuzzCheckpoint(f *testing.F) {
	s := glassBall(f)
	blocks := freshBlocks(f, s)
	for _, i := range []int{0, 1, 2, 3, len(blocks) - 1} {
		f.Add(uint8(i), blocks[i])
	}
	f.Fuzz(func(t *testing.T, i uint8, block []byte) {
		tryCheckpoint(t, s, kept(t, render.Options{}).Checkpoint.Path, seal(blocks, int(i)%len(blocks), block))
	})
}

func TestAnotherLookIsNeverBlended(t *testing.T) {
	s := stage(t, scene.Options{}, "m.obj", wall)
	o := kept(t, render.Options{SamplesPerPixel: 4, Width: 8})
	renderWhole(t, s, o)
	present := contentOf(t, o.Checkpoint.Path)
	withRevision := func(revision string) []byte {
		data := regexp.MustCompile(`"Revision":\d`).ReplaceAll(present, []byte(`"Revision":`+revision))
		end := len(data) - 4
		return binary.LittleEndian.AppendUint32(data[:end], crc32.Checksum(data[:end], crc32.MakeTable(crc32.Castagnoli)))
	}
	replaceContent(t, o.Checkpoint.Path, withRevision("9"))
	if _, err := render.Render(t.Context(), s, o); err == nil || !strings.Contains(err.Error(), "a later release made it") {
		t.Errorf("a later look gives the error %v", err)
	}

	var found render.Found
	o.SamplesPerPixel, o.Checkpoint.Found = 2, func(f render.Found) { found = f }
	for _, suffix := range []string{".old-look", ".old-look-2"} {
		replaceContent(t, o.Checkpoint.Path, withRevision("0"))
		samples := renderWhole(t, s, o).Stats.SamplesPerPixel
		if math.Round(samples) != 2 || found.SetAside != o.Checkpoint.Path+suffix || !bytes.Equal(contentOf(t, found.SetAside), withRevision("0")) {
			t.Errorf("an earlier look gives %v samples a pixel, and %+v", samples, found)
		}
	}
	if _, _, err := render.Merge(t.Context(), found.SetAside); err != nil {
		t.Error(err)
	}
	if _, _, err := render.Merge(t.Context(), o.Checkpoint.Path, found.SetAside); err == nil || !strings.Contains(err.Error(), "another look") {
		t.Errorf("merging two looks gives the error %v", err)
	}
}
