package balancetest

import (
	"math"

	"github.com/metrolight/metrolight/mlt"
)

// The target "long paths" is laid out as the renderer's paths are. The first dimension picks
// a strategy and the second a length. Then the vertices of the two subpaths take turns, with
// eight dimensions each, of which they read only some.
const (
	fixedDims   = 2
	vertexDims  = 8
	maxVertices = 16 // of a path, and so of either subpath
	classes     = 32
)

// Its statistics are in groups, which start at these places. A fault that is
// confined to some vertices, coordinates, lengths or classes stands out in their own.
const (
	evenByVertex   = 0
	oddByVertex    = evenByVertex + 2*maxVertices
	byCoordinate   = oddByVertex + 2*maxVertices
	byLength       = byCoordinate + vertexDims
	byClass        = byLength + maxVertices
	pathStatistics = byClass + classes
)

// tilt is the slope of f in every coordinate that is read. A step that drifts round
// a flat coordinate does no harm, so none is flat. A steeper f would reject most long steps.
const tilt = 1.0

// rampShare returns the share of the density 1 + tilt·(x − ½) that lies below x.
func rampShare(x float64) float64 { return x + tilt*x*(x-1)/2 }

// rampSample is the inverse of rampShare.
func rampSample(u float64) float64 {
	const b = 1 - tilt/2
	return 2 * u / (b + math.Sqrt(b*b+2*tilt*u))
}

// newLongPaths returns a target with far too many dimensions to sum over, or to sample by rejection.
// It is the product of one density over the coordinates that it reads, and only those that it has
// read decide which is next. So a point whose every coordinate has that density is an exact sample.
func newLongPaths() *Target {
	t := &Target{Name: "long paths", f: newLongLayouts().evaluate, statistics: pathStatistics}
	share := func(quarter int) float64 { return rampShare(float64(quarter+1)/4) - rampShare(float64(quarter)/4) }
	for cell := range 64 {
		t.shares = append(t.shares, share(cell/16)*share(cell/4%4)*share(cell%4))
	}
	points := make([]mlt.Point, MaxChains+trainingChains)
	for i := range points {
		uniform := mlt.RandomPoint(1<<32 + uint64(i))
		points[i] = func(dim int) float64 { return rampSample(uniform(dim)) }
	}
	t.starts, t.training = points[:MaxChains], points[MaxChains:]
	return t
}

// longLayouts has a layout for each length less one, number of light vertices, and class.
type longLayouts [maxVertices][][classes]mlt.Layout

func newLongLayouts() *longLayouts {
	layouts := new(longLayouts)
	for i := range layouts {
		length := i + 1
		layouts[i] = make([][classes]mlt.Layout, length)
		for fromLight := range length {
			var vertices []mlt.Span
			for v := range length {
				block := 2 * (v - fromLight) // of the camera subpath
				if v < fromLight {
					block = 2*(fromLight-v) - 1
				}
				vertices = append(vertices, mlt.Span{From: fixedDims + block*vertexDims, To: fixedDims + (block+1)*vertexDims})
			}
			for class := range classes {
				layouts[i][fromLight][class] = mlt.Layout{
					Fixed: fixedDims, Class: class, Lens: mlt.Span{From: fixedDims, To: fixedDims + 2}, Vertices: vertices, Strategies: length,
				}
			}
		}
	}
	return layouts
}

// materials are the coordinates that a vertex reads after its first, by the quarter in which that lies.
var materials = [4][]int{{1}, {1, 2, 3}, {1, 4, 5}, {1, 2, 6, 7}}

func (l *longLayouts) evaluate(u *mlt.Sample, at *point) float64 {
	strategy, length := u.At(0), 1+int(maxVertices*u.At(1))
	layouts := &l[length-1][int(strategy*float64(length))]
	*at = point{x: strategy, f: (1 + tilt*(strategy-0.5)) * (1 + tilt*(u.At(1)-0.5))}
	vertices := layouts[0].Vertices
	for _, v := range vertices {
		at.read(u, v.From, length)
		for _, offset := range materials[quarter(u, v.From)] {
			at.read(u, v.From+offset, length)
		}
	}
	// The class goes by the strategy, and also by coordinates that are not fixed, as it may.
	lens, material := quarter(u, fixedDims), quarter(u, vertices[0].From+1)
	class := quarter(u, 0)*8 + lens*2 + material%2
	u.Describe(&layouts[class])
	at.more[byClass+class], at.cell = 1, quarter(u, 0)*16+quarter(u, 1)*4+quarter(u, fixedDims+1)
	return at.f
}

// read brings a coordinate of a vertex into f, and into the statistics. Those are two polynomials that have
// no jump where a step wraps, and a mean of zero, so that little is added to them when a path grows.
func (p *point) read(u *mlt.Sample, dim, length int) {
	x := u.At(dim) - 0.5
	p.f *= 1 + tilt*x
	even, odd := float32(x*x-1.0/12), float32(x*(x*x-0.25)+tilt/120)
	vertex, coordinate := (dim-fixedDims)/vertexDims, (dim-fixedDims)%vertexDims
	p.more[evenByVertex+vertex] += even
	p.more[oddByVertex+vertex] += odd
	p.more[byCoordinate+coordinate] += even
	p.more[byLength+length-1] += even
}
