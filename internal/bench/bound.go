package main

import (
	"cmp"
	"context"
	"encoding/json"
	"log"
	"os"
	"time"
)

// bounds is one run of flowbatch bound.
type bounds struct {
	process
	Each map[string]float64 `json:"bounds"`
	Best float64            `json:"best"`
}

func (b *bench) bound(ctx context.Context) error {
	list, err := b.caseList()
	if err != nil {
		return err
	}
	limit := cmp.Or(b.limit, time.Second)
	rows, err := measure(ctx, b, list, 1, func(in instance) (bounds, error) { return b.runBound(ctx, in, limit) })
	if err != nil {
		return err
	}
	printTitle("bound", "At most %v for each instance.", limit)
	if b.casesFolder != "" {
		short := func(r row[bounds]) float64 { return below(r.got.Each["lagrangian"], r.lp) }
		gap := func(r row[bounds]) float64 { return below(r.got.Best, r.known) }
		printTable(rows, []column[bounds]{
			mean("Lagrangian below LP, mean", "%.3f%%", short),
			most("Worst", "%.3f%%", short),
			most("Best bound above LP, most", "%.2f%%", func(r row[bounds]) float64 { return above(r.got.Best, r.lp) }),
			mean("Best bound below best known, mean", "%.2f%%", gap),
			most("Worst", "%.2f%%", gap),
		}, byFactories, together)
	}
	var columns []column[bounds]
	// The others apply to some instances only, and show in the best bound.
	for _, name := range []string{"lb1", "lb2", "one_factory", "lagrangian"} {
		columns = append(columns, mean("`"+name+"` below best bound", "%.2f%%", func(r row[bounds]) float64 { return below(r.got.Each[name], r.got.Best) }))
	}
	seconds := func(r row[bounds]) float64 { return r.got.seconds }
	printTable(rows, append(columns, mean("Mean seconds", "%.2f", seconds), most("Most", "%.2f", seconds)), byFactories, together)
	return nil
}

func (b *bench) runBound(ctx context.Context, in instance, limit time.Duration) (got bounds, err error) {
	if got.process, err = b.execute(ctx, b.binary, "bound", in.file, "--json", "--time-limit", limit.String()); err != nil {
		return got, err
	}
	output, err := os.ReadFile(got.output)
	if err != nil {
		return got, err
	}
	if err := json.Unmarshal(output, &got); err != nil {
		return got, err
	}
	log.Printf("%s bound: best %.0f, lagrangian %.0f, %.3f s", in.name, got.Best, got.Each["lagrangian"], got.seconds)
	b.checkBound(in, got.Best)
	return got, nil
}
