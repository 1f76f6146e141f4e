package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// hitLights is S = 0: it adds whatever emits along the last segment of the camera subpath, and at its end.
func (c *connector) hitLights(landed bool) {
	p := &c.fromCamera
	switch v := p.Tip(); {
	case landed && p.Segment.light != nil:
		c.hitLight(p.Segment.light, &v.Surface)
		for l, at := range c.rays.intersector.CoveredLights(v.Primitive) { // before any other ray is cast
			c.hitLight(l, at)
		}
	case !landed && (p.Last > 1 || v.panes > 0 || !c.hideSky):
		for _, sky := range c.lights.SkiesFor(p.Last == 1) {
			c.hitLight(sky, nil)
		}
	}
	if c.world.Glows {
		c.hitMedia()
	}
	if c.lights.HasLamps() {
		c.hitLamps(landed)
	}
}

// hitLight adds a light that the camera subpath has run into, at a surface unless it is a sky.
func (c *connector) hitLight(l *light.Light, at *geom.Surface) {
	p, k := &c.fromCamera, &c.connection
	if v := p.Tip(); c.lights.Le(&k.Light, l, at, p.Vertices[p.Last-1].P, p.Segment.Dir, c.wavelengths) {
		k.Value.Mul(&v.Throughput, &k.Light.Radiance)
		c.addHit(&v.lanePDFs, p.Segment.transmittance, v.panes)
	}
}

// hitLamps adds the lamps on the last segment, which stop no ray. Where media or cut-outs leave it to
// chance whether the segment gets as far as a lamp, it takes the expected value, as a light sample does.
func (c *connector) hitLamps(landed bool) {
	p, k, departure := &c.fromCamera, &c.connection, &c.rays.departure
	s, v, from := &p.Segment, p.Tip(), p.Vertices[p.Last-1].P
	if s.direct {
		from = s.origin
	}
	far := s.far
	if landed && v.InVacuum {
		far = v.P.Sub(from).Len()
	}
	for c.lamps.Start(c.lights, from, s.Dir, far, p.Last == 1); c.lamps.Next(&k.Light, c.wavelengths); {
		if v.InVacuum {
			k.Value.Mul(&v.Throughput, &k.Light.Radiance)
			c.addHit(&v.lanePDFs, 1, v.panes)
			continue
		}
		c.Work += ShadowWork
		k.Value.Mul(&departure.throughput, &k.Light.Radiance)
		ray := shadowRay{s.origin, s.Dir, k.Light.Distance*shortOf - s.origin.Sub(from).Dot(s.Dir), s.medium, s.direct}
		k.Panes = p.Vertices[p.Last-1].panes
		if transmittance := c.rays.transmittance(k, &ray); transmittance > 0 {
			c.addHit(&departure.lanePDFs, transmittance, k.Panes)
		}
	}
}

// beginHit starts the connection on S = 0, given the camera subpath's lanePDFs and panes at the light.
func (c *connector) beginHit(lanePDFs *spectrum.Sampled, panes int16) {
	k, v := &c.connection, c.fromCamera.Tip()
	k.begin(Strategy{0, c.fromCamera.Last + 1}, c.position, c.splits)
	if k.include(v, c.world.Chromatic); k.hasLanePDFs {
		k.lanePDFs = *lanePDFs
	}
	k.Emitter, k.Panes = v.specularOnly, panes
}

// addHit adds the connection's Light, whose Value is set. The last segment has some transmittance as far as there.
func (c *connector) addHit(lanePDFs *spectrum.Sampled, transmittance float32, panes int16) {
	k, v := &c.connection, c.fromCamera.Tip()
	if pencilCoversHit(&c.Plan.LightPencils, &c.fromCamera, k.Light.Light) {
		return // a light sample finds it far more often, and has its weight
	}
	c.beginHit(lanePDFs, panes)
	k.Caustic = v.chainStart > 0 && c.fromCamera.Vertices[v.chainStart].Primitive != nil && c.fromCamera.Segment.Specular && !k.Light.Light.IsOpenSky()
	k.mis.forHit(&c.fromCamera, &k.Light, transmittance)
	if depth := k.TailDepth(v); depth > 0 && depth <= MaxSharedDepth || depth == 0 && v.InVacuum && k.Light.Light.IsOpenSky() {
		k.Reuse = TailWorth(v.sharpness)
	}
	c.weigh(1)
	c.add()
}

// hitMedia adds what media emit along the last segment. It takes the expected value over where that segment might have
// ended, and so goes on to the first opaque surface. As in pbrt-v4, the emission counts as a scattering event.
//
// No light subpath starts in a medium, and no light sample is taken there, so this is the only strategy for that light.
func (c *connector) hitMedia() {
	p, k, departure := &c.fromCamera, &c.connection, &c.rays.departure
	if p.Last > c.Plan.MaxDepth || c.highlight != nil || c.rays.isClear(p.Segment.medium) {
		return
	}
	var emitted spectrum.Sampled
	if c.rays.emittedAlong(&emitted, &p.Segment, p.Vertices[p.Last-1]); emitted.Max() == 0 {
		return
	}
	c.beginHit(&departure.lanePDFs, p.Vertices[p.Last-1].panes)
	k.Group, k.Bounces = c.world.GlowGroup, 1
	k.mis.forOnlyStrategy()
	k.Value.Mul(&departure.throughput, &emitted)
	c.weigh(1)
	c.addUnobserved()
}
