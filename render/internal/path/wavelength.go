package path

import "github.com/metrolight/metrolight/mlt"

// WavelengthMutation draws a path's wavelength afresh, and keeps its other numbers. A dispersed
// path has one pure colour, which a chain would otherwise paint over all that it visits.
type WavelengthMutation struct{}

// Mutate implements [mlt.Mutation].
func (WavelengthMutation) Mutate(p *mlt.Proposal) {
	p.Kind = "wavelength"
	for i := range p.Coordinates {
		if c := &p.Coordinates[i]; c.Dim == blockAt(FromCamera, 0)+laneWavelength {
			c.X = p.Rand()
		}
	}
}
