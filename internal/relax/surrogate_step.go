package relax

import "math"

// Step moves a mix towards a better bound, after a call of Bound for it: weight
// goes to the factories that run behind in the relaxed order, and late cost to
// the jobs that it makes late. A step of 1 suits the start of an ascent.
func (b *Surrogate) Step(m *Mix, step float64) {
	p := b.p
	clear(b.slope)
	clock, span := math.Inf(-1), 1.0
	for _, job := range b.jobs {
		span += job.length / 8
	}
	for _, i := range b.order {
		job, j := &b.jobs[i], b.rest.Jobs[i]
		if job.release > clock {
			clock = job.release
			for f := range b.clocks {
				b.clocks[f] = b.starts[i*p.F+f] - float64(b.stretch[f]*float64(p.Setup[f])) - b.lead[f]
			}
		}
		clock += job.length
		// The job's tail also holds up its batch mates.
		mates := 1.0
		if job.bulk > 0 {
			mates = max(1, b.crowd/job.bulk)
		}
		times, share, tail := p.Times(j), b.vehicleShare(j), 0.0
		for f := p.F - 1; f >= 0; f-- {
			b.clocks[f] += float64(b.stretch[f] * (float64(times[f]) + float64(share*float64(p.Setup[f]))))
			b.slope[f] += float64(job.weight * (b.clocks[f] + float64(mates*tail)))
			tail += float64(times[f])
		}
		if p.Late[j] > 0 {
			lateness := (clock + float64(mates*job.tail) - float64(p.Due[j])) / span
			m.Late[j] = clamp(m.Late[j]+float32(step*max(-1, min(1, lateness))), 0, 1)
		}
	}
	b.shift(m.Factories, step)
}

// shift changes each weight in proportion to itself, which keeps them all positive.
func (b *Surrogate) shift(weights []float32, step float64) {
	var mean, spread float64
	for f, slope := range b.slope {
		mean += float64(b.shares[f] * slope)
	}
	for f, slope := range b.slope {
		spread += float64(b.shares[f] * math.Abs(slope-mean))
	}
	if spread <= 0 {
		return
	}
	for f, slope := range b.slope {
		change := float64(0.5 * step * max(-1.5, min(1.5, (slope-mean)/spread)))
		weights[f] = clamp(float32(b.shares[f]*(1+change)), 1e-6, 1)
	}
}
