package kernel

import "math"

// Shorts holds a time for each lane. Sums of them stop at the largest value.
type Shorts = [Lanes]uint16

// Rows names rows of a table, each with a value for each factory: the first, and how many rows on the next one is.
type Rows struct {
	Table       []Shorts
	First, Step int
}

// FlowShop times a sequence in each lane. A front is a row that tells when each factory is free.
type FlowShop struct {
	// Blocked holds for the forward and the backward direction, in its own order of the
	// factories, all bits set where a job stays until the next factory is free.
	Blocked [2][]Shorts
	// Least is the least key of each lane since Reset, and At the first index that had it.
	Least, At Shorts
}

// Reset forgets the keys so far.
func (s *FlowShop) Reset() {
	s.At = Shorts{}
	for lane := range s.Least {
		s.Least[lane] = math.MaxUint16
	}
}

// Step adds a job to a front, so many times in turn. So a front after one step can be that before the next.
// Direction 1 takes the factories from the last to the first. Set-ups must be 0 where a factory blocks.
func (s *FlowShop) Step(direction, count int, after, before, setups, times Rows) {
	if count > 0 {
		active.stepFronts(s.Blocked[direction], direction, count, after, before, setups, times)
	}
}

// Insertions are jobs, each with its set-ups, between a forward front and a backward one.
type Insertions struct{ Heads, Before, Times, After, Tails Rows }

// Join sets the keys from one index up to another to the makespans of insertions, plus extras. These may be the keys.
func (s *FlowShop) Join(keys, extras []Shorts, from, to int, in *Insertions) {
	if from < to {
		active.joinFronts(s, keys[from:to], extras[from:to], from, in)
	}
}

// GatherStep is how many values [Gather] may read past those that it needs, and write past its last row.
const GatherStep = 8

// Gather fills a row for each of the starts. Each lane takes its values from the table, from its start plus its offset on.
func Gather(rows []Shorts, factories int, table []uint16, starts []Vector, offsets *Vector) {
	active.gather(rows[:len(starts)*factories+GatherStep], factories, table, starts, offsets)
}

func gatherPlain(rows []Shorts, factories int, table []uint16, starts []Vector, offsets *Vector) {
	for i := range starts {
		for lane, offset := range offsets {
			for f, value := range table[starts[i][lane]+offset:][:factories] {
				rows[i*factories+f][lane] = value
			}
		}
	}
}

func (r Rows) row(i, factories int) []Shorts {
	return r.Table[(r.First+i*r.Step)*factories:][:factories]
}

func addShort(a, b uint16) uint16 { return uint16(min(uint32(a)+uint32(b), math.MaxUint16)) }

func stepFrontsPlain(blocked []Shorts, direction, count int, after, before, setups, times Rows) {
	m := len(blocked)
	for i := range count {
		to, from, setup, own := after.row(i, m), before.row(i, m), setups.row(i, m), times.row(i, m)
		var clock Shorts
		for k, f, onward := 0, direction*(m-1), 1-2*direction; k < m; k, f = k+1, f+onward {
			to[f] = runFactory(&clock, &from[f], &setup[f], &own[f], &from[min(max(f+onward, 0), m-1)], &blocked[k])
		}
	}
}

// runFactory runs a job on a factory, and returns when it leaves.
func runFactory(clock, free, setup, time, next, blocked *Shorts) (left Shorts) {
	for lane := range clock {
		clock[lane] = addShort(max(clock[lane], addShort(free[lane], setup[lane])), time[lane])
		left[lane] = max(clock[lane], next[lane]&blocked[lane])
	}
	return left
}

func joinFrontsPlain(s *FlowShop, keys, extras []Shorts, first int, in *Insertions) {
	blocked := s.Blocked[0]
	m := len(blocked)
	for i := range keys {
		head, before, own, after, tail := in.Heads.row(i, m), in.Before.row(i, m), in.Times.row(i, m), in.After.row(i, m), in.Tails.row(i, m)
		var clock, end Shorts
		for f := range m {
			for lane, left := range runFactory(&clock, &head[f], &before[f], &own[f], &head[min(f+1, m-1)], &blocked[f]) {
				end[lane] = max(end[lane], addShort(addShort(left, after[f][lane]), tail[f][lane]))
			}
		}
		for lane := range end {
			key := addShort(end[lane], extras[i][lane])
			if keys[i][lane] = key; key < s.Least[lane] {
				s.Least[lane], s.At[lane] = key, uint16(first+i)
			}
		}
	}
}
