package render

import (
	"math"

	"github.com/metrolight/metrolight/internal/optics/model"
)

// fittedRevision is that at which the whole view of a glTF camera came to fit the film.
// Until then the film's shorter side spanned its field of view.
const fittedRevision = 2

// revisionOn returns the revision of a scene as a camera shows it on a film. Only models have one from the start.
func revisionOn(film *model.Film, c *model.Camera, revision int) int {
	if revision == 0 || c.Projection != model.Perspective || c.Screen == nil || !c.SquarePixels {
		return revision
	}
	shorter := float64(min(film.Width, film.Height))
	pixel := max((c.Screen.X1-c.Screen.X0)/float64(film.Width), (c.Screen.Y1-c.Screen.Y0)/float64(film.Height))
	if math.Abs(2/pixel-shorter) <= 1 { // the film's sides are rounded to whole pixels
		return revision
	}
	return max(revision, fittedRevision)
}
