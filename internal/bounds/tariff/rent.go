package tariff

import "slices"

// rent is what a factory costs for each unit of time. It is never negative, runs
// straight between knots, keeps its first rate before them, and is 0 after them.
type rent struct {
	knots, rates []float64
	// sums holds the rent from the first knot to each one.
	sums []float64
}

// newRent takes a rate for each knot but the last.
func newRent(knots, rates []float64) rent {
	r := rent{knots: knots, rates: append(slices.Clone(rates), 0), sums: make([]float64, len(knots))}
	for k := range rates {
		r.sums[k+1] = r.sums[k] + float64((r.rates[k]+r.rates[k+1])/2*(knots[k+1]-knots[k]))
	}
	return r
}

// span returns the last knot that is not after a time, or -1.
func span(knots []float64, t float64) int {
	k, found := slices.BinarySearch(knots, t)
	if found {
		return k
	}
	return k - 1
}

// slope returns how the rate changes after a knot.
func (r *rent) slope(k int) float64 {
	if k < 0 || k >= len(r.knots)-1 {
		return 0
	}
	return (r.rates[k+1] - r.rates[k]) / (r.knots[k+1] - r.knots[k])
}

// until returns the rent from the first knot to a time.
func (r *rent) until(t float64) float64 {
	k := span(r.knots, t)
	slope := r.slope(k)
	k = max(k, 0)
	past := t - r.knots[k]
	return r.sums[k] + float64(past*(r.rates[k]+float64(slope*past/2)))
}

func (r *rent) after(t float64) float64 { return r.sums[len(r.sums)-1] - r.until(t) }

// spread adds to entries what each knot's rate counts for in the rent of an
// interval. The knots have the rows from first on.
func spread(entries []entry, knots []float64, first int, from, to float64) []entry {
	var carried float64
	k := max(0, span(knots, from))
	for ; k < len(knots)-1 && knots[k] < to; k++ {
		low, high := max(from, knots[k]), min(to, knots[k+1])
		later := float64((high - low) * ((low+high)/2 - knots[k]) / (knots[k+1] - knots[k]))
		entries = append(entries, entry{first + k, carried + (high - low) - later})
		carried = later
	}
	if k < len(knots)-1 {
		entries = append(entries, entry{first + k, carried})
	}
	return entries
}
