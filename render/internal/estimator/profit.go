package estimator

import "github.com/metrolight/metrolight/render/internal/guiding"

// profits say whether light selection and sharing pay.
type profits struct {
	// Each of these is the part of the variance that it removes, over the part of the time that it takes. It rises
	// at once and falls by no more than half at a revision, so that one survey with a firefly in it ends nothing.
	Selection, Sharing float64

	Lead float64 // the greatest that split has expected, over chains alone
}

const (
	firstProfit = 3

	selectionCost = 0.05 // of the time
	sharingCost   = 2.5  // times its counted work, which leaves out the recording of tails
)

// dropUnprofitable ends for good whichever does not pay.
func (s *State) dropUnprofitable() {
	survey, p := &s.Balance.Survey, &s.Balance.Profits
	if p.Selection = max(survey.SelectionSaved/survey.Variance/selectionCost, p.Selection/2); p.Selection < 1 {
		s.Lights = guiding.LightLearner{}
	}
	cost := sharingCost * float64(survey.SharingWork+1) / float64(survey.Work)
	if p.Sharing = max(survey.SharingSaved/survey.Variance/cost, p.Sharing/2); p.Sharing < 1 {
		s.Plan.Spread = 0
	}
}

// preferChains ends sharing where light is so hard to find that chains alone come near it. There the model in
// split promises sharing two or three times what it gives. It decides early, since every sample counts alike in the picture.
func (s *State) preferChains(lead float64) {
	const leastLead, leastSamples = 3.5, 1 << 15
	survey, p := &s.Balance.Survey, &s.Balance.Profits
	p.Lead = max(p.Lead, lead)
	if leansOnSharing := survey.SharingSaved > 2*survey.Variance; leansOnSharing && p.Lead < leastLead && s.Samples >= leastSamples {
		s.Plan.Spread = 0
	}
}
