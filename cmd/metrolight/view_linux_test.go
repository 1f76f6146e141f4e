package main

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview/previewtest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

type pageStatus = previewtest.Status

// served is a command that serves a page.
type served struct {
	*exec.Cmd
	url    string
	stdout bytes.Buffer
}

// serveIn starts a command, whose first words are the address of its page. It is killed when the test ends.
func serveIn(t *testing.T, dir string, env []string, args ...string) *served {
	t.Helper()
	s := &served{Cmd: programIn(dir, "metrolight", args...)}
	s.Env, s.Stdout = append(os.Environ(), env...), &s.stdout
	pipe, err := s.StderrPipe()
	if err == nil {
		err = s.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = s.Process.Kill(), s.Wait() }) // it may have ended already
	messages := bufio.NewReader(pipe)
	line, _ := messages.ReadString('\n')
	if _, s.url, _ = strings.Cut(strings.TrimSpace(line), " "); !strings.HasPrefix(s.url, "http://127.0.0.1:") {
		t.Fatalf("it says %s", line)
	}
	go io.Copy(io.Discard, messages) //nolint:errcheck // it ends with the command
	return s
}

// save replaces a file whole, so that a viewer never reads a half of it, however long the test is held up.
func save(t *testing.T, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path+"~", []byte(text), 0o755), os.Rename(path+"~", path)); err != nil {
		t.Fatal(err)
	}
}

// stillLife is a scene whose ball is in a file of its own.
const stillLife = `LookAt 0 1 -5  0 0 0  0 1 0
Camera "perspective" "float fov" 40
Film "rgb" "integer xresolution" 24 "integer yresolution" 16
WorldBegin
LightSource "infinite" "rgb L" [0.3 0.4 0.5]
LightSource "point" "point3 from" [2 3 -2] "float scale" 20
Include "parts/ball.pbrt"
`

func stillLifeIn(t *testing.T, name string) (dir string) {
	dir = t.TempDir()
	save(t, dir, name, stillLife)
	save(t, dir, "parts/ball.pbrt", `Shape "sphere"`)
	return dir
}

// awaitFinished returns the status once the picture of a command with some words has reached its limit.
func awaitFinished(page *previewtest.Page, words ...string) pageStatus {
	return page.Await("the picture of "+strings.Join(words, " ")+" is finished", func(s *pageStatus) bool {
		lacks := func(word string) bool { return !strings.Contains(s.Command, word) }
		return s.Done == 1 && !s.Viewer.Loading && !slices.ContainsFunc(words, lacks) && (s.Denoised || lacks("--denoise"))
	})
}

// checkCommandOf has a shell run the command of a finished picture, which must write that picture's very bytes.
func checkCommandOf(t *testing.T, v *served, s pageStatus) {
	t.Helper()
	shown := previewtest.Get(t, fmt.Sprint(v.url, "picture.png?denoise=", strings.Contains(s.Command, "--denoise")), http.StatusOK)
	shell := programIn(v.Dir, "sh", "-c", s.Command+" -o made.png")
	shell.Env = v.Env
	if outputOf(t, shell); !bytes.Equal(bytesIn(v.Dir, "made.png"), shown) {
		t.Errorf("%s makes another picture than the page has", s.Command)
	}
}

func TestViewShowsTheCommandForItsPicture(t *testing.T) {
	t.Parallel()
	const name = "it's $HOME.pbrt"
	dir := stillLifeIn(t, name)
	save(t, dir, "browser", "#!/bin/sh\nprintf %s \"$1\" >opened\n")
	v := serveIn(t, dir, []string{"BROWSER=./browser"}, "view", name, "--spp", "48", "--seed", "5", "--max-depth", "3", "--shift", "0.1,0", "--sun", "--exposure", "1")
	waitUntil(t, "the browser is opened", time.Millisecond, func() bool { return string(bytesIn(dir, "opened")) == v.url })

	page := previewtest.Open(t, v.url)
	checkCommandOf(t, v, awaitFinished(page, "--sun=-50,40", "--exposure=1"))
	page.Post("move", `{"turn": 33.3, "raise": 10, "zoom": 0.3, "right": 0.05}`)
	page.Post("focus", `{"x": 0.4, "y": 0.5}`)
	page.Post("controls", `{"sky": "daylight", "sky_strength": 0.7, "sky_rotation": 30, "sun_elevation": 12, "sun_size": 3, "ground": true,
		"ground_colour": [0.1, 0.2, 0.3], "fov": 35, "f_stop": 0.1, "white_balance": 4500, "light_groups": true}`)
	page.Await("there are light groups", func(s *pageStatus) bool {
		return slices.Contains(s.LightGroups, "sun") && strings.Contains(s.Command, "daylight")
	})
	page.Post("look", `{"exposure": -0.75, "auto_exposure": true, "tonemap": "agx", "denoise": true, "lights": {"sun": [2, 1, 0.5], "sky": [0.5, 0.5, 0.5]}}`)
	last := awaitFinished(page, "--look-from", "--focus", "--sky=daylight", "--ground=0.1,0.2,0.3", "--light=sky=0.5 --light=sun=2,1,0.5", "--denoise")
	checkCommandOf(t, v, last)

	send(t, v.Cmd, syscall.SIGINT)
	page.Await("it says that it ends", func(s *pageStatus) bool { return s.Ending != nil })
	if page.Close(); v.Wait() != nil || v.stdout.String() != last.Command+"\n" {
		t.Errorf("it ended with %v, and printed %s", v.ProcessState, &v.stdout)
	}
}

func TestViewShowsTheCommandForEverySkyAndSun(t *testing.T) {
	testenv.Slow(t)
	dir := stillLifeIn(t, "a.pbrt")
	outputOf(t, programIn(dir, "metrolight", "render", "cornell", "--resolution=16x8", "--spp=1", "-o", "a sky.exr"))
	v := serveIn(t, dir, nil, "view", "a.pbrt", "--no-open", "--spp=4", "--sky", "a sky.exr", "--transparent", "--crop=0.25,0,1,0.75", "--layers=lights")
	page := previewtest.Open(t, v.url)
	for _, c := range [][2]string{
		{`{}`, "a sky.exr"},
		{`{"sky": "colour", "sky_colour": [1, 0.5, 0.25], "sun": "added", "sun_strength": 7}`, "--sky=1,0.5,0.25 --sun=-50,40,7"},
		{`{"sky": "studio", "sun": "none", "sky_strength": 2}`, "--sky=studio --sky-strength=2 --sun=none"},
		{`{"sky": "none", "sun": "added", "sun_size": 0, "ground": true}`, "--sky=none --sun=-50,40,7 --sun-size=0 --ground=0.4"},
		{`{"sky": "image", "sky_rotation": -45}`, "--sky-rotation=-45"},
	} {
		page.Post("controls", c[0])
		checkCommandOf(t, v, awaitFinished(page, c[1]))
	}
}

// With no --spp, the command takes the samples that the page has come to.
func TestViewGivesItsCommandTheSamplesSoFar(t *testing.T) {
	testenv.Slow(t)
	page := previewtest.Open(t, serveIn(t, stillLifeIn(t, "a.pbrt"), nil, "view", "a.pbrt", "--no-open", "--threads=1").url)
	s := page.Await("it has some samples", func(s *pageStatus) bool { return !s.Draft && s.Stats.SamplesPerPixel > 50 })
	if want := fmt.Sprintf("metrolight render a.pbrt --spp=%.0f", math.Ceil(s.Stats.SamplesPerPixel)); s.Command != want {
		t.Errorf("the command is %s, want %s", s.Command, want)
	}
}

func TestViewReloadsWhatIsSaved(t *testing.T) {
	t.Parallel()
	dir := stillLifeIn(t, "a.pbrt")
	v := serveIn(t, dir, nil, "view", "a.pbrt", "--no-open", "--spp=1")
	page := previewtest.Open(t, v.url)
	picture := func() []byte { return previewtest.Get(t, v.url+"picture.png", http.StatusOK) }
	good, before := awaitFinished(page), picture()

	for _, c := range [][2]string{
		{"Shape \"sphere\"\nShap \"sphere\"", "parts/ball.pbrt:2:"},
		{"\n\nInclude \"more.pbrt\"", "parts/ball.pbrt:3:"},
	} {
		save(t, dir, "parts/ball.pbrt", c[0])
		s := page.Await("the mistake at "+c[1]+" shows", func(s *pageStatus) bool { return strings.Contains(s.Viewer.Problem, c[1]) })
		if s.Frame != good.Frame || !bytes.Equal(picture(), before) {
			t.Errorf("with the mistake %s, the last good picture has gone", s.Viewer.Problem)
		}
	}
	save(t, dir, "more.pbrt", `Shape "sphere" "float radius" 0.5`)
	s := page.Await("it is mended", func(s *pageStatus) bool { return s.Viewer.Problem == "" && s.Frame > good.Frame && s.Done == 1 })
	if bytes.Equal(picture(), before) {
		t.Error("the picture is still that of the larger ball")
	}
	checkCommandOf(t, v, s)
}

func TestViewReloadsABlendFile(t *testing.T) {
	b, dir := newRealBlender(t), t.TempDir()
	build := programIn(dir, b.program, "-b", "--factory-startup", "--python-exit-code", "1", "-P", filepath.Join(b.scripts, "small.py"))
	build.Env = append(os.Environ(), b.env...)
	outputOf(t, build)
	v := serveIn(t, dir, b.env, "view", "shot.blend", "--no-open", "--spp=1")
	page := previewtest.Open(t, v.url)
	awaitFinished(page)
	page.Post("move", `{"turn": 20}`)
	first := awaitFinished(page, "--look-from")

	save(t, dir, "grey.png", string(bytesIn(dir, "red.png")))
	checkCommandOf(t, v, page.Await("the texture is new", func(s *pageStatus) bool { return s.Frame > first.Frame && s.Done == 1 }))
	save(t, dir, "shot.blend", "no more than words")
	page.Await("the damage shows", func(s *pageStatus) bool { return strings.HasPrefix(s.Viewer.Problem, "shot.blend: ") })
}

func TestThePreviewStopsTheRenderAndGivesItsFilesTheLook(t *testing.T) {
	t.Parallel()
	dir := stillLifeIn(t, "a.pbrt")
	r := serveIn(t, dir, nil, "render", "a.pbrt", "--time=1h", "--threads=1", "--preview", "--light=sky=3", "--checkpoint=kept", "-o", "a.png")
	page := previewtest.Open(t, r.url)
	page.Await("there is a frame", func(s *pageStatus) bool { return s.Frame > 0 })
	page.Send("look", `{"lights": {"moon": [1, 1, 1]}}`, http.StatusBadRequest)
	page.Post("look", `{"exposure": 1.5, "tonemap": "aces", "denoise": true, "lights": {"sky": [0.25, 0.25, 0.25]}}`)
	page.Await("a frame is denoised", func(s *pageStatus) bool { return s.Denoised })
	page.Post("stop", "")

	s := page.Await("it ends", func(s *pageStatus) bool { return s.Ending != nil })
	if s.Ending.Cause != "stopped" || !slices.Equal(s.Ending.Files, []string{"a.png", "kept"}) || s.Flags != "--exposure=1.5 --tonemap=aces --denoise --light=sky=0.25" {
		t.Errorf("it ends with %+v, and the flags %s", s.Ending, s.Flags)
	}
	final := previewtest.Get(t, r.url+"picture.png?denoise=true", http.StatusOK)
	if page.Close(); r.Wait() == nil || r.ProcessState.ExitCode() != statusInterrupted {
		t.Errorf("it ended with %v", r.ProcessState)
	}
	outputOf(t, programIn(dir, "sh", "-c", "metrolight merge kept -o merged.png "+s.Flags))
	if !bytes.Equal(bytesIn(dir, "a.png"), final) || !bytes.Equal(bytesIn(dir, "merged.png"), final) {
		t.Error("the page's last picture is not the file's, or not the one that its flags make")
	}
}
