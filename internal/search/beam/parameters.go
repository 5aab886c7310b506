package beam

import (
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
)

// The indexes of [Parameters].
const (
	// even mixes the bound's shares of the factories with equal ones. The bound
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
	// waitCost scales the cost of a position for which a job is not ready, and
	// damping is the part of the way that a job moves towards its best position.
	waitCost
	damping
	// pace is the share of the model plan's time that the later jobs are expected to take, or 0 to go by their lengths.
	pace
	paramCount
)

// Parameters make one guide differ from another. Each has a value at 10
// factories and 100 jobs left, and a trend with each of the two.
type Parameters [paramCount][3]float32

// at returns their values. Ratios stand in for logarithms, which differ between processors.
func (s *Parameters) at(factories, left int) (values [paramCount]float32) {
	x, y := float32(factories-10)/float32(factories+10), float32(left-100)/float32(left+100)
	for k, param := range s {
		values[k] = param[0] + float32(param[1]*x) + float32(param[2]*y)
	}
	values[even], values[penalty] = min(max(values[even], 0), 1), max(values[penalty], 0)
	values[blur], values[waitCost] = max(values[blur], 0.05), max(values[waitCost], 0.05)
	return values
}

// Perturbed returns parameters near s. At a strength of 1 they are a little worse on
// average, and on a given instance often better.
func (s Parameters) Perturbed(rng *rand.Rand, strength float32) Parameters {
	for k := range s {
		if k != pace || s[k][0] > 0 {
			s[k][0] += float32(float32(strength*tolerance[k]) * (rng.Float32() - rng.Float32()))
		}
	}
	return s
}

// tolerance is how far each parameter can move before plans get clearly worse.
var tolerance = [paramCount]float32{
	even: .25, tilt: .3, first: .3, last: .3, reserve: .3, penalty: .1, smooth: .4,
	pull: .2, gain: .2, tail: .3, rough: .1, jagged: .1, slope: .05,
	overhead: .2, blur: 1.5, bulk: .3, waitCost: .3, damping: .1, pace: .03,
}

// Beyond manyJobs, and jobsPerFactory more for each factory, waiting between the factories is
// a small part of the cost. The bound is then close, and a better guide than the fitted constants.
const manyJobs, jobsPerFactory = 200, 50

// Presets returns the parameters to try, the most promising first. Some were fitted, by an evolution
// strategy, to generated instances with uniform times. The others trust the bound more,
// as suits very many jobs, and factories or jobs that differ much in their times.
func Presets(p *problem.Problem) []Parameters {
	plain := Parameters{even: {0.1}, first: {1}, last: {1}, gain: {1}, tail: {1}}.withAttributes()
	fitted := []Parameters{singles.withAttributes()}
	if p.MaxBatch > 1 {
		fitted = []Parameters{batches.withAttributes()}
	}
	if p.MaxBatch > 1 && !p.Base() {
		fitted = []Parameters{attributed, fitted[0]}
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
	presets := append(slices.Clone(fitted), between, plain)
	if p.N > manyJobs+jobsPerFactory*p.F && !p.HasDue && !p.HasReady {
		slices.Reverse(presets)
	}
	switch {
	case p.Blocking() != nil && p.HasDue && slices.Max(p.Holding) == 0:
		return []Parameters{blockedTardy, blocked.withAttributes()}
	case p.Blocking() != nil && p.HasDue:
		return []Parameters{blocked.withAttributes(), blockedTardy}
	case p.Blocking() != nil:
		return []Parameters{blocked.withAttributes()}
	case p.HasDue && slices.Max(p.Holding) == 0:
		return append([]Parameters{tardy}, presets...)
	case p.HasDue && p.MaxBatch == 1:
		return append(presets, tardy)
	}
	return presets
}

// withAttributes returns s with the fitted values of the parameters that only attributes use.
func (s Parameters) withAttributes() Parameters {
	copy(s[overhead:], attributed[overhead:])
	return s
}

// The fitted parameters are for the base problem without and with batches, for all attributes, and for tardiness alone.
var singles = Parameters{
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

var batches = Parameters{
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

var attributed = Parameters{
	even:     {0.289, 0.602, -0.475},
	tilt:     {-0.242, 0.259, 0.174},
	first:    {0.866, -0.938, -0.078},
	last:     {0.646, -0.573, -0.397},
	reserve:  {-0.036, 0.290, -0.552},
	penalty:  {0.124, -0.066, -0.149},
	smooth:   {-0.553, 0.207, 0.354},
	pull:     {0.211, -0.752, 0.608},
	gain:     {1.441, -0.922, 0.129},
	tail:     {0.954, 0.628, 0.056},
	rough:    {0.139, 0.305, -0.038},
	jagged:   {0.038, 0.121, 0.015},
	slope:    {-0.009, -0.143, 0.067},
	overhead: {0.039, -0.341, -0.328},
	blur:     {5.342, -0.761, -1.442},
	bulk:     {0.556, 0.223, 0.328},
	waitCost: {0.605, 0.175, 0.397},
	damping:  {0.314, 0.037, -0.018},
}

var tardy = Parameters{
	even:     {0.775, 1.624, 0.388},
	tilt:     {-0.184, -0.345, -1.346},
	first:    {0.964, 0.115, -0.568},
	last:     {0.608, 1.421, -0.996},
	reserve:  {1.856, 0.767, 0.120},
	penalty:  {0.387, 0.300, -0.009},
	smooth:   {0.567, 0.608, 0.163},
	pull:     {0.596, -0.307, -0.548},
	gain:     {1.604, 0.079, -0.590},
	tail:     {-0.651, 1.060, -0.109},
	rough:    {0.276, 0.277, -0.388},
	jagged:   {0.090, 0.426, 0.155},
	slope:    {-0.044, -0.047, -0.099},
	overhead: {0.176, -0.718, -0.834},
	blur:     {11.188, -2.804, -10.854},
	bulk:     {0.556, 0.223, 0.328},
	waitCost: {0.605, 0.175, 0.397},
	damping:  {0.074, -0.019, 0.044},
	pace:     {1.006, -0.092, -0.019},
}
