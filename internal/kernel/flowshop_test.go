package kernel

import (
	"slices"
	"testing"
)

func (d draw) shorts(count, top int) []Shorts {
	values := make([]Shorts, count)
	for i := range values {
		for lane := range Lanes {
			values[i][lane] = uint16(d.IntN(top))
		}
	}
	return values
}

// flowShop returns a shop with some blocking, a count of rows, and a source of that many rows. Some of their sums overflow.
func (d draw) flowShop() (shop *FlowShop, count int, rows func() Rows) {
	m, count, top := 1+d.IntN(22), 1+d.IntN(9), []int{3, 500, 9000}[d.IntN(3)]
	shop = &FlowShop{Least: d.shorts(1, 1<<16)[0]}
	for direction := range shop.Blocked {
		shop.Blocked[direction] = append(d.shorts(m-1, 1<<16), Shorts{})
	}
	return shop, count, func() Rows { return Rows{d.shorts(2*count*m, top), count, d.IntN(3) - 1} }
}

func TestStepFrontsAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		shop, count, rows := d.flowShop()
		want, before, setups, times, direction := rows(), rows(), rows(), rows(), d.IntN(2)
		got := Rows{slices.Clone(want.Table), want.First, want.Step}
		Plain.stepFronts(shop.Blocked[direction], direction, count, want, before, setups, times)
		set.stepFronts(shop.Blocked[direction], direction, count, got, before, setups, times)
		return slices.Equal(got.Table, want.Table)
	})
}

func TestJoinFrontsAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		shop, count, rows := d.flowShop()
		other, in, first := *shop, &Insertions{rows(), rows(), rows(), rows(), rows()}, d.IntN(300)
		want := d.shorts(count, 3)
		got := slices.Clone(want)
		Plain.joinFronts(shop, want, want, first, in)
		set.joinFronts(&other, got, got, first, in)
		return slices.Equal(got, want) && other.Least == shop.Least && other.At == shop.At
	})
}

func TestGatherAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		const reach = 40
		factories, vectors := 1+d.IntN(22), make([]Vector, 2+d.IntN(6))
		table := make([]uint16, 2*reach+factories+GatherStep)
		for i := range table {
			table[i] = uint16(d.Uint32())
		}
		for i := range len(vectors) * Lanes {
			vectors[i/Lanes][i%Lanes] = d.Int32N(reach)
		}
		size := (len(vectors) - 1) * factories
		want, got := make([]Shorts, size+GatherStep), make([]Shorts, size+GatherStep)
		Plain.gather(want, factories, table, vectors[1:], &vectors[0])
		set.gather(got, factories, table, vectors[1:], &vectors[0])
		return slices.Equal(got[:size], want[:size])
	})
}
