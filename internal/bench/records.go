package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// attempt is a run for a record.
type attempt struct {
	result
	verdict string
}

// budget is the time that the flow shop literature allows.
func budget(s shape) time.Duration { return time.Duration(45*s.jobs*s.factories) * time.Millisecond }

func (b *bench) records(ctx context.Context) error {
	if b.fraction <= 0 || b.fraction > 1 || b.unit <= 0 {
		return errors.New("-fraction must be above 0 and at most 1, and -unit above 0")
	}
	list, err := taillard(orElse(b.taillard, span(91, 110)...))
	if err != nil {
		return err
	}
	parallel := cmp.Or(b.parallel, 2)
	rows, err := measure(ctx, b, list, parallel, func(in instance) (attempt, error) { return b.attempt(ctx, in) })
	if err != nil {
		return err
	}
	printTitle("records", "One thread, %d at a time.", parallel)
	printTable(rows, []column[attempt]{
		mean("Published", "%.0f", func(r row[attempt]) float64 { return r.known }),
		mean("Cost", "%.0f", func(r row[attempt]) float64 { return r.got.cost }),
		mean("Above record", "%.3f%%", func(r row[attempt]) float64 { return above(r.got.cost, r.known) }),
		mean("Seconds", "%.1f", func(r row[attempt]) float64 { return r.got.seconds }),
		mean("Budget", "%.1f", func(r row[attempt]) float64 { return budget(r.shape).Seconds() }),
		text("Verdict", func(r row[attempt]) string { return r.got.verdict }),
	}, byName)
	return nil
}

// attempt limits work and not time, so that its command finds the same plan on any machine.
func (b *bench) attempt(ctx context.Context, in instance) (a attempt, err error) {
	work := max(1, int64(b.fraction*float64(budget(in.shape))/float64(b.unit)+0.5))
	flags := solveFlags(b.method, 1, "--work", strconv.FormatInt(work, 10), "--seed", strconv.Itoa(b.seed))
	if a.result, err = b.solve(ctx, in, flags); err != nil {
		return a, err
	}
	switch {
	case a.seconds > budget(in.shape).Seconds():
		a.verdict = "over the budget"
		b.fail("%s took %.1f s, over its budget of %v: lower -fraction", in.name, a.seconds, budget(in.shape))
	case a.cost >= in.known:
		a.verdict = "no record"
	default:
		command := fmt.Sprintf("flowbatch generate --taillard %d | flowbatch solve - %s", in.number, strings.Join(flags, " "))
		b.keeping.Lock()
		defer b.keeping.Unlock()
		a.verdict, err = keep(b.recordsFolder, in, a.result, command)
	}
	return a, err
}
