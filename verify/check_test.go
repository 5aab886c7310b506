package verify

import (
	"slices"
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

type stated = models.StatedPlan

func number(n int64) *models.Decimal { return new(models.Int(n)) }

// truthful states the plan [B] [A C] of orders, with some of its times and all its costs.
func truthful() *stated {
	return &stated{
		Batches: []models.StatedBatch{
			{Jobs: []string{"B"}, Load: number(1), Delivered: number(12), Stops: []models.StatedStop{
				{Factory: "Cast", Begin: number(2), Finish: number(4), Arrive: number(8)},
				{Begin: number(9), Finish: number(10), Arrive: number(12)},
			}},
			{Jobs: []string{"A", "C"}, Stops: []models.StatedStop{{Factory: "Mill", Begin: number(19)}}},
		},
		Cost: number(104), HoldingCost: number(75), DeliveryCost: number(20), LateCost: number(9),
		Status: models.Feasible, LowerBound: number(90), Late: []models.StatedLateJob{{Job: "A", By: models.Int(3)}},
	}
}

func named(batches ...string) func(*stated) {
	return func(s *stated) {
		*s = stated{}
		for _, jobs := range batches {
			s.Batches = append(s.Batches, models.StatedBatch{Jobs: strings.Fields(jobs)})
		}
	}
}

func TestCheckAcceptsTrueStatements(t *testing.T) {
	for name, change := range map[string]func(*stated){
		"as it is":             func(*stated) {},
		"names only":           named("B", "A C"),
		"begin at the set-up":  func(s *stated) { s.Batches[0].Stops[0].Begin = number(1) },
		"bound equal to cost":  func(s *stated) { s.Status, s.LowerBound = models.Optimal, number(104) },
		"no list of late jobs": func(s *stated) { s.Late = nil },
	} {
		plan := truthful()
		change(plan)
		if report := testkit.Must(Check(orders(), plan)); !report.Feasible() || report.Schedule.Cost != models.Int(104) {
			t.Errorf("%s: %+v", name, report)
		}
	}
}

func TestCheckFindsEachViolation(t *testing.T) {
	for _, c := range []struct {
		rule    Rule
		message string
		change  func(*stated)
	}{
		{UnknownJob, `batch 1: the instance has no job "Z"`, named("B Z", "A C")},
		{MissingJob, `"B" is in no batch`, named("A C")},
		{RepeatedJob, `"B" is in batch 1 and again in batch 3`, named("B", "A C", "B")},
		{EmptyBatch, "batch 2", named("B", "", "A C")},
		{OverCapacity, `it holds "B", "A", "C"`, named("B A C")},
		{OverCapacity, "load of 2.5", named("B A C")},
		{UnknownFactory, `"Forge"`, func(s *stated) { s.Batches[1].Stops[0].Factory = "Forge" }},
		{UnknownFactory, "stop 3", func(s *stated) { s.Batches[0].Stops = append(s.Batches[0].Stops, models.StatedStop{}) }},
		{WrongLoad, "batch 2: load", func(s *stated) { s.Batches[1].Load = number(2) }},
		{WrongTime, "batch 1: delivered", func(s *stated) { s.Batches[0].Delivered = number(11) }},
		{WrongTime, `"Cast": begin`, func(s *stated) { s.Batches[0].Stops[0].Begin = number(0) }},
		{WrongTime, `"Mill": finish`, func(s *stated) { s.Batches[0].Stops[1].Finish = number(11) }},
		{WrongTime, `"Mill": arrive`, func(s *stated) { s.Batches[0].Stops[1].Arrive = number(13) }},
		{WrongTime, `"A": lateness`, func(s *stated) { s.Late[0].By = models.Int(2) }},
		{WrongTime, `"B": lateness`, func(s *stated) { s.Late = append(s.Late, models.StatedLateJob{Job: "B", By: models.Int(1)}) }},
		{WrongTime, `"A" is late by 3`, func(s *stated) { s.Late = s.Late[:0] }},
		{WrongCost, "cost is stated as 103, but the rules give 104", func(s *stated) { s.Cost = number(103) }},
		{WrongCost, "holding cost", func(s *stated) { s.HoldingCost = number(0) }},
		{WrongCost, "delivery cost", func(s *stated) { s.DeliveryCost = number(0) }},
		{WrongCost, "late cost", func(s *stated) { s.LateCost = number(0) }},
		{WrongClaim, "above the plan's own cost", func(s *stated) { s.LowerBound = number(105) }},
		{WrongClaim, "status is optimal", func(s *stated) { s.Status = models.Optimal }},
	} {
		plan := truthful()
		c.change(plan)
		report := testkit.Must(Check(orders(), plan))
		if v := report.Violations; report.Feasible() || len(v) != 1 || v[0].Rule != c.rule || !strings.Contains(v[0].Message, c.message) {
			t.Errorf("got %v, want only %s: %s", v, c.rule, c.message)
		}
		if statesOnly := plan.Cost != nil; (report.Schedule != nil) != statesOnly {
			t.Errorf("%s: only a plan with sound batches has a schedule", c.rule)
		}
	}
}

func TestCheckReportsViolationsTogether(t *testing.T) {
	plan := &stated{}
	named("B B C", "")(plan)
	plan.Cost = number(1)
	var rules []Rule
	for _, v := range testkit.Must(Check(orders(), plan)).Violations {
		rules = append(rules, v.Rule)
	}
	if want := []Rule{RepeatedJob, OverCapacity, EmptyBatch, MissingJob, WrongCost}; !slices.Equal(rules, want) {
		t.Errorf("got %v, want %v", rules, want)
	}
	if v := testkit.Must(Check(orders(), nil)).Violations; len(v) != 3 {
		t.Errorf("no plan at all gives %v, want three missing jobs", v)
	}
}
