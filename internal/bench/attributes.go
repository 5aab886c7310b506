package main

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

func (b *bench) attributes(ctx context.Context) error {
	list := withAttributes(orElse(b.shapes, shape{"paper", 100, 5}, shape{"trucks", 100, 5}), orElse(b.seeds, 1, 2, 3, 4))
	short := cmp.Or(b.limit, 10*time.Second)
	long := 10 * short
	rows, err := measure(ctx, b, list, 1, func(in instance) (d duel, err error) {
		if d.ours, err = b.solve(ctx, in, b.timed(short)); err == nil {
			d.other, err = b.solve(ctx, in, b.timed(long))
		}
		return d, err
	})
	if err != nil {
		return err
	}
	printTitle("attributes", "%d threads, with every attribute.", b.threads)
	printTable(rows, []column[duel]{
		mean(fmt.Sprint("Cost in ", short), "%.0f", func(r row[duel]) float64 { return r.got.ours.cost }),
		mean(fmt.Sprint("Cost in ", long), "%.0f", func(r row[duel]) float64 { return r.got.other.cost }),
		mean("Short above long", "%.3f%%", func(r row[duel]) float64 { return above(r.got.ours.cost, r.got.other.cost) }),
		mean(fmt.Sprint("Gap in ", short), "%.2f%%", func(r row[duel]) float64 { return r.got.ours.gap() }),
		mean(fmt.Sprint("Gap in ", long), "%.2f%%", func(r row[duel]) float64 { return r.got.other.gap() }),
	}, byName)
	return nil
}
