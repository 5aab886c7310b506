package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

func (b *bench) base(ctx context.Context) error {
	list, err := baseSuite(12, 20, 50, 80)
	if err != nil {
		return err
	}
	limit, boundLimit := b.seconds(2), b.seconds(1)
	bounds := func(ctx context.Context, r *row) error {
		p, err := b.execute(ctx, b.binary, "bound", r.file, "--json", "--time-limit", boundLimit.String())
		if err != nil {
			return err
		}
		got, err := readJSON[struct {
			Bounds map[string]float64
			Best   float64
		}](p.output)
		if err != nil {
			return err
		} else if got.Best > r.cost() {
			return fmt.Errorf("the bound %.12g is above a plan of cost %.12g", got.Best, r.cost())
		}
		r.figures = got.Bounds
		r.figures["best"] = got.Best
		return nil
	}
	rows := b.measure(ctx, list, 1, b.within(limit), b.within(limit, "--method", "karimi"), bounds)
	saving := func(r row) float64 { return -r.aboveSecond() }
	b.table(fmt.Sprintf("The suite `base` in %v, against the paper's heuristic with the same limit.", limit), rows, byClassAndAll,
		count("Proven", row.proven), meanGap(), worstGap(), mean("Mean below `karimi`", "%.2f%%", saving), most("Most", "%.2f%%", saving))
	var columns []column
	// The other bounds apply to some instances only, and show in the best.
	for _, name := range []string{"lb1", "lb2", "one_factory", "lagrangian", "best"} {
		columns = append(columns, mean("`"+name+"`", "%.2f%%", func(r row) float64 { return below(r.figures[name], r.cost()) }))
	}
	b.table(fmt.Sprintf("How far `flowbatch bound`, in at most %v, is below those plans on average.", boundLimit), rows, byClassAndAll, columns...)
	return nil
}

func (b *bench) attributes(ctx context.Context) error {
	list := b.generated(2, shape{models.Paper, 100, 5, "all"}, shape{models.Trucks, 100, 5, "all"}, shape{models.Paper, 200, 5, "all"}, shape{models.Trucks, 200, 5, "all"})
	limit := b.seconds(10)
	b.table(fmt.Sprintf("Sizes, ready times, set-ups, own holding costs and due dates, in %v.", limit), b.measure(ctx, list, 1, b.within(limit)),
		byClassAndAll, meanGap().target(5, all), worstGap(), most("Peak MB", "%.0f", row.megabytes))
	return nil
}

// origin limits work and not time, so that the gaps can be equal.
func (b *bench) origin(ctx context.Context) error {
	var list []instance
	for _, later := range []int64{0, 250_000, 1_801_234_586} {
		for _, in := range b.generated(1, shape{models.Paper, 100, 5, "all"}, shape{models.Trucks, 100, 5, "all"}) {
			in.name, in.class = fmt.Sprint(in.name, "+", later), fmt.Sprint(later, " later")
			in.edit = func(in *models.Instance) {
				for j, job := range in.Jobs {
					in.Jobs[j].Ready, in.Jobs[j].Due = job.Ready.Add(models.Int(later)), new(job.Due.Add(models.Int(later)))
				}
			}
			list = append(list, in)
		}
	}
	work := b.work(20_000_000)
	rows := b.measure(ctx, list, 1, b.solve(b.binary, b.threads, "--work", work))
	// Moving the dates lets the first set-up run earlier, and changes nothing else.
	const slack = 0.1
	gap := meanGap()
	unmoved := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.class != list[0].class })
	if len(unmoved) > 0 {
		gap = gap.target(gap.value(unmoved)+slack, list[len(list)/2].class, list[len(list)-1].class)
	}
	b.table(fmt.Sprintf("Every attribute at 100 x 5 with `--work %s`, and all ready times and due dates moved.", work), rows, byClass,
		mean("Mean cost", "%.0f", row.cost), gap)
	return nil
}

func (b *bench) rules(ctx context.Context) error {
	list := b.generated(1, shape{models.Trucks, 40, 3, "all,plant"}, shape{models.Trucks, 100, 5, "all,plant"},
		shape{models.Trucks, 40, 3, "all,shop"}, shape{models.Trucks, 100, 5, "all,shop"}, shape{models.Trucks, 100, 5, "all,plant,shop"})
	short, long := b.seconds(2), b.seconds(10)
	b.table(fmt.Sprintf("The plant and shop rules in %v, against a run of %v.", short, long), b.measure(ctx, list, 1, b.within(short), b.within(long)), byClass,
		mean("Above the longer run", "%.2f%%", row.aboveSecond), meanGap(), mean("Gap of the longer run", "%.2f%%", func(r row) float64 { return r.runs[1].gap() }))
	return nil
}

func (b *bench) againstReference(ctx context.Context) error {
	list, err := readTable(b.reference, ".json")
	if err != nil {
		return err
	}
	lines := func(r row) []string {
		if r.known.proven {
			return []string{"Those with a known optimum"}
		}
		return byName(r)
	}
	limit := b.seconds(2)
	b.table(fmt.Sprintf("In %v, against the table of reference costs.", limit), b.measure(ctx, list, 1, b.within(limit)), lines,
		most("Above the table", "%.2f%%", row.aboveKnown).target(0, each), meanGap())
	return nil
}
