package kernel

import "math"

// Cheapest finds, in each lane, the jobs of least weighted time.
//
// weights holds Lanes values for each factory. jobs holds for each job its
// times and then a constant. A job's key is the constant plus its weighted
// times, cut to a whole number that must fit 32 bits, with the bits of indexMask
// replaced by the job's index. top receives the smallest keys in rising order,
// Lanes values for each rank.
func Cheapest(weights, jobs []float32, indexMask int32, top []int32) {
	active.cheapest(weights, jobs, indexMask, top)
}

// AddRows adds to each Lanes of weights the first Lanes values of a row, times a scale. The rows are stride apart.
func AddRows(weights, rows []float32, stride int, scale float32) {
	active.addRows(weights, rows[:(len(weights)/Lanes-1)*stride+Lanes], stride, scale)
}

func addRowsPlain(weights, rows []float32, stride int, scale float32) {
	for i := range weights {
		weights[i] += float32(rows[i/Lanes*stride+i%Lanes] * scale)
	}
}

func cheapestPlain(weights, jobs []float32, indexMask int32, top []int32) {
	for i := range top {
		top[i] = math.MaxInt32
	}
	factories := len(weights) / Lanes
	for job := int32(0); len(jobs) > 0; job, jobs = job+1, jobs[factories+1:] {
		var sums [Lanes]float32
		for lane := range sums {
			sums[lane] = jobs[factories]
		}
		for f, time := range jobs[:factories] {
			for lane, weight := range (*[Lanes]float32)(weights[f*Lanes:]) {
				sums[lane] += float32(weight * time)
			}
		}
		for lane, sum := range sums {
			key := int32(sum)&^indexMask | job
			for at := lane; at < len(top); at += Lanes {
				top[at], key = min(top[at], key), max(top[at], key)
			}
		}
	}
}
