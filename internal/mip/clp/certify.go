package clp

import (
	"math"

	"github.com/flowbatch/flowbatch/internal/mip"
)

// certify turns any prices for those rows into a lower bound, by weak duality:
// the priced limits, plus each column's reduced cost at the worse of its bounds.
// It then takes off the most that floating point can have added.
func certify(m *mip.Model, rows []int, prices []float64, ceiling float64) float64 {
	reduced := make([]sum, len(m.Columns))
	for c, column := range m.Columns {
		reduced[c].add(column.Cost.Float64())
	}
	var bound sum
	for i, r := range rows {
		price := prices[i]
		switch m.Rows[r].Sense {
		case mip.AtMost:
			price = min(price, 0)
		case mip.AtLeast:
			price = max(price, 0)
		}
		if price == 0 {
			continue
		}
		bound.add(price * float64(m.Rows[r].Limit))
		for c, factor := range m.Terms(r) {
			reduced[c].add(-price * float64(factor))
		}
	}
	for c, column := range m.Columns {
		// No column is negative, so a lower cost gives a lower bound.
		lower, upper := column.Range(ceiling)
		if term := min(reduced[c].least()*lower, reduced[c].least()*upper); term != 0 {
			bound.add(term)
		}
	}
	return bound.least()
}

// sum adds up products and keeps a bound on its rounding error.
type sum struct{ value, doubt float64 }

// add allows for three roundings in the term and one in the addition, twice over.
func (s *sum) add(term float64) {
	const rounding = 0x1p-52
	s.value += term
	s.doubt += rounding * (3*math.Abs(term) + math.Abs(s.value))
}

func (s *sum) least() float64 { return s.value - s.doubt }
