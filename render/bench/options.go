package bench

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/render/bench/internal/report"
	"github.com/metrolight/metrolight/render/bench/internal/study"
	"github.com/metrolight/metrolight/render/bench/internal/target"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

// Options say what to compare, and where to report it. The zero value runs all of
// Metrolight's strategies on its four functions and two scenes, in about a minute.
type Options struct {
	// Strategies default to all of Metrolight's, or to none if Integrators are named.
	Strategies []Strategy
	Targets    []Target

	// Sweeps are written "key=v1,v2,...". Each of Metrolight's strategies runs with every
	// combination of the values of the parameters that it has.
	Sweeps []string

	// Integrators are the baselines on a scene, and default to "mlt", "bdpt" and "path". They may also be the
	// published methods "pssmlt", "mmlt", "rjmlt" and "erpt". That on a function is "independent".
	// The one name "none" drops them all.
	Integrators []string

	// Against names the strategy or baseline that ratios are taken against. The default is the first baseline.
	Against string

	Budget Budget
	Runs   int // of each strategy on each target; the default is 6
	Seed   uint64

	// With a Precision, such as 0.1, each strategy runs on until the interval of its
	// relative MSE is within that fraction of the mean, or it has had MaxRuns (default 1,000).
	Precision float64
	MaxRuns   int

	// These are for scenes. A film is by default the scene's own, shrunk to 160 pixels a side.
	Width, Height int
	Threads       int
	Reference     string // a picture to measure the only scene against, in place of a rendered one
	Cache         string // a folder that keeps rendered references for later runs of the same Version

	// LoadScene finds the scene for a Target's name. The default tries a file, and then the built-in scenes.
	LoadScene func(name string) (*scene.Scene, error)

	// Crops are the parts of each picture that the report enlarges. The default is one, where the pictures are worst.
	Crops []render.Crop

	Dir    string    // gets report.html and the other files, unless it is empty
	Output io.Writer // gets a table for each target, unless it is nil
	Log    io.Writer // gets progress and warnings, unless it is nil

	// The report records these. They default to the program's arguments, and the version of this module.
	Command, Version string
}

// Strategy is a mutation with a name. With no Mutation, the Name says which of Metrolight's
// it is, as the flag --mutation does: "kelemen", or "gaussian:size=0.02+lens".
type Strategy struct {
	Name     string
	Mutation mlt.Mutation
}

// Target is a picture to estimate. With neither a Scene nor a Function, the Name says which: a
// scene file, a built-in scene, a picture to use as a density, or parabola, peak, modes or ridge.
type Target struct {
	Name     string
	Scene    *scene.Scene
	Function *Function
}

// Function is a target of your own. Its picture is the integral of F over the points that fall in each pixel.
type Function struct {
	Width, Height int

	// F is as an [mlt.Target], and also says where the point falls on the film, which is the unit square.
	F func(u *mlt.Sample) (f, x, y float64)

	// Exact returns the integral of f over the points that fall from x0 to x1 and from y0 to y1.
	// If it is nil, the reference is estimated from independent samples.
	Exact func(x0, x1, y0, y1 float64) float64
}

// Budget is what each run may spend. At most one field is set. The zero value is
// 250 ms on a scene and 40 ms on a function.
type Budget struct {
	Time time.Duration

	// Work is for each pixel: evaluations of a function, or rays in a scene. It gives the same
	// errors on a busy machine as on an idle one, and charges a costly step for what it costs.
	Work int

	// SamplesPerPixel counts samples and steps, whatever they cost.
	SamplesPerPixel int
}

// Files returns the paths that Run writes: the data, the tables, the folders of plots and of pictures, and the page.
func (o *Options) Files() []string {
	if o.Dir == "" {
		return nil
	}
	return report.Folder(o.Dir).Paths()
}

// inputs returns the names that may be those of files to read.
func (o *Options) inputs() (names []string) {
	for _, t := range o.Targets {
		names = append(names, t.Name)
	}
	return append(names, o.Reference)
}

const defaultRuns, defaultMaxRuns = 6, 1000

func (o *Options) settings() (*study.Settings, error) {
	s := &study.Settings{
		Integrators: o.Integrators, Against: o.Against, Runs: cmp.Or(o.Runs, defaultRuns), Seed: o.Seed, Precision: o.Precision,
		Budget: target.Budget{Time: o.Budget.Time, Work: o.Budget.Work, SamplesPerPixel: o.Budget.SamplesPerPixel},
	}
	s.MaxRuns = cmp.Or(o.MaxRuns, max(defaultMaxRuns, s.Runs))
	if o.MaxRuns != 0 && o.Precision == 0 {
		return nil, errors.New("a limit on the runs needs a precision to run towards")
	}
	if spec, err := mutation.Parse(o.Against); err == nil {
		s.Against = spec.String()
	}
	for _, given := range o.Strategies {
		strategy := study.Strategy{Name: given.Name, Own: given.Mutation}
		if given.Mutation == nil {
			var err error
			if strategy.Spec, err = mutation.Parse(given.Name); err != nil {
				return nil, err
			}
		} else if given.Name == o.Against {
			s.Against = given.Name
		}
		s.Strategies = append(s.Strategies, strategy)
	}
	for _, text := range o.Sweeps {
		sweep, err := study.ParseSweep(text)
		if err != nil {
			return nil, err
		}
		s.Sweeps = append(s.Sweeps, sweep)
	}
	for _, crop := range o.Crops {
		s.Crops = append(s.Crops, study.Crop(crop))
	}
	film := render.Options{Width: o.Width, Height: o.Height, Threads: o.Threads}
	return s, errors.Join(s.Check(), film.Check())
}

func (o *Options) sources() (sources []target.Source) {
	for _, t := range o.Targets {
		sources = append(sources, target.Source{Name: t.Name, Scene: t.Scene, Custom: (*target.Custom)(t.Function)})
	}
	if len(sources) == 0 {
		for _, name := range append(target.Functions(), "cornell", "door") {
			sources = append(sources, target.Source{Name: name})
		}
	}
	return sources
}

func (o *Options) opener() *target.Opener {
	opener := &target.Opener{
		LoadScene: o.LoadScene, Size: image.Pt(o.Width, o.Height), Threads: o.Threads,
		Reference: o.Reference, Cache: o.Cache, Version: o.Version, Log: o.log,
	}
	if o.LoadScene == nil {
		opener.LoadScene = o.loadScene
	}
	return opener
}

func (o *Options) log(message string) {
	if o.Log != nil {
		fmt.Fprintln(o.Log, message)
	}
}

func (o *Options) loadScene(name string) (s *scene.Scene, err error) {
	info, missing := os.Stat(name)
	if _, err = fs.Stat(scenes.FS, name+".pbrt"); err == nil && (missing != nil || info.IsDir()) {
		s, err = scene.LoadFS(scenes.FS, name+".pbrt")
	} else {
		s, err = scene.Load(name)
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range s.Warnings() {
		o.log("warning: " + warning)
	}
	return s, nil
}

// moduleVersion returns the version of this module that the program was built with.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(slices.Clip(info.Deps), &info.Main) {
			if m.Path == "github.com/metrolight/metrolight" && m.Replace == nil && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
