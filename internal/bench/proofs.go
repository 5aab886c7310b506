package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// proof is the last run on an instance.
type proof struct {
	result
	limit  time.Duration
	inTime bool
}

func (b *bench) proofs(ctx context.Context) error {
	list, err := taillard(orElse(b.taillard, span(1, 30)...))
	if err != nil {
		return err
	}
	cases, err := b.caseList()
	if err != nil {
		return err
	}
	cases = slices.DeleteFunc(cases, func(in instance) bool { return in.jobs != 20 })
	attributed := withAttributes(grid([]int{12}, []int{5}), orElse(b.seeds, 1, 2, 3))
	rows, err := measure(ctx, b, slices.Concat(list, cases, attributed), 1, func(in instance) (proof, error) { return b.prove(ctx, in) })
	if err != nil {
		return err
	}
	seconds := func(r row[proof]) float64 { return r.got.seconds }
	printTitle("proofs", "%d threads. Seconds are those of each instance's last run, proven or not.", b.threads)
	printTable(rows, []column[proof]{
		text("Limit", func(r row[proof]) string { return r.got.limit.String() }),
		count("Proven within it", func(r row[proof]) bool { return r.got.inTime }),
		mean("Mean seconds", "%.2f", seconds),
		most("Most seconds", "%.2f", seconds),
	}, byFamily)
	if missed := slices.DeleteFunc(rows, func(r row[proof]) bool { return r.got.inTime }); len(missed) > 0 {
		printTable(missed, []column[proof]{text("After the miss", func(r row[proof]) string { return outcome(r.got.result) })}, byName)
	}
	return nil
}

// prove repeats a miss instead of starting with the longer limit, because auto shares out its time by the limit.
func (b *bench) prove(ctx context.Context, in instance) (p proof, err error) {
	target := 10 * time.Second
	if in.number == 0 && in.jobs == 20 {
		target = 30 * time.Second
	}
	p.limit = cmp.Or(b.limit, target)
	if p.result, err = b.solve(ctx, in, b.timed(p.limit)); err != nil {
		return p, err
	}
	p.inTime = p.proven && p.seconds <= p.limit.Seconds()
	if !p.proven && b.retry > p.limit {
		if p.result, err = b.solve(ctx, in, b.timed(b.retry)); err != nil {
			return p, err
		}
	}
	if in.number > 0 && p.cost != in.known {
		b.fail("%s: the cost %.0f is not the record %.0f", in.name, p.cost, in.known)
	}
	return p, nil
}

func byFamily(in instance) string {
	switch {
	case in.number > 0:
		return "Taillard, " + in.size()
	case slices.Contains(in.recipe, "--with"):
		return "Every attribute, " + in.size()
	}
	return "Cases, " + in.size()
}

func outcome(r result) string {
	if r.proven {
		return fmt.Sprintf("proven in %.2f s", r.seconds)
	}
	return fmt.Sprintf("gap %.2f%% after %.1f s", r.gap(), r.seconds)
}
