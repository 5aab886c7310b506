package main

import (
	"cmp"
	"context"
	"time"
)

func (b *bench) cases(ctx context.Context) error {
	list, err := b.caseList()
	if err != nil {
		return err
	}
	limit := cmp.Or(b.limit, 2*time.Second)
	rows, err := measure(ctx, b, list, 1, func(in instance) (d duel, err error) {
		if d.ours, err = b.solve(ctx, in, b.timed(limit)); err == nil {
			d.other, err = b.solve(ctx, in, solveFlags("karimi", b.threads, "--time-limit", limit.String()))
		}
		return d, err
	})
	if err != nil {
		return err
	}
	gap := func(r row[duel]) float64 { return r.got.ours.gap() }
	margin := func(r row[duel]) float64 { return below(r.got.ours.cost, r.got.other.cost) }
	columns := []column[duel]{
		count("Proven", func(r row[duel]) bool { return r.got.ours.proven }),
		mean("Mean gap", "%.2f%%", gap),
		most("Worst gap", "%.2f%%", gap),
		mean("Mean below karimi", "%.2f%%", margin),
		most("Most below karimi", "%.2f%%", margin),
	}
	if b.casesFolder != "" {
		excess := func(r row[duel]) float64 { return above(r.got.ours.cost, r.known) }
		columns = append(columns,
			mean("Mean above best known", "%.3f%%", excess),
			most("Worst", "%.3f%%", excess),
			count("At or below", func(r row[duel]) bool { return r.got.ours.cost <= r.known }),
			count("Below", func(r row[duel]) bool { return r.got.ours.cost < r.known }))
	}
	printTitle("cases", "%d threads, %v for each method.", b.threads, limit)
	printTable(rows, columns, byRegime, byJobs, byFactories, together)
	return nil
}
