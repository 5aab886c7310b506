package beam

import "github.com/flowbatch/flowbatch/internal/kernel"

// block keeps each child's job at a factory until the next one is free of the job before.
// Fronts count from the first factory's time, so the wait there moves all of them.
func (b *Beam) block(parents, children *layer, ids []uint32, position int) {
	stride, factories, left := b.stride, b.p.F, float32(b.p.N-position)
	for i, id := range ids {
		parent, slot := split(id)
		passed := b.slots.times[slot]
		if children.clocks != nil {
			passed = float32(children.clocks[i] - parents.clocks[parent])
		}
		next, front := parents.fronts[parent*stride+1:][:factories-1], children.fronts[i*stride:][:factories]
		wait := kernel.Larger(0, next[0]-passed)
		for f, free := range next {
			front[f] = kernel.Larger(front[f], free-passed) - wait
		}
		if front[factories-1] -= wait; children.clocks != nil {
			children.clocks[i] += float64(wait)
		} else {
			children.values[i] += float32(left * wait)
		}
	}
}

// These parameters are fitted to blocking, for flow time and for tardiness.
var blocked = Parameters{
	even:    {0.607, 0.558, -0.229},
	tilt:    {-0.019, -0.301, 0.429},
	first:   {0.231, 0.171, -0.370},
	last:    {0.803, -0.047, -0.206},
	reserve: {1.694, 0.093, -0.841},
	penalty: {-0.006, 0.186, 0.033},
	smooth:  {1.519, 0.495, -0.031},
	pull:    {0.029, 0.017, 0.293},
	gain:    {1.445, -0.176, -0.205},
	tail:    {-0.516, 0.104, 0.001},
	rough:   {0.148, 0.120, 0.046},
	jagged:  {0.143, 0.329, 0.315},
	slope:   {-0.005, -0.132, 0.218},
}

var blockedTardy = Parameters{
	even:     {1.013, -0.053, 0.106},
	tilt:     {-0.090, -0.577, 0.380},
	first:    {0.694, -0.060, -0.134},
	last:     {0.899, -0.107, -0.037},
	reserve:  {1.020, -0.250, -0.170},
	penalty:  {0.007, 0.115, 0.088},
	smooth:   {0.104, -0.560, 0.776},
	pull:     {0.214, -0.317, -0.078},
	gain:     {1.563, -0.281, -0.182},
	tail:     {0.238, 0.044, 0.860},
	rough:    {0.172, 0.151, 0.183},
	jagged:   {0.088, 0.153, -0.262},
	slope:    {-0.059, -0.072, 0.127},
	overhead: {0.492, -0.016, 0.315},
	blur:     {7.373, 2.273, 0.189},
	bulk:     {0.556, 0.000, 0.000},
	waitCost: {0.600, 0.000, 0.000},
	damping:  {0.242, 0.084, -0.131},
	pace:     {0.984, 0.012, -0.008},
}
