package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// HighlightBox is a small parallelogram of the film that holds a highlight: the image of a source in a chain of mirrors and glass, whose last
// bounce may be glossy. The camera's subpaths leave all the light of that source and that chain in the box to
// rays of its own, so it need not hold the whole image. Those rays have the same strategies and the same MIS weights.
type HighlightBox struct {
	Worth float32 // about what light the highlight has

	centre, first, second geom.Vec2 // the last two lead to the middles of its sides

	source *light.Source
	chain  chainSignature
	lobes  chainWindows
}

// chainSignature tells chains apart.
type chainSignature struct {
	bounces   int
	transmits uint32 // a bit for each
	glossy    bool   // the last is not specular
}

// signatureOf returns that of the first bounces of a subpath, the last of which leaves along dir.
func signatureOf(p *Subpath, bounces int, dir geom.Vec, glossy bool) chainSignature {
	s := chainSignature{bounces: bounces, glossy: glossy}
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
	u := solve(b.first, b.second, p.Sub(b.centre))
	return geom.Abs(u.X) < 1 && geom.Abs(u.Y) < 1
}

// extent returns how far the box reaches from its centre along each axis.
func (b *HighlightBox) extent() geom.Vec2 {
	return geom.Vec2{X: geom.Abs(b.first.X) + geom.Abs(b.second.X), Y: geom.Abs(b.first.Y) + geom.Abs(b.second.Y)}
}

// Area returns that of the box, in pixels.
func (b *HighlightBox) Area() float32 { return 4 * geom.Abs(b.first.Cross(b.second)) }

// Repeats reports whether another box is for the same highlight.
func (b *HighlightBox) Repeats(other *HighlightBox) bool {
	return b.source == other.source && b.chain == other.chain && b.holds(other.centre)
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
		low, high := list[i].centre.Sub(list[i].extent()), list[i].centre.Add(list[i].extent())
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
		if b := &s.List[i]; b.holds(k.Position) && b.chain == chain && b.source.Holds(k.Light.Light) {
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
	if t.position = box.centre.AddScaled(box.first, 2*u.X-1).AddScaled(box.second, 2*u.Y-1); t.isOnFilm(t.position) {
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
	for _, window := range box.lobes.windows[:box.lobes.bounces] {
		if !t.traceSegment(p) || !t.shade(p) {
			return
		}
		v := p.Tip()
		if box.chain.glossy && p.Last == box.lobes.bounces && v.Connectable {
			t.sampleLights()
		}
		var pdf float32
		v.uniforms[laneLobe], pdf = window.sample(v.uniforms[laneLobe])
		if v.GuidedPDF *= pdf; !t.sampleScattering(p) {
			return
		}
	}
	t.hitLights(t.traceSegment(p))
}
