package stats

import (
	"math"
	"testing"

	"github.com/flowbatch/flowbatch/internal/testkit"
)

// Package study also holds these analyses against the tables that the paper prints.

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func TestOneWayWithUnequalGroups(t *testing.T) {
	table := testkit.Must(OneWay([][]float64{{1, 3}, {3, 5, 7}, {7, 9}}))
	effect := table.Effects[0]
	if effect.Variation != (Variation{2, 36}) || table.Error != (Variation{4, 12}) || !near(table.Total.SS, 48) || table.Total.DF != 6 {
		t.Errorf("the sums of squares are %+v", table)
	}
	// With 2 and 4 degrees of freedom, the tail beyond F is (1 + F/2)^-2.
	if !near(effect.F, 6) || !near(effect.P, 1.0/16) || !near(effect.Critical, 2*(math.Sqrt(20)-1)) {
		t.Errorf("the test is %+v", effect)
	}
}

func TestTwoWayRecoversItsEffects(t *testing.T) {
	first, second, interaction := []float64{-2, 2}, []float64{-3, 0, 3}, [][]float64{{1, -1, 0}, {-1, 1, 0}}
	cells := make([][][]float64, len(first))
	for a := range first {
		for b := range second {
			mean := 10 + first[a] + second[b] + interaction[a][b]
			cells[a] = append(cells[a], []float64{mean - 1, mean + 1})
		}
	}
	table := testkit.Must(TwoWay(cells))
	for i, want := range []Effect{{Variation: Variation{1, 48}, F: 24}, {Variation: Variation{2, 72}, F: 18}, {Variation: Variation{2, 8}, F: 2}} {
		if got := table.Effects[i]; got.DF != want.DF || !near(got.SS, want.SS) || !near(got.F, want.F) {
			t.Errorf("effect %d is %+v, want %+v", i, got, want)
		}
	}
}

func TestDataThatCannotBeTested(t *testing.T) {
	for name, groups := range map[string][][]float64{
		"one group": {{1, 2}}, "empty group": {{1, 2}, {}}, "single values": {{1}, {2}},
		"no spread": {{0.1, 0.1, 0.1}, {0.7, 0.7, 0.7}}, "not a number": {{1, math.NaN()}, {1, 2}},
	} {
		if table, err := OneWay(groups); err == nil {
			t.Errorf("%s gives %+v", name, table)
		}
	}
	for name, cells := range map[string][][][]float64{
		"one column": {{{1, 2}}, {{3, 4}}}, "ragged": {{{1, 2}, {3, 4}}, {{1, 2}}}, "empty row": {{{1, 2}, {3, 4}}, {}},
		"unbalanced": {{{1, 2}, {3, 4}}, {{1, 2}, {3}}}, "empty": {{{}, {}}, {{}, {}}}, "single values": {{{1}, {2}}, {{3}, {5}}},
	} {
		if table, err := TwoWay(cells); err == nil {
			t.Errorf("%s gives %+v", name, table)
		}
	}
}
