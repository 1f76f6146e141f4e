package render

import "github.com/metrolight/metrolight/render/internal/published"

// Methods of the literature, to compare with. Each has its paper's defaults, and nothing in it is tuned or guided.
// docs/published-methods.md says where they differ from the papers.
const (
	PSSMLT Integrator = "pssmlt" // primary sample space MLT (Kelemen et al. 2002)
	MMLT   Integrator = "mmlt"   // multiplexed MLT (Hachisuka et al. 2014)
	RJMLT  Integrator = "rjmlt"  // reversible jump MLT (Bitterli et al. 2018)
	ERPT   Integrator = "erpt"   // energy redistribution (Cline et al. 2005), in primary sample space
)

var publishedMethods = map[Integrator]*published.Method{
	PSSMLT: &published.PSSMLT, MMLT: &published.MMLT, RJMLT: &published.RJMLT, ERPT: &published.ERPT,
}

// hasChains reports whether an integrator runs Markov chains.
func (i Integrator) hasChains() bool { return i == "" || i == MLT || publishedMethods[i] != nil }
