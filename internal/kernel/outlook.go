package kernel

import "math"

// BlendSize is the number of factories, repeats allowed, whose mean makes a blend.
const BlendSize = 4

// Outlook looks one job ahead from Lanes prefixes over the same jobs. It works in
// whole numbers and is exact; the caller sees to it that they fit 31 bits.
//
// With t[f] the next job's finish at factory f, the bound for that job is
// BlendSize x (cost + t[last]) + Left x the largest of
//
//	BlendSize x t[f] + the job's constant for f, and
//	the sum of t[f] over a blend + the job's constant for the blend.
type Outlook struct {
	// Fronts holds Lanes values for each factory, and Costs each prefix's cost.
	Fronts []int32
	Costs  [Lanes]int32
	// Jobs holds for each of at most 32 jobs its times, its constants for the
	// factories, and its constants for the blends.
	Jobs []int32
	// Blends holds BlendSize factories for each blend, times Lanes.
	Blends      []int32
	Left, Limit int32

	// Viable receives a bit for each job whose bound is at most Limit. Least and
	// Starts receive the least bound and starts of those jobs, or -1 if there are none.
	Viable, Least [Lanes]int32
	Starts        []int32

	finishes []int32
}

// Look fills in the results.
func (o *Outlook) Look() {
	if len(o.finishes) != len(o.Fronts) {
		o.finishes, o.Starts = make([]int32, len(o.Fronts)), make([]int32, len(o.Fronts))
	}
	active.look(o)
}

func lookPlain(o *Outlook) {
	factories, blends := len(o.Fronts)/Lanes, len(o.Blends)/BlendSize
	// As an unsigned number, -1 is above every value.
	lower := func(a, b int32) int32 { return int32(min(uint32(a), uint32(b))) }
	for lane := range Lanes {
		o.Viable[lane], o.Least[lane] = 0, -1
		for f := range factories {
			o.Starts[f*Lanes+lane] = -1
		}
		for bit, job := int32(1), o.Jobs; len(job) > 0; bit, job = bit<<1, job[2*factories+blends:] {
			clock, worst := int32(0), int32(math.MinInt32)
			for f, time := range job[:factories] {
				clock = max(clock, o.Fronts[f*Lanes+lane]) + time
				o.finishes[f*Lanes] = clock
				worst = max(worst, BlendSize*clock+job[factories+f])
			}
			own := BlendSize * (o.Costs[lane] + clock)
			for k := 0; k < blends && own+o.Left*worst <= o.Limit; k++ {
				blend := o.Blends[BlendSize*k:][:BlendSize]
				worst = max(worst, job[2*factories+k]+o.finishes[blend[0]]+o.finishes[blend[1]]+o.finishes[blend[2]]+o.finishes[blend[3]])
			}
			if bound := own + o.Left*worst; bound <= o.Limit {
				o.Viable[lane] |= bit
				o.Least[lane] = lower(o.Least[lane], bound)
				for f, time := range job[:factories] {
					o.Starts[f*Lanes+lane] = lower(o.Starts[f*Lanes+lane], o.finishes[f*Lanes]-time)
				}
			}
		}
	}
}

// Covered reports whether some stored point is at most point in every
// coordinate. The points are stored in blocks, Lanes values for each coordinate.
// No value is negative.
func Covered(blocks, point []int32) bool { return active.covered(blocks, point) }

func coveredPlain(blocks, point []int32) bool {
	for ; len(blocks) > 0; blocks = blocks[len(point)*Lanes:] {
		for lane := range Lanes {
			c := len(point) - 1
			for c >= 0 && blocks[c*Lanes+lane] <= point[c] {
				c--
			}
			if c < 0 {
				return true
			}
		}
	}
	return false
}
