package makespan

import (
	"math"
	"slices"
)

// assignment gives each row of a square matrix a column of its own, at the least cost, by shortest augmenting paths.
type assignment struct {
	size  int
	costs []int64
	// prices holds a price for each column, and rowOf its row. A solve starts from the prices of the one before.
	prices []int64
	rowOf  []int
}

const unassigned = -1

func newAssignment(size int) *assignment {
	return &assignment{size: size, costs: make([]int64, size*size), prices: make([]int64, size), rowOf: make([]int, size)}
}

func (a *assignment) row(i int) []int64 { return a.costs[i*a.size:][:a.size] }

// solve returns the steps that it took. It stops after about so many, with some rows unassigned.
func (a *assignment) solve(limit int) (steps int) {
	for column := range a.rowOf {
		a.rowOf[column] = unassigned
	}
	for row := 0; row < a.size && steps < limit; row++ {
		steps += a.size * a.augment(row)
	}
	return steps
}

// augment assigns one more row, and returns how many columns it visited.
func (a *assignment) augment(first int) int {
	distances, before := slices.Repeat([]int64{math.MaxInt64}, a.size), make([]int, a.size)
	seen, visited := make([]bool, a.size), []int{}
	column, base := unassigned, int64(0)
	for row := first; row != unassigned; {
		from := column
		column = unassigned
		for c, cost := range a.row(row) {
			if seen[c] {
				continue
			}
			if distance := base + cost - a.prices[c]; distance < distances[c] {
				distances[c], before[c] = distance, from
			}
			if column == unassigned || distances[c] < distances[column] {
				column = c
			}
		}
		seen[column], visited = true, append(visited, column)
		if row = a.rowOf[column]; row != unassigned {
			base = distances[column] - a.row(row)[column] + a.prices[column]
		}
	}
	for _, c := range visited {
		a.prices[c] += distances[c] - distances[column]
	}
	for ; before[column] != unassigned; column = before[column] {
		a.rowOf[column] = a.rowOf[before[column]]
	}
	a.rowOf[column] = first
	return len(visited)
}

// bound returns a cost that no assignment is below. That holds for any prices, and it is the least cost after a whole solve.
func (a *assignment) bound() (total int64) {
	for row, price := range a.prices {
		least := int64(math.MaxInt64)
		for c, cost := range a.row(row) {
			least = min(least, cost-a.prices[c])
		}
		total += price + least
	}
	return total
}
