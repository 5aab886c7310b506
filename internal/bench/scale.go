package main

import (
	"cmp"
	"context"
	"time"
)

func (b *bench) scale(ctx context.Context) error {
	shapes := orElse(b.shapes, shape{"trucks", 500, 10}, shape{"trucks", 5000, 10}, shape{"trucks", 20000, 200})
	limit := cmp.Or(b.limit, 10*time.Second)
	rows, err := measure(ctx, b, generated(shapes, orElse(b.seeds, 1)), 1, func(in instance) (d duel, err error) {
		if d.ours, err = b.solve(ctx, in, b.timed(limit)); err == nil {
			d.other, err = b.solve(ctx, in, solveFlags(b.method, b.threads, "--work", "1"))
		}
		return d, err
	})
	if err != nil {
		return err
	}
	printTitle("scale", "%d threads, %v. Seconds include reading and writing; the first plan is that of `--work 1`.", b.threads, limit)
	printTable(rows, []column[duel]{
		mean("Seconds to first plan", "%.2f", func(r row[duel]) float64 { return r.got.other.seconds }),
		mean("First plan above last", "%.2f%%", func(r row[duel]) float64 { return above(r.got.other.cost, r.got.ours.cost) }),
		mean("Seconds", "%.2f", func(r row[duel]) float64 { return r.got.ours.seconds }),
		text("Peak MB", func(r row[duel]) string { return r.got.ours.megabytes() }),
		mean("Gap", "%.2f%%", func(r row[duel]) float64 { return r.got.ours.gap() }),
	}, byName)
	return nil
}
