package main

import (
	"cmp"
	"context"
	"time"
)

func (b *bench) reach(ctx context.Context) error {
	shapes := orElse(b.shapes, append(grid([]int{30}, []int{5}), grid([]int{50}, []int{3})...)...)
	limit := cmp.Or(b.limit, 10*time.Minute)
	rows, err := measure(ctx, b, generated(shapes, orElse(b.seeds, 1)), 1, func(in instance) (result, error) {
		return b.solve(ctx, in, b.timed(limit))
	})
	if err != nil {
		return err
	}
	printTitle("reach", "%d threads, at most %v.", b.threads, limit)
	printTable(rows, []column[result]{
		mean("Cost", "%.0f", func(r row[result]) float64 { return r.got.cost }),
		text("Outcome", func(r row[result]) string { return outcome(r.got) }),
		text("Peak MB", func(r row[result]) string { return r.got.megabytes() }),
	}, byName)
	return nil
}
