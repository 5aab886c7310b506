package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// magnitudes run from small whole numbers, across the point where float32
// stops being exact, to the largest time of a valid instance.
var magnitudes = []float64{3, 100, 1 << 22, 1<<24 + 2, 1 << 31, 1e17}

type draw struct {
	*rand.Rand
	top float64
}

func (d draw) floats(count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = float32(math.Floor(d.Float64() * d.top))
	}
	return values
}

func (d draw) fractions(count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = d.Float32()
	}
	return values
}

// eachSet runs a comparison on many seeds for each vector set that the processor has.
func eachSet(t *testing.T, agrees func(Set, draw) bool) {
	t.Helper()
	if len(available()) == 1 {
		t.Skip("this processor has no vector kernels")
	}
	for _, set := range available()[1:] {
		for seed := range uint64(600) {
			if !agrees(set, draw{rand.New(rand.NewPCG(seed, 0)), magnitudes[int(seed)%len(magnitudes)]}) {
				t.Fatalf("%s differs from plain Go on seed %d", set, seed)
			}
		}
	}
}

func TestCheapestAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		factories, n, ranks := 1+d.IntN(22), 1+d.IntN(60), 1+d.IntN(6)
		d.top = min(d.top, float64(math.MaxInt32/(factories+2)))
		weights, jobs := d.fractions(factories*Lanes), d.floats(n*(factories+1))
		jobs[factories] = -jobs[factories]
		want := slices.Repeat([]int32{math.MaxInt32}, ranks*Lanes)
		got := slices.Clone(want)
		Plain.cheapest(weights, jobs, 63, want)
		set.cheapest(weights, jobs, 63, got)
		return slices.Equal(got, want)
	})
}

func TestCheapestRanksJobs(t *testing.T) {
	top := make([]int32, 2*Lanes)
	Cheapest(slices.Repeat([]float32{4}, Lanes), []float32{9, 0, 5, -40, 7, 0}, 3, top)
	if first, second := top[0], top[Lanes]; first != -20|1 || second != 28|2 {
		t.Fatalf("keys %d and %d, want job 1 at -20 and job 2 at 28", first, second)
	}
}

func TestChildrenAgreeWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		l := &Level{Factories: 1 + d.IntN(22), Slots: Lanes * (1 + d.IntN(12))}
		nodes := 1 + d.IntN(9)
		l.Fronts, l.Values = d.floats(nodes*Pad(l.Factories, FrontStep)), d.floats(nodes)
		l.Times, l.Guide = d.floats((l.Factories+1)*l.Slots), d.fractions(3*l.Factories)
		for f := range l.Factories {
			l.Guide[3*f+1] *= float32(d.top)
			l.Guide[3*f+2] /= float32(d.top)
		}
		l.Open = make([]uint64, nodes*l.words())
		for range d.IntN(nodes * l.Slots) {
			slot := d.IntN(l.Slots)
			l.Open[d.IntN(nodes)*l.words()+slot/64] |= 1 << (slot % 64)
		}
		threshold := l.key(l.Fronts[:l.Factories], 0) + l.Values[0]
		size, step := l.Slots+Lanes+3+d.IntN(200), 1+d.IntN(2)
		wantKeys, wantIDs, keys, ids := make([]float32, size), make([]uint32, size), make([]float32, size), make([]uint32, size)
		wantNext, want := Plain.children(l, 0, step, threshold, wantKeys, wantIDs, 3)
		next, got := set.children(l, 0, step, threshold, keys, ids, 3)
		return next == wantNext && got == want && slices.Equal(keys[:got], wantKeys[:got]) && slices.Equal(ids[:got], wantIDs[:got])
	})
}

func TestExtendAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		const nodes, slots = 5, 1 << SlotBits
		stride, ids := FrontStep*(1+d.IntN(4)), make([]uint32, d.IntN(20))
		for i := range ids {
			ids[i] = d.Uint32N(nodes * slots)
		}
		fronts, before, after := d.floats(nodes*stride), d.floats(slots*stride), d.floats(slots*stride)
		want, got := make([]float32, len(ids)*stride), make([]float32, len(ids)*stride)
		Plain.extend(want, fronts, before, after, ids, stride)
		set.extend(got, fronts, before, after, ids, stride)
		return slices.Equal(got, want)
	})
}

func TestScreenAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		factories, rows := 1+d.IntN(22), 1+d.IntN(20)
		width := factories + 2
		m := &Moves{
			Front: d.floats(factories), Origin: d.floats(1)[0], Setups: d.floats(factories), Tail: d.fractions(factories),
			Rows: d.floats(rows * width), Between: d.floats(rows * width), Anchor: d.IntN(rows),
			AtAnchor: LaneRow{Common: d.floats(width), Own: d.floats(width * 20), Stride: 20},
			AtTarget: LaneRow{Common: d.floats(width), Own: d.floats(Lanes)},
		}
		for lane := range m.Targets {
			m.Targets[lane] = float32(d.IntN(rows + 2))
		}
		m.Screen()
		Plain.screen(m)
		want := m.Costs
		m.Costs = [Lanes]float32{}
		set.screen(m)
		return m.Costs == want
	})
}

func (d draw) wholes(count int, top int32) []int32 {
	values := make([]int32, count)
	for i := range values {
		values[i] = d.Int32N(top)
	}
	return values
}

// outlook draws values as large as leave every bound within 31 bits, or smaller.
func (d draw) outlook() *Outlook {
	factories, jobs, blends := 1+d.IntN(22), 1+d.IntN(32), d.IntN(9)
	top := int32(min(d.top, float64(math.MaxInt32/(BlendSize*(factories+2)*jobs))))
	o := &Outlook{Fronts: d.wholes(factories*Lanes, top), Jobs: d.wholes(jobs*(2*factories+blends), top), Left: int32(jobs - 1)}
	o.Costs = [Lanes]int32(d.wholes(Lanes, top))
	for _, f := range d.wholes(blends*BlendSize, int32(factories)) {
		o.Blends = append(o.Blends, f*Lanes)
	}
	// One lane stands a unit below the overflow.
	if d.top >= 1<<31 {
		var highest int64
		for job := range jobs {
			bound, _ := boundAndStarts(o, 0, job)
			highest = max(highest, bound)
		}
		o.Costs[0] += int32((math.MaxInt32 - highest) / BlendSize)
	}
	bound, _ := boundAndStarts(o, d.IntN(2), d.IntN(jobs))
	o.Limit = []int32{int32(bound), int32(bound), int32(bound) - 1, int32(bound) - 1, 0, math.MaxInt32}[d.IntN(6)]
	return o
}

// boundAndStarts follows the comment on Outlook, in 64 bits.
func boundAndStarts(o *Outlook, lane, job int) (bound int64, starts []int64) {
	factories, blends := len(o.Fronts)/Lanes, len(o.Blends)/BlendSize
	row := o.Jobs[job*(2*factories+blends):]
	var clock int64
	var finishes, terms []int64
	for f := range factories {
		clock = max(clock, int64(o.Fronts[f*Lanes+lane]))
		starts = append(starts, clock)
		clock += int64(row[f])
		finishes, terms = append(finishes, clock), append(terms, BlendSize*clock+int64(row[factories+f]))
	}
	for k := range blends {
		term := int64(row[2*factories+k])
		for _, at := range o.Blends[k*BlendSize:][:BlendSize] {
			term += finishes[at/Lanes]
		}
		terms = append(terms, term)
	}
	return BlendSize*(int64(o.Costs[lane])+clock) + int64(o.Left)*slices.Max(terms), starts
}

func TestLookMeetsItsDefinition(t *testing.T) {
	lower := func(least *int32, value int64) {
		if *least < 0 || value < int64(*least) {
			*least = int32(value)
		}
	}
	for seed := range uint64(600) {
		o := draw{rand.New(rand.NewPCG(seed, 0)), magnitudes[int(seed)%len(magnitudes)]}.outlook()
		var viable [Lanes]int32
		least, starts := [Lanes]int32(slices.Repeat([]int32{-1}, Lanes)), slices.Repeat([]int32{-1}, len(o.Fronts))
		for lane := range Lanes {
			for job := range int(o.Left) + 1 {
				if bound, own := boundAndStarts(o, lane, job); bound <= int64(o.Limit) {
					viable[lane] |= 1 << job
					lower(&least[lane], bound)
					for f, start := range own {
						lower(&starts[f*Lanes+lane], start)
					}
				}
			}
		}
		check := func(name string) {
			if o.Viable != viable || o.Least != least || !slices.Equal(o.Starts, starts) {
				t.Fatalf("%s, seed %d: got %v, %v, %v, want %v, %v, %v", name, seed, o.Viable, o.Least, o.Starts, viable, least, starts)
			}
			o.Viable, o.Least = o.Costs, o.Costs
			copy(o.Starts, o.Fronts)
		}
		o.Look()
		check("Look")
		for _, set := range available() {
			set.look(o)
			check(string(set))
		}
	}
}

func TestCoveredMeetsItsDefinition(t *testing.T) {
	answers := map[bool]int{}
	for seed := range uint64(3000) {
		d := draw{Rand: rand.New(rand.NewPCG(seed, 0))}
		coordinates, count := 1+d.IntN(22), Lanes*d.IntN(4)
		edges := []int32{0, 1, 1 << 30, math.MaxInt32 - 1, math.MaxInt32}
		point, blocks, want := make([]int32, coordinates), make([]int32, coordinates*count), false
		for c := range point {
			point[c] = edges[d.IntN(len(edges))]
		}
		for i := range count {
			// Nearly every stored point misses in one coordinate, often by one unit.
			miss, covers := d.IntN(coordinates), true
			for c, value := range point {
				stored := []int32{value, value, value / 2, 0}[d.IntN(4)]
				if c == miss && value < math.MaxInt32 && d.IntN(60) > 0 {
					stored = []int32{value + 1, math.MaxInt32}[d.IntN(2)]
				}
				blocks[(i/Lanes*coordinates+c)*Lanes+i%Lanes], covers = stored, covers && stored <= value
			}
			want = want || covers
		}
		answers[want]++
		for _, set := range available() {
			if set.covered(blocks, point) != want || Covered(blocks, point) != want {
				t.Fatalf("%s, seed %d: want %v", set, seed, want)
			}
		}
	}
	if answers[true] < 500 || answers[false] < 500 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
}
