package relax

import (
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

// stretchedSurrogate returns a surrogate that sees the mean pace of the factories' shifts, or nil if none has any.
// Its lead can cost more than its stretch gains, so it serves beside the plain one.
func stretchedSurrogate(p *problem.Problem) *Surrogate {
	calendars := problem.Find[*problem.Calendars](p)
	if calendars == nil {
		return nil
	}
	b := NewSurrogate(p)
	for f := range p.F {
		b.stretch[f], b.lead[f] = calendars.Stretch(f)
	}
	if slices.Max(b.stretch) == 1 {
		return nil
	}
	return b
}

// stretch takes the bound and the order of a stretched surrogate, if that bound is higher.
func (r *Root) stretch(s *Surrogate, b *track.Budget) {
	mix := s.Even()
	if bound := s.climb(s.p.Whole(), &mix, b); bound > r.Bound {
		s.Bound(&mix)
		r.Bound, r.Order = bound, s.Order()
	}
}
