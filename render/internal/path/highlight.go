package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/lobes"
)

// HighlightBox is a small parallelogram of the film that holds a highlight: the image of a source in a chain of mirrors and glass, whose last
// bounce may be glossy. The camera's subpaths leave all the light of that source and that chain in the box to
// rays of its own, so it need not hold the whole image. Those rays have the same strategies and the same MIS weights.
type HighlightBox struct {
	Worth float32 // about what light the highlight has

	Centre, First, Second geom.Vec2 // the last two lead to the middles of its sides

	Source *light.Source
	Chain  ChainSignature
	Lobes  lobes.Chain
}

// ChainSignature tells chains apart.
type ChainSignature struct {
	bounces   int
	transmits uint32 // a bit for each
	glossy    bool   // the last is not specular
}

// signatureOf returns that of the first bounces of a subpath, the last of which leaves along dir.
func signatureOf(p *Subpath, bounces int, dir geom.Vec, glossy bool) ChainSignature {
	s := ChainSignature{bounces: bounces, glossy: glossy}
	for k := bounces; k > 0; k-- {
		v := p.Vertices[k]
		if s.transmits *= 2; v.Incoming.Dot(v.Ng)*dir.Dot(v.Ng) > 0 {
			s.transmits++
		}
		dir = v.Incoming
	}
	return s
}

func (b *HighlightBox) holds(p geom.Vec2) bool {
	u := geom.Solve2(b.First, b.Second, p.Sub(b.Centre))
	return geom.Abs(u.X) < 1 && geom.Abs(u.Y) < 1
}

// Extent returns how far the box reaches from its centre along each axis.
func (b *HighlightBox) Extent() geom.Vec2 {
	return geom.Vec2{X: geom.Abs(b.First.X) + geom.Abs(b.Second.X), Y: geom.Abs(b.First.Y) + geom.Abs(b.Second.Y)}
}

// Area returns that of the box, in pixels.
func (b *HighlightBox) Area() float32 { return 4 * geom.Abs(b.First.Cross(b.Second)) }

// Repeats reports whether another box is for the same highlight.
func (b *HighlightBox) Repeats(other *HighlightBox) bool {
	return b.Source == other.Source && b.Chain == other.Chain && b.holds(other.Centre)
}

// HighlightBoxes are those of a plan. The zero value has none.
type HighlightBoxes struct {
	List    []HighlightBox
	touched []bool // by the hash of a pixel
}

const pixelHashes = 1 << 14

func hashPixel(x, y int) int { return (x + 997*y) % pixelHashes }

// NewHighlightBoxes returns the set of some boxes.
func NewHighlightBoxes(list []HighlightBox) HighlightBoxes {
	s := HighlightBoxes{list, make([]bool, pixelHashes)}
	for i := range list {
		low, high := list[i].Centre.Sub(list[i].Extent()), list[i].Centre.Add(list[i].Extent())
		for y := max(int(low.Y), 0); y <= int(high.Y); y++ {
			for x := max(int(low.X), 0); x <= int(high.X); x++ {
				s.touched[hashPixel(x, y)] = true
			}
		}
	}
	return s
}

// owner returns the first box that stands for a connection from a camera subpath, or nil.
func (s *HighlightBoxes) owner(p *Subpath, k *Connection) *HighlightBox {
	bounces := k.Strategy.Depth()
	if k.Strategy.S > 1 || k.Strategy.T < 2 || k.Confirmed || bounces == 0 || !p.Vertices[bounces].specularOnly ||
		!s.touched[hashPixel(int(k.Position.X), int(k.Position.Y))] {
		return nil
	}
	chain := signatureOf(p, bounces, k.Direction(), k.Strategy.S == 1 || !p.Segment.Specular)
	for i := range s.List {
		if b := &s.List[i]; b.holds(k.Position) && b.Chain == chain && b.Source.Holds(k.Light.Light) {
			return b
		}
	}
	return nil
}

// SampleHighlights is a Sample that looks only for lights behind one specular bounce or more.
func (t *Tracer) SampleHighlights(d *SampleID) []Contribution {
	t.startSample(d, nil)
	t.beginCamera()
	for p := &t.fromCamera; ; {
		landed := t.traceSegment(p)
		if p.Last > 1 {
			t.hitLights(landed)
		}
		if !landed || p.Last > t.Plan.MaxDepth || !t.shade(p) || !t.sampleScattering(p) || !p.Vertices[p.Last+1].specularOnly {
			return t.found
		}
	}
}

// SampleHighlightBox is a Sample for the light that one of the plan's boxes stands for. It estimates the mean over that box.
func (t *Tracer) SampleHighlightBox(d *SampleID, box *HighlightBox) []Contribution {
	t.startSample(d, nil)
	u := t.numbers.get2D(t.fromCamera.Vertices[0], laneDirection)
	if t.position = box.Centre.AddScaled(box.First, 2*u.X-1).AddScaled(box.Second, 2*u.Y-1); t.IsOnFilm(t.position) {
		t.splits, t.highlight = 1, box
		t.traceHighlight(box)
		t.highlight = nil
	}
	return t.found
}

// traceHighlight takes the camera subpath along the chain of a box, and on to the lights.
func (t *Tracer) traceHighlight(box *HighlightBox) {
	p := &t.fromCamera
	t.beginCamera()
	for _, window := range box.Lobes.Windows[:box.Lobes.Bounces] {
		if !t.traceSegment(p) || !t.shade(p) {
			return
		}
		v := p.Tip()
		if box.Chain.glossy && p.Last == box.Lobes.Bounces && v.Connectable {
			t.sampleLights()
		}
		var pdf float32
		v.uniforms[laneLobe], pdf = window.Sample(v.uniforms[laneLobe])
		if v.GuidedPDF *= pdf; !t.sampleScattering(p) {
			return
		}
	}
	t.hitLights(t.traceSegment(p))
}
