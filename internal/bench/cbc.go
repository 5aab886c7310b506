package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

func (b *bench) cbc(ctx context.Context) error {
	list := generated(orElse(b.shapes, grid([]int{12, 15}, []int{3, 5, 10})...), orElse(b.seeds, 1))
	rows, err := measure(ctx, b, list, 1, func(in instance) (d duel, err error) {
		if d.ours, err = b.solve(ctx, in, b.timed(cmp.Or(b.limit, 10*time.Second))); err != nil {
			return d, err
		}
		if d.other, err = b.runCBC(ctx, in); d.other.proven && (d.other.cost < d.ours.bound || d.other.cost > d.ours.cost) {
			b.fail("%s: CBC's optimum is %.0f, but flowbatch has the bound %.0f and the cost %.0f", in.name, d.other.cost, d.ours.bound, d.ours.cost)
		}
		return d, err
	})
	if err != nil {
		return err
	}
	printTitle("cbc", "%d threads each, one program after the other; CBC has the `position` export and at most %v. Seconds are wall time, without the export.", b.threads, b.cbcLimit)
	printTable(rows, []column[duel]{
		mean("Cost", "%.0f", func(r row[duel]) float64 { return r.got.ours.cost }),
		text("flowbatch seconds", func(r row[duel]) string { return proofTime(r.got.ours) }),
		text("CBC seconds", func(r row[duel]) string { return proofTime(r.got.other) }),
		text("Ratio", func(r row[duel]) string { return r.got.ratioText() }),
	}, byName)
	both, logs := 0, 0.0
	for _, r := range rows {
		if r.got.ours.proven && r.got.other.proven {
			both, logs = both+1, logs+math.Log(r.got.ratio())
		}
	}
	if both > 0 {
		fmt.Printf("\nGeometric mean of the ratio, on the %d of %d that both prove: %.1f\n", both, len(rows), math.Exp(logs/float64(both)))
	}
	return nil
}

func (d duel) ratio() float64 { return d.other.seconds / d.ours.seconds }

func (d duel) ratioText() string {
	switch {
	case !d.ours.proven:
		return ""
	case !d.other.proven:
		return fmt.Sprintf("> %.1f", d.ratio())
	}
	return fmt.Sprintf("%.1f", d.ratio())
}

func proofTime(r result) string {
	if r.proven {
		return fmt.Sprintf("%.3f", r.seconds)
	}
	return fmt.Sprintf("no proof in %.1f", r.seconds)
}

func (b *bench) runCBC(ctx context.Context, in instance) (r result, err error) {
	model, answer := filepath.Join(b.folder, in.name+".lp"), filepath.Join(b.folder, in.name+".answer")
	if _, err := b.execute(ctx, b.binary, "export", in.file, "--formulation", "position", "--out", model); err != nil {
		return r, err
	}
	// The limit is ours to keep: when its own runs out, CBC can claim a false optimum.
	limited, cancel := context.WithTimeout(ctx, b.cbcLimit)
	defer cancel()
	// Generated costs are whole, so a better plan is better by 1.
	arguments := []string{model, "increment", "0.5", "allowableGap", "0", "ratioGap", "0"}
	if b.threads > 1 {
		arguments = append(arguments, "threads", strconv.Itoa(b.threads))
	}
	r.process, err = b.execute(limited, cmp.Or(os.Getenv("FLOWBATCH_CBC"), "cbc"), append(arguments, "solve", "solution", answer)...)
	if errors.Is(err, context.DeadlineExceeded) {
		log.Printf("%s CBC: %s s", in.name, proofTime(r))
		return r, nil
	}
	if err != nil {
		return r, err
	}
	solution, err := os.ReadFile(answer)
	if err != nil {
		return r, err
	}
	verdict, _, _ := bytes.Cut(solution, []byte("\n"))
	if _, err := fmt.Sscanf(string(verdict), "Optimal - objective value %g", &r.cost); err != nil {
		return r, fmt.Errorf("CBC says %q", verdict)
	}
	r.cost, r.proven = math.Round(r.cost), true
	log.Printf("%s CBC: cost %.0f, %.3f s", in.name, r.cost, r.seconds)
	return r, nil
}
