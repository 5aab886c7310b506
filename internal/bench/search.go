package main

import (
	"cmp"
	"context"
	"time"
)

func (b *bench) search(ctx context.Context) error {
	list, err := b.classes()
	if err != nil {
		return err
	}
	limit := cmp.Or(b.limit, 10*time.Second)
	solve := func(in instance) (result, error) { return b.solve(ctx, in, b.timed(limit)) }
	rows, err := measure(ctx, b, list, 1, solve)
	if err != nil {
		return err
	}
	excess := func(r row[result]) float64 { return above(r.got.cost, r.known) }
	printTitle("search", "%d threads, %v. Below 0 is better than the published record.", b.threads, limit)
	printTable(rows, []column[result]{
		mean("Mean above record", "%.3f%%", excess),
		most("Worst", "%.3f%%", excess),
		count("At or below record", func(r row[result]) bool { return r.got.cost <= r.known }),
		count("Below record", func(r row[result]) bool { return r.got.cost < r.known }),
		mean("Mean gap", "%.2f%%", func(r row[result]) float64 { return r.got.gap() }),
	}, bySize, together)

	// The search was tuned on ta051, so it stays out of the means.
	if b.taillard != nil || !b.match.MatchString("ta051") {
		return nil
	}
	if list, err = taillard([]int{51}); err != nil {
		return err
	}
	if rows, err = measure(ctx, b, list, 1, solve); err != nil {
		return err
	}
	printTable(rows, []column[result]{
		mean("Record", "%.0f", func(r row[result]) float64 { return r.known }),
		mean("Cost", "%.0f", func(r row[result]) float64 { return r.got.cost }),
		mean("Above record", "%.3f%%", excess),
	}, byName)
	return nil
}
