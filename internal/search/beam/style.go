package beam

import (
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
)

// The knobs of a Style.
const (
	// even blends the bound's shares of the factories with equal ones. The bound
	// averages away the waiting that makes every factory matter.
	even = iota
	// tilt slopes those equal shares along the line.
	tilt
	// first and last scale them at the two ends.
	first
	last
	// A factory that has less than reserve of work in hand is likely to wait for
	// the next job, which costs penalty; smooth spreads that by share or equally.
	reserve
	penalty
	smooth
	// pull evens out the shares by which jobs are ranked, and gain scales what a
	// job loses by running ahead of shorter ones.
	pull
	gain
	// tail scales a job's time on the factories after the busy ones.
	tail
	// Jobs that fit badly are dearer, which makes the beam take them when it can:
	// those whose times differ much, or drift along the line.
	rough
	jagged
	slope
	// The rest serve jobs with attributes. overhead is the time that a job loses
	// between factories, blur softens due dates, and bulk prices room in a vehicle.
	overhead
	blur
	bulk
	// impatience scales the cost of a place for which a job is not ready, and
	// zeal is the part of the way that a job moves towards its best place.
	impatience
	zeal
	knobs
)

// Style makes one guide differ from another. Each knob has a value at 10
// factories and 100 jobs left, and a trend with each of the two.
type Style [knobs][3]float32

// at returns the knobs' values. Ratios stand in for logarithms, which differ between processors.
func (s *Style) at(factories, left int) (values [knobs]float32) {
	x, y := float32(factories-10)/float32(factories+10), float32(left-100)/float32(left+100)
	for k, knob := range s {
		values[k] = knob[0] + float32(knob[1]*x) + float32(knob[2]*y)
	}
	values[even], values[penalty] = min(max(values[even], 0), 1), max(values[penalty], 0)
	values[blur], values[impatience] = max(values[blur], 0.05), max(values[impatience], 0.05)
	return values
}

// Shaken returns a style near s. At a strength of 1 it is a little worse on
// average, and on a given instance often better.
func (s Style) Shaken(rng *rand.Rand, strength float32) Style {
	for k := range s {
		s[k][0] += float32(float32(strength*sway[k]) * (rng.Float32() - rng.Float32()))
	}
	return s
}

// sway is how far each knob can move before plans get clearly worse.
var sway = [knobs]float32{
	even: .25, tilt: .3, first: .3, last: .3, reserve: .3, penalty: .1, smooth: .4,
	pull: .2, gain: .2, tail: .3, rough: .1, jagged: .1, slope: .05,
	overhead: .2, blur: .5, bulk: .3, impatience: .3, zeal: .1,
}

// Styles returns the styles to try first. The first was fitted, by an evolution
// strategy, to generated instances with uniform times. The others trust the
// bound more, as suits factories or jobs that differ much in their times.
func Styles(p *problem.Problem) []Style {
	plain := Style{even: {0.1}, first: {1}, last: {1}, gain: {1}, tail: {1}}.forOrders()
	fitted := []Style{singles.forOrders()}
	if p.MaxBatch > 1 {
		fitted = []Style{batches.forOrders()}
	}
	if p.MaxBatch > 1 && !p.Base() {
		fitted = []Style{orders, fitted[0]}
	}
	between := fitted[0]
	for k := range between {
		for c, value := range plain[k] {
			between[k][c] = (between[k][c] + value) / 2
		}
	}
	if !p.HasDue && !p.HasReady {
		slices.Reverse(fitted)
	}
	return append(fitted, between, plain)
}

// forOrders returns s with the fitted values of the knobs that only attributes use.
func (s Style) forOrders() Style {
	copy(s[overhead:], orders[overhead:])
	return s
}

var singles = Style{
	even:    {0.535, 0.552, -0.093},
	tilt:    {-0.271, -0.186, -0.127},
	first:   {1.003, 0.274, -0.727},
	last:    {0.857, 0.911, -1.085},
	reserve: {1.088, 1.114, 0.849},
	penalty: {0.247, 0.333, -0.165},
	smooth:  {0.443, -0.041, -0.558},
	pull:    {0.342, 0.117, -0.054},
	gain:    {1.029, 0.242, 0.000},
	tail:    {0.351, 0.438, -0.275},
	rough:   {0.080, 0.232, -0.106},
	jagged:  {0.048, 0.026, 0.164},
	slope:   {0.016, -0.107, 0.043},
}

var batches = Style{
	even:    {0.600, 0.090, -0.196},
	tilt:    {-0.434, 0.106, 0.105},
	first:   {1.138, -0.471, 0.028},
	last:    {0.731, -0.371, -0.170},
	reserve: {-0.015, 0.393, -0.059},
	penalty: {0.112, 0.025, -0.208},
	smooth:  {0.227, 0.412, -0.451},
	pull:    {0.145, -0.196, 0.018},
	gain:    {0.990, 0.271, -0.032},
	tail:    {0.873, 0.033, -0.057},
	rough:   {0.059, 0.135, -0.040},
	jagged:  {0.031, 0.119, 0.023},
	slope:   {0.010, -0.157, -0.050},
}

var orders = Style{
	even:       {0.289, 0.602, -0.475},
	tilt:       {-0.242, 0.259, 0.174},
	first:      {0.866, -0.938, -0.078},
	last:       {0.646, -0.573, -0.397},
	reserve:    {-0.036, 0.290, -0.552},
	penalty:    {0.124, -0.066, -0.149},
	smooth:     {-0.553, 0.207, 0.354},
	pull:       {0.211, -0.752, 0.608},
	gain:       {1.441, -0.922, 0.129},
	tail:       {0.954, 0.628, 0.056},
	rough:      {0.139, 0.305, -0.038},
	jagged:     {0.038, 0.121, 0.015},
	slope:      {-0.009, -0.143, 0.067},
	overhead:   {0.039, -0.341, -0.328},
	blur:       {5.342, -0.761, -1.442},
	bulk:       {0.556, 0.223, 0.328},
	impatience: {0.605, 0.175, 0.397},
	zeal:       {0.314, 0.037, -0.018},
}
