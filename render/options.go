package render

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"runtime"
	"strings"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Integrator names a way to gather light.
type Integrator string

// The integrators.
const (
	MLT  Integrator = "mlt"  // Metropolis chains for the light that is hard to find, and bidirectional sampling for the rest
	BDPT Integrator = "bdpt" // bidirectional path tracing
	Path Integrator = "path" // path tracing, with next-event estimation
)

// DefaultTime is how long a render takes if it is given no other limit.
const DefaultTime = 20 * time.Second

const (
	maxThreads         = 4096
	maxSamplesPerPixel = 1 << 30
)

// Options say how to render. The zero value renders the scene as its file
// describes it, with MLT, on all cores, for DefaultTime.
type Options struct {
	Integrator Integrator

	// ChainsOnly makes MLT the textbook estimator, in which chains carry all the light.
	ChainsOnly bool

	// Unbiased turns off vertex merging, which blurs all that it finds but sharp caustics, by a radius that
	// shrinks as the render goes on. A caustic that is seen through glass or in a mirror is then
	// far noisier, and is missing if its light is a point or a direction. Only MLT ever merges.
	Unbiased bool

	// Mutation moves MLT's chains. The default is mlt.Adaptive.
	Mutation mlt.Mutation

	// A render stops at the first of these limits that is set. With no Time, the
	// picture depends on the Seed alone, whatever the number of Threads.
	SamplesPerPixel int // samples and mutations together
	Time            time.Duration
	Noise           float64 // as Image.Noise has it

	// Steady, if set, makes this a frame of an animation, which ends its Time where the frames beside it do.
	Steady *Steady

	Seed    uint64
	Threads int

	// These replace what the scene says, where they are set.
	Width, Height int  // with one alone, the film keeps its shape
	MaxDepth      *int // the most scattering events on a path
	View          View
	Crop          *Crop

	// MinDepth leaves out the light that has scattered fewer times: one hides the lamps, and two the direct light as well.
	MinDepth int

	// MapMutations gives the Image its Mutations.
	MapMutations bool

	// WhiteBalance is the temperature, in kelvins, of the light that is to look white: a black body's below 4,000,
	// and daylight's from there up. It changes no sample, so a checkpoint may be resumed or merged with another.
	WhiteBalance float64

	// Denoise removes the noise from the picture, within the Time. The samples and the
	// checkpoint's sums are the same with it and without, and Noise is still the raw picture's.
	Denoise bool

	// MayDenoise lets Progress.Preview denoise a render that has no Denoise, for 28 bytes a pixel.
	MayDenoise bool

	// Draft takes a few samples of each pixel's albedo and normal, where dozens are usual. It is for a
	// small denoised picture that is wanted at once, and leaves its edges and textures rougher.
	Draft bool

	// Abandon makes a cancelled render drop the round that it is in. It then returns no picture, and saves no checkpoint.
	Abandon bool

	// Layers are those that the Image is to have. If it is nil they are the scene's: a pbrt
	// "gbuffer" film has Albedo, Normal, Depth and Variance, and any other has none.
	Layers []Layer

	// MayRelight gives the Image its Lights, as the layer of that name does, whatever the Layers are.
	MayRelight bool

	// Transparent leaves out the sky where the camera sees it directly, and adds the layer Alpha.
	Transparent bool

	// Checkpoint, if it has a Path, keeps the render in a file.
	Checkpoint Checkpoint

	// Shard makes this a part of a render, which takes its share of SamplesPerPixel
	// or the whole of Time. It needs a Checkpoint.
	Shard Shard

	// Progress, if set, is called between rounds, on the goroutine that called Render.
	Progress func(Progress)
}

// Crop is the part of a picture to render. Its edges are shares of the picture's width
// and height, from its top left corner. Each is rounded up to a whole pixel.
type Crop struct{ Left, Top, Right, Bottom float64 }

func (c *Crop) check() error {
	if c == nil || 0 <= c.Left && c.Left < c.Right && c.Right <= 1 && 0 <= c.Top && c.Top < c.Bottom && c.Bottom <= 1 {
		return nil
	}
	return fmt.Errorf("a crop of %v,%v,%v,%v is not in shares from 0 to 1, with the left before the right and the top before the bottom",
		c.Left, c.Top, c.Right, c.Bottom)
}

func checkWhiteBalance(kelvin float64) error {
	const coolest, hottest = 1500, 25000
	if kelvin == 0 || kelvin >= coolest && kelvin <= hottest {
		return nil
	}
	return fmt.Errorf("a white balance of %v K is not between %d and %d", kelvin, coolest, hottest)
}

// balance replaces a film's white balance, unless the temperature is zero.
func balance(f *model.Film, kelvin float64) {
	if kelvin > 0 {
		f.Response = spectrum.Rebalance(f.Response, float32(kelvin))
	}
}

// Check reports what is wrong with the options, whatever the scene. Render does so too.
func (o *Options) Check() error {
	_, err := o.method()
	switch {
	case err != nil:
		return err
	case o.SamplesPerPixel < 0 || o.SamplesPerPixel > maxSamplesPerPixel:
		return fmt.Errorf("%d samples a pixel is not between 1 and %d", o.SamplesPerPixel, maxSamplesPerPixel)
	case o.Time < 0:
		return fmt.Errorf("the time %v is negative", o.Time)
	case !(o.Noise >= 0 && o.Noise < 1):
		return fmt.Errorf("a noise of %v is not between 0 and 1", o.Noise)
	case o.Checkpoint.Every < 0:
		return fmt.Errorf("the interval %v between checkpoints is negative", o.Checkpoint.Every)
	case o.Threads < 0 || o.Threads > maxThreads:
		return fmt.Errorf("%d threads is not between 1 and %d", o.Threads, maxThreads)
	case o.MinDepth < 0:
		return fmt.Errorf("a minimum depth of %d is negative", o.MinDepth)
	case o.MaxDepth != nil && (*o.MaxDepth < 0 || *o.MaxDepth > model.MaxDepth):
		return fmt.Errorf("a depth of %d is not between 0 and %d", *o.MaxDepth, model.MaxDepth)
	}
	return cmp.Or(checkResolution(o.Width, o.Height), o.checkShard(), o.View.check(),
		o.Crop.check(), checkWhiteBalance(o.WhiteBalance), checkLayers(o.Layers))
}

func checkResolution(width, height int) error {
	if min(width, height) < 0 || max(width, height) > model.MaxResolution || width*height > model.MaxPixels {
		size := strings.TrimSuffix(fmt.Sprintf("%dx%d", width, height), "x0")
		return fmt.Errorf("a resolution of %s is not between 1 and %d pixels a side, and at most %d in all", size, model.MaxResolution, model.MaxPixels)
	}
	return nil
}

// resolution returns the size of a film, with the options laid over it.
func (o *Options) resolution(f *model.Film) (width, height int) {
	scaled := func(side, to, from int) int { return max((side*to+from/2)/from, 1) }
	switch {
	case o.Width == 0 && o.Height == 0:
		return f.Width, f.Height
	case o.Height == 0:
		return o.Width, scaled(f.Height, o.Width, f.Width)
	case o.Width == 0:
		return scaled(f.Width, o.Height, f.Height), o.Height
	}
	return o.Width, o.Height
}

func (o *Options) checkShard() error {
	switch s := o.Shard; {
	case s == Shard{}:
		return nil
	case s.Count < 1 || s.Count > checkpoint.MaxShards:
		return fmt.Errorf("%d shards is not between 1 and %d", s.Count, checkpoint.MaxShards)
	case s.Index < 1 || s.Index > s.Count:
		return fmt.Errorf("there is no shard %d: they go from 1 to %d", s.Index, s.Count)
	case o.Checkpoint.Path == "":
		return errors.New("a shard needs a checkpoint to leave its work in")
	case o.Noise > 0:
		return errors.New("a shard cannot stop at some noise, which only the merged picture has")
	case o.SamplesPerPixel == 0 && o.Time == 0:
		return errors.New("a shard needs a number of samples a pixel, or a time")
	}
	return nil
}

func (o *Options) method() (tuning.Method, error) {
	switch integrator := cmp.Or(o.Integrator, MLT); {
	case integrator == MLT && o.ChainsOnly:
		return tuning.ChainsOnly, nil
	case integrator == MLT:
		return tuning.Hybrid, nil
	case integrator.hasChains() && (o.ChainsOnly || o.Mutation != nil):
		return 0, fmt.Errorf("the integrator %s has its paper's chains and mutations, and takes no others", integrator)
	case integrator.hasChains():
		return tuning.Published, nil
	case integrator != BDPT && integrator != Path:
		return 0, fmt.Errorf("there is no integrator %q: choose %s, %s or %s, or the published %s, %s, %s or %s", integrator, MLT, BDPT, Path, PSSMLT, MMLT, RJMLT, ERPT)
	case o.ChainsOnly || o.Mutation != nil:
		return 0, fmt.Errorf("the integrator %s has no chains", integrator)
	case integrator == BDPT:
		return tuning.Bidirectional, nil
	}
	return tuning.PathTracing, nil
}

// settings lays the options over what a scene says.
func (o *Options) settings(w *world.World) (estimator.Settings, error) {
	s := estimator.Settings{
		Settings: picture.Settings{
			Film: w.Film, MaxDepth: w.MaxDepth, Threads: cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), Transparent: o.Transparent, Keep: o.keep(w),
		},
		Mutation: o.Mutation, Seed: o.Seed, Unbiased: o.Unbiased, MinDepth: o.MinDepth, MapSteps: o.MapMutations,
		Shard: sampler.Shard{Index: uint64(max(o.Shard.Index-1, 0)), Count: uint64(max(o.Shard.Count, 1))},
	}
	err := o.Check()
	if err != nil {
		return s, err
	}
	s.Method, _ = o.method()
	s.Published = publishedMethods[o.Integrator]
	if s.Mutation == nil {
		s.Mutation = mlt.Adaptive{}
	}
	s.Draft = o.Draft
	if o.MaxDepth != nil {
		s.MaxDepth = *o.MaxDepth
	}
	if s.MinDepth > s.MaxDepth {
		return s, fmt.Errorf("the minimum depth, %d, is more than the maximum, %d", s.MinDepth, s.MaxDepth)
	}
	s.Film.Width, s.Film.Height = o.resolution(&w.Film)
	if err := checkResolution(s.Film.Width, s.Film.Height); err != nil {
		return s, err
	}
	crop := "the scene's crop window"
	if c := o.Crop; c != nil {
		crop, s.Film.Crop = "the crop", &model.Window{X0: c.Left, X1: c.Right, Y0: c.Top, Y1: c.Bottom}
	}
	if s.Film.Bounds().Empty() {
		return s, fmt.Errorf("%s holds no pixel at this resolution", crop)
	}
	balance(&s.Film, o.WhiteBalance)
	s.Camera, err = o.View.apply(w, image.Pt(s.Film.Width, s.Film.Height))
	return s, err
}
