package beam

import (
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
)

// arcs holds the batch sizes that a pass may use.
type arcs struct {
	// sizes lists those that may start at each place. Each leads on to the end.
	sizes [][]int
	// usual is the size of the model plan's batch at each place.
	usual []float32
}

func (a *arcs) lay(p *problem.Problem, pass Pass) {
	if a.sizes == nil {
		a.sizes, a.usual = make([][]int, p.N), make([]float32, p.N)
	}
	end, most := p.N, min(p.MaxBatch, MaxBatch)
	for _, jobs := range slices.Backward(pass.Like) {
		first := end - len(jobs)
		for place := end - 1; place >= first; place-- {
			a.usual[place], a.sizes[place] = float32(len(jobs)), a.sizes[place][:0]
			for size := max(1, len(jobs)-1); size <= min(len(jobs)+1, most, p.N-place); size++ {
				if place+size == p.N || len(a.sizes[place+size]) > 0 {
					a.sizes[place] = append(a.sizes[place], size)
				}
			}
		}
		end = first
	}
}
