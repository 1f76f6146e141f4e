package path_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// carnival has a camera and a translucent ball that move, and a grid of colours that glows.
const carnival = `
ActiveTransform EndTime Rotate 20 0 1 0 ActiveTransform All
Camera "perspective"
WorldBegin
Shape "sphere" "float radius" 4
MakeNamedMedium "flame" "string type" "rgbgrid" "integer nx" 2 "rgb sigma_a" [1 0 0 0 1 1] "rgb sigma_s" [1 2 3 3 1 0] "rgb Le" [.01 0 0 0 0 .01]
	"point3 p0" [-2 -1 1] "point3 p1" [0 1 3]
Translate -1 0 2
AttributeBegin AreaLightSource "diffuse" Translate 1 1.3 0 Shape "sphere" "float radius" 0.3 AttributeEnd
AttributeBegin MediumInterface "flame" "" Material "interface" Shape "sphere" "float radius" 0.8 AttributeEnd
Translate 2 0 0
ActiveTransform EndTime Translate 0 -1 0
Material "subsurface" "rgb reflectance" [.8 .5 .3] "rgb mfp" [.2 .1 .1] "float roughness" 0.1 Shape "sphere" "float radius" 0.9
`

func carnivalTracer(t testing.TB) *pathtest.Rig {
	tracer := pathtest.New(t, carnival)
	tracer.Plan.LightSubpaths, tracer.Plan.Connections, tracer.Plan.LightToCamera = 2, 1.5, 1
	return tracer
}

func TestTimeWalksAndEmissionAreFunctionsOfThePrimarySamples(t *testing.T) {
	tracer, replays := carnivalTracer(t), 0
	for i := range uint64(600) {
		d := pathtest.Draw(i)
		found := tracer.Sample(&d, nil).Found
		for _, want := range slices.Clone(found) {
			chain := mlt.Chain[int]{Target: func(u *mlt.Sample, _ *int) float64 {
				if got := evaluate(tracer, u, want.Strategy); !slices.ContainsFunc(got, func(c path.Contribution) bool { return same(c, want) }) {
					t.Fatalf("sample %d found %+v, and its replay %+v", i, want, got)
				}
				replays++
				return 1
			}}
			chain.Start(func(dim int) float64 { return tracer.Chain.Replay(&d, want.Subpath, dim) }, 0)
		}
	}
	if replays < 2000 {
		t.Errorf("there were only %d contributions", replays)
	}
}

// oneCoordinate draws one of a point's numbers afresh, which is sometimes its time alone.
type oneCoordinate struct{}

func (oneCoordinate) Mutate(p *mlt.Proposal) {
	p.Coordinates[int(p.Rand()*float64(len(p.Coordinates)))].X = p.Rand()
}

func TestKeptVerticesAreOfTheirOwnTime(t *testing.T) {
	for s := range 4 {
		keeping, fresh, strategy := carnivalTracer(t), carnivalTracer(t), path.Strategy{S: s, T: 4 - s}
		chain := mlt.Chain[int]{Mutation: oneCoordinate{}, Target: func(u *mlt.Sample, _ *int) float64 {
			got, want := keeping.Chain.Evaluate(u, strategy), evaluate(fresh, u, strategy)
			if !slices.EqualFunc(got, want, same) {
				t.Fatalf("%+v: with kept vertices %+v, and without %+v", strategy, got, want)
			}
			return float64(len(got))
		}}
		wander(&chain, keeping, 0, 2000)
	}
}

func TestTimeWalksAndEmissionDoNotAllocate(t *testing.T) {
	var d path.SampleID
	tracer := carnivalTracer(t)
	if n := testing.AllocsPerRun(2, func() {
		for i := range uint64(300) {
			d = pathtest.Draw(i)
			tracer.Sample(&d, nil)
		}
	}); n > 0 {
		t.Errorf("300 samples allocate %v times", n)
	}
}
