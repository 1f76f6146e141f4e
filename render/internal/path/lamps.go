package path

import "github.com/metrolight/metrolight/internal/numeric/geom"

// hitLamps is S = 0 for the lamps on the last segment of the camera subpath, which stop no ray. Where media or
// cut-outs leave it to chance whether the segment gets as far as a lamp, it takes the expected value, as a light sample does.
func (t *Tracer) hitLamps(landed bool) {
	p, ray, k := &t.fromCamera, &t.lightRay, &t.connection
	s, v, from := &p.segment, p.tip(), p.vertices[p.last-1].P
	far := geom.Far
	if landed && v.inVacuum {
		far = v.P.Sub(from).Len()
	}
	for t.lamps.Start(t.lights, from, s.dir, far, p.last == 1); t.lamps.Next(ray, t.wavelengths); {
		if v.inVacuum {
			k.value.Mul(&v.throughput, &ray.Radiance)
			t.addHit(&v.lanePDFs, 1)
			continue
		}
		t.Work += shadowWork
		k.value.Mul(&t.departure.throughput, &ray.Radiance)
		if transmittance := t.transmittance(&k.value, &shadowRay{s.origin, s.dir, ray.Distance * shortOf, s.medium}); transmittance > 0 {
			t.addHit(&t.departure.lanePDFs, transmittance)
		}
	}
}

// fade applies to the first vertex of the light subpath what depends on how far its light has come, and reports whether any is left.
func (p *subpath) fade() bool {
	v := p.tip()
	left := p.emitted.FadeAt(v.P)
	v.throughput.Scale(&v.throughput, left)
	return left > 0
}
