package kernel

// MarkBits is the number of batches that a label's mark can tell apart.
const MarkBits = 31

// Labels holds prefixes of plans by column, so that Lanes of them make a vector.
// The kernels on labels work in whole numbers and are exact; the caller sees to
// it that no value or sum is negative or exceeds 31 bits.
type Labels struct {
	// Rows holds, Stride apart, a row of Count values for each factory's finish,
	// then one of costs and one of tags. Kernels may touch Lanes values past a row.
	Rows          []int32
	Count, Stride int
}

// Row returns a factory's row, or one of those after the last factory's.
func (l *Labels) Row(row int) []int32 { return l.Rows[row*l.Stride:][:l.Count] }

// Step is a batch as labels see it: it costs Fixed + Rate x its last finish.
type Step struct {
	Times       []int32
	Rate, Fixed int32
}

// Follow appends to l, extended by a step, each label of from whose mark has the bit,
// one of the low MarkBits. The stride of l must exceed its new count by Lanes.
func (l *Labels) Follow(from *Labels, marks []int32, bit int32, step Step) {
	l.Count = active.follow(l, from, marks, bit, step)
}

func followPlain(l, from *Labels, marks []int32, bit int32, step Step) int {
	count, costs := l.Count, len(step.Times)
	for label, mark := range marks[:from.Count] {
		if mark&bit == 0 {
			continue
		}
		source, target, clock := from.Rows[label:], l.Rows[count:], int32(0)
		for f, time := range step.Times {
			clock = max(clock, source[f*from.Stride]) + time
			target[f*l.Stride] = clock
		}
		target[costs*l.Stride] = source[costs*from.Stride] + step.Fixed + step.Rate*clock
		target[(costs+1)*l.Stride] = source[(costs+1)*from.Stride]
		count++
	}
	return count
}

// Outlook looks one batch ahead from labels. With t[f] the batch's finish at
// factory f, its bound is the label's cost + Rate x t[last] + the largest over
// the Lanes cuts of
//
//	the batch's constant for the cut + the sum of weight x t[f] over the cut's terms.
type Outlook struct {
	Factories int
	// Batches holds for each of at most MarkBits batches its times, then its constants.
	Batches []int32
	// Cuts holds for each cut its number of terms, at least 1, then for each of
	// them a factory times Lanes, and a weight.
	Cuts        []int32
	Rate, Limit int32

	finishes []int32
}

// Look sets in each label's mark a bit for each batch whose bound is at most
// Limit. To those batches' starts at each factory, and then their bounds, it
// lowers the rows of least, which have the labels' stride. There -1 is highest.
func (o *Outlook) Look(l *Labels, marks, least []int32) {
	if len(o.finishes) != o.Factories*Lanes {
		o.finishes = make([]int32, o.Factories*Lanes)
	}
	active.look(o, l, marks, least)
}

func lookPlain(o *Outlook, l *Labels, marks, least []int32) {
	lower := func(at int, value int32) { least[at] = int32(min(uint32(least[at]), uint32(value))) }
	for label := range l.Count {
		marks[label] = 0
		for bit, batch := int32(1), o.Batches; len(batch) > 0; bit, batch = bit<<1, batch[o.Factories+Lanes:] {
			times, clock := batch[:o.Factories], int32(0)
			for f, time := range times {
				clock = max(clock, l.Rows[f*l.Stride+label]) + time
				o.finishes[f*Lanes] = clock
			}
			own := l.Rows[o.Factories*l.Stride+label] + o.Rate*clock
			if rest := o.highest(batch[o.Factories:][:Lanes], o.Limit-own); rest <= o.Limit-own {
				marks[label] |= bit
				for f, time := range times {
					lower(f*l.Stride+label, o.finishes[f*Lanes]-time)
				}
				lower(o.Factories*l.Stride+label, own+rest)
			}
		}
	}
}

// highest returns the largest cut, or the first that exceeds room.
func (o *Outlook) highest(constants []int32, room int32) int32 {
	highest, cuts := int32(0), o.Cuts
	for _, sum := range constants {
		end := 1 + 2*int(cuts[0])
		for at := 1; at < end; at += 2 {
			sum += o.finishes[cuts[at]] * cuts[at+1]
		}
		if highest, cuts = max(highest, sum), cuts[end:]; highest > room {
			break
		}
	}
	return highest
}
