package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/models"
)

// mostListed is the longest list of values that is shown whole, not as a range.
const mostListed = 10

func title(in *models.Instance) string { return Text(cmp.Or(in.Name, "Plan")) }

func dimensions(in *models.Instance, s *models.Schedule) string {
	return fmt.Sprintf("%s, %s, %s", Count(len(in.Jobs), "job"), Count(len(in.Factories), "factory"), Count(len(s.Plan), "batch"))
}

// InForce lists the values that price a plan, whether they came from the file, a flag or a default.
func InForce(in *models.Instance) []string {
	var transport, setup, size, ready, holding, late []models.Decimal
	for _, factory := range in.Factories {
		transport, setup = append(transport, factory.Transport), append(setup, factory.Setup)
	}
	for j, job := range in.Jobs {
		size, ready, holding = append(size, in.SizeOf(j)), append(ready, job.Ready), append(holding, in.HoldingCostOf(j))
		if job.Due != nil {
			late = append(late, in.LateCostOf(j))
		}
	}
	values := []string{
		"capacity " + in.Capacity.String(), "holding cost " + span(holding),
		"delivery cost " + in.DeliveryCost.String(), "transport " + list(transport),
	}
	if span(setup) != "0" {
		values = append(values, "set-up "+list(setup))
	}
	if span(size) != "1" {
		values = append(values, "size "+span(size))
	}
	if span(ready) != "0" {
		values = append(values, "ready "+span(ready))
	}
	if len(late) > 0 {
		values = append(values, Count(len(late), "due date"), "late cost "+span(late))
	}
	return values
}

func span(values []models.Decimal) string {
	low, high := slices.MinFunc(values, models.Decimal.Cmp), slices.MaxFunc(values, models.Decimal.Cmp)
	if low == high {
		return low.String()
	}
	return low.String() + " to " + high.String()
}

func list(values []models.Decimal) string {
	if len(values) > mostListed || span(values) == values[0].String() {
		return span(values)
	}
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value.String()
	}
	return strings.Join(texts, " / ")
}

// bounded reports whether the result has a bound worth showing. A plan that was only checked has none.
func bounded(r *models.Result) bool { return r.LowerBound.Sign() > 0 || r.Status == models.Optimal }

// ending says how the run ended.
func ending(r *models.Result) string {
	how := map[models.Stopped]string{
		models.Proven: "proven", models.Finished: "finished", models.TimeLimit: "stopped at the time limit",
		models.WorkLimit: "stopped at the work limit", models.GapLimit: "stopped at the gap asked for", models.Interrupted: "interrupted",
	}[r.Stopped]
	if r.Elapsed == 0 {
		return "method " + r.Method
	}
	return fmt.Sprintf("method %s, %s after %s", r.Method, how, seconds(r.Elapsed))
}

// claim words a solver's answer as its own.
func claim(answer *models.SolverAnswer) string {
	who := fmt.Sprintf("%s (%s formulation)", answer.Name, answer.Formulation)
	if answer.Cost == nil {
		return who + " found no plan; this one is flowbatch's own"
	}
	return fmt.Sprintf("%s claims %s for its plan of cost %s", who, answer.Claim, answer.Cost)
}

// lateness returns for each job how late it is, which is 0 for most.
func lateness(in *models.Instance, s *models.Schedule) []models.Decimal {
	by := make([]models.Decimal, len(in.Jobs))
	for _, late := range s.Late {
		by[late.Job] = late.By
	}
	return by
}

// placesOf returns the decimal places that make a schedule's columns line up.
func placesOf(s *models.Schedule) models.Precision {
	p := models.Precision{Cost: max(s.Costs.Holding.Places(), s.Costs.Delivery.Places(), s.Costs.Late.Places())}
	for _, batch := range s.Batches {
		p.Size, p.Time = max(p.Size, batch.Load.Places()), max(p.Time, batch.Delivered.Places())
		for _, stop := range batch.Stops {
			p.Time = max(p.Time, stop.Finish.Places())
		}
	}
	return p
}
