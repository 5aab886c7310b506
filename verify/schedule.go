package verify

import (
	"fmt"
	"strings"

	"github.com/flowbatch/flowbatch/models"
)

// Schedule works out a plan's times and costs. The error names every rule
// that the plan breaks, or what is wrong with the instance.
func Schedule(in *models.Instance, plan models.Plan) (*models.Schedule, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	var found violations
	found.checkBatches(in, plan)
	if len(found) > 0 {
		messages := make([]string, len(found))
		for i, v := range found {
			messages[i] = v.Message
		}
		return nil, fmt.Errorf("the plan is not feasible: %s", strings.Join(messages, "; "))
	}
	return timetable(in, plan), nil
}

// timetable applies the rules to a plan whose job indexes are in range.
func timetable(in *models.Instance, plan models.Plan) *models.Schedule {
	s := &models.Schedule{Plan: plan, Batches: make([]models.Batch, len(plan))}
	previous := make([]models.Stop, len(in.Factories))
	for b, jobs := range plan {
		stops := make([]models.Stop, len(in.Factories))
		delivered := travel(in, jobs, previous, stops)
		s.Batches[b] = models.Batch{Load: load(in, jobs), Delivered: delivered, Stops: stops}
		s.Costs = charge(in, jobs, delivered, s.Costs)
		for _, j := range jobs {
			if by := lateness(in, j, delivered); by.Sign() > 0 {
				s.Late = append(s.Late, models.LateJob{Job: j, By: by})
			}
		}
		previous = stops
	}
	s.Cost = total(s.Costs)
	return s
}

// travel fills in a batch's stops from those of the batch before, and returns
// the time of delivery.
func travel(in *models.Instance, jobs []int, previous, stops []models.Stop) models.Decimal {
	var arrive models.Decimal
	for f, factory := range in.Factories {
		clock := later(previous[f].Finish.Add(factory.Setup), arrive)
		for i, j := range jobs {
			if f == 0 {
				clock = later(clock, in.Jobs[j].Ready)
			}
			if i == 0 {
				stops[f].Begin = clock
			}
			clock = clock.Add(in.Jobs[j].Processing[f])
		}
		arrive = clock.Add(factory.Transport)
		stops[f].Finish, stops[f].Arrive = clock, arrive
	}
	return arrive
}

func charge(in *models.Instance, jobs []int, delivered models.Decimal, costs models.Costs) models.Costs {
	costs.Delivery = costs.Delivery.Add(in.DeliveryCost)
	for _, j := range jobs {
		costs.Holding = costs.Holding.Add(in.HoldingCostOf(j).Mul(delivered.Sub(in.Jobs[j].Ready)))
		costs.Late = costs.Late.Add(in.LateCostOf(j).Mul(lateness(in, j, delivered)))
	}
	return costs
}

func lateness(in *models.Instance, job int, delivered models.Decimal) models.Decimal {
	if due := in.Jobs[job].Due; due != nil {
		return later(delivered, *due).Sub(*due)
	}
	return models.Decimal{}
}

func load(in *models.Instance, jobs []int) models.Decimal {
	var sum models.Decimal
	for _, j := range jobs {
		sum = sum.Add(in.SizeOf(j))
	}
	return sum
}

func total(c models.Costs) models.Decimal { return c.Holding.Add(c.Delivery).Add(c.Late) }

func later(a, b models.Decimal) models.Decimal {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}
