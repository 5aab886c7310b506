package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/flowbatch/flowbatch/models"
)

// proofTable has the target that all of those lines are proven.
func (b *bench) proofTable(caption string, rows []row, lines layout, targets ...string) {
	b.table(caption, rows, lines, count("Proven", row.proven).target(0, targets...),
		mean("Mean seconds", "%.2f", row.seconds), most("Most", "%.2f", row.seconds), worstGap(), most("Peak MB", "%.0f", row.megabytes))
}

// smallTaillard returns instances of the 20-job classes.
func (b *bench) smallTaillard(usual int) []instance {
	list := b.taillard(usual, 1, 11, 21)
	for i := range list {
		list[i].class = "Taillard " + list[i].class
	}
	return list
}

func (b *bench) proofs(ctx context.Context) error {
	limit := b.seconds(10)
	list := slices.Concat(b.smallTaillard(10), b.regimes(2, 12, 5, "all"), b.regimes(1, 10, 3, "all,plant"), b.regimes(1, 10, 3, "all,shop"), b.regimes(1, 10, 5, "all,plant"))
	b.proofTable(fmt.Sprintf("Proofs in %v. Generated classes have all three cost regimes.", limit), b.measure(ctx, list, 1, b.within(limit)), byClass, each)

	limit = b.seconds(30)
	list = slices.Concat(b.regimes(3, 20, 3, ""), b.regimes(3, 20, 5, ""), b.regimes(3, 20, 10, ""))
	b.table(fmt.Sprintf("The base problem at 20 jobs, in %v.", limit), b.measure(ctx, list, 1, b.within(limit)), byClass,
		count("Proven", row.proven).target(0, each), mean("Mean seconds", "%.2f", row.seconds), most("Most", "%.2f", row.seconds).target(5, each))
	return nil
}

func (b *bench) reach(ctx context.Context) error {
	wanted := []shape{{models.Paper, 40, 3, ""}, {models.Paper, 50, 3, ""}, {models.Paper, 28, 5, ""}}
	list := b.generated(1, append(wanted, shape{models.Pairs, 50, 3, ""}, shape{models.Trucks, 40, 5, ""}, shape{models.Trucks, 50, 3, ""})...)
	limit := b.seconds(50)
	b.proofTable(fmt.Sprintf("`--method exact` in %v.", limit), b.measure(ctx, list, 1, b.within(limit, "--method", "exact")), byClass,
		wanted[0].String(), wanted[1].String(), wanted[2].String())
	return nil
}

func (b *bench) certificates(ctx context.Context) error {
	cases, err := baseSuite(20)
	if err != nil {
		return err
	}
	for i, in := range cases {
		cases[i].class = "Suite base, " + size(len(in.given.Jobs), len(in.given.Factories))
	}
	quick := []string{"Taillard 20 x 5", "Taillard 20 x 10", "Suite base, 20 x 5", "Suite base, 20 x 10"}
	of := func(name string) func(row) float64 { return func(r row) float64 { return r.figures[name] } }
	length, seconds, memory := most("Most MB", "%.1f", of("size")), most("Seconds to check", "%.1f", of("seconds")), most("Peak MB to check", "%.0f", of("memory"))

	limit := b.seconds(40)
	list := slices.Concat(b.smallTaillard(2), cases, b.regimes(1, 12, 5, "all"), b.regimes(1, 8, 3, "all,plant,shop"))
	b.table(fmt.Sprintf("Certificates of optima, written within %v. Times and sizes are the largest of each class.", limit), b.measure(ctx, list, 1, b.certify(limit)), byClass,
		count("Certified optimal", func(r row) bool { return r.figures["bound"] == r.cost() }).target(0, each),
		most("Seconds to solve and write", "%.1f", row.seconds), length.target(50, each), seconds.target(60, quick...), memory.target(2*megabytesInAGigabyte, quick...))

	limit = b.seconds(10)
	list = b.generated(1, shape{models.Paper, 50, 5, ""}, shape{models.Pairs, 80, 10, ""}, shape{models.Trucks, 80, 5, ""})
	b.table(fmt.Sprintf("Certificates of runs that end with a gap after %v.", limit), b.measure(ctx, list, 1, b.certify(limit)), byClass, meanGap(),
		most("Certified below the run's bound", "%.2f%%", func(r row) float64 { return below(r.figures["bound"], r.runs[0].bound) }).target(0.5, each),
		most("Seconds to solve and write", "%.1f", row.seconds), length, seconds, memory)
	return nil
}

// certify solves with a certificate, and has flowbatch verify check it.
func (b *bench) certify(limit time.Duration) step {
	return func(ctx context.Context, r *row) error {
		proof := r.file + ".proof"
		defer os.Remove(proof)
		if err := b.within(limit, "--certificate", proof)(ctx, r); err != nil {
			return err
		}
		info, err := os.Stat(proof)
		if err != nil {
			return err
		}
		check, err := b.execute(ctx, b.binary, "verify", r.file, r.runs[0].plan, "--certificate", proof, "--json")
		if err != nil {
			return err
		}
		verdict, err := readJSON[struct {
			Bound float64 `json:"certified_bound"`
		}](check.output)
		r.figures = map[string]float64{"bound": verdict.Bound, "size": float64(info.Size()) / 1e6, "seconds": check.seconds, "memory": check.megabytes()}
		return err
	}
}
