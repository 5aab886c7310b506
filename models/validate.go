package models

import (
	"errors"
	"fmt"
	"math"
)

// largestScaled caps every time, load and cost in units of its last place. It
// leaves the solvers room to add and scale such values in 64 bits.
const largestScaled = 1e17

// Validate returns an error that names the first job, factory and field that
// is out of range, or nil when the instance can be solved.
func (in *Instance) Validate() error {
	switch {
	case in == nil || len(in.Jobs) == 0:
		return errors.New("the instance has no jobs")
	case len(in.Factories) == 0:
		return errors.New("the instance has no factories")
	}
	if err := checkSize(len(in.Jobs), len(in.Factories)); err != nil {
		return err
	}
	if err := checkFields(field{"capacity", &in.Capacity}, field{"holding_cost", &in.HoldingCost},
		field{"delivery_cost", &in.DeliveryCost}, field{"late_cost", in.LateCost}); err != nil {
		return err
	}
	if in.Capacity.Sign() == 0 {
		return errors.New("capacity is 0: it must be positive")
	}
	if err := in.validateFactories(); err != nil {
		return err
	}
	seen := make(map[string]int, len(in.Jobs))
	for j, job := range in.Jobs {
		if err := checkName("job", job.Name, j, seen); err != nil {
			return err
		}
		if err := in.validateJob(j); err != nil {
			return fmt.Errorf("job %q: %w", job.Name, err)
		}
	}
	return in.validateMagnitude()
}

func checkSize(jobs, factories int) error {
	switch {
	case jobs < 1 || jobs > MaxJobs:
		return fmt.Errorf("%d jobs: the limit is 1 to %d", jobs, MaxJobs)
	case factories < 1 || factories > MaxFactories:
		return fmt.Errorf("%d factories: the limit is 1 to %d", factories, MaxFactories)
	}
	return nil
}

func (in *Instance) validateFactories() error {
	seen := make(map[string]int, len(in.Factories))
	for f, factory := range in.Factories {
		if err := checkName("factory", factory.Name, f, seen); err != nil {
			return err
		}
		if err := checkFields(field{"transport", &factory.Transport}, field{"setup", &factory.Setup}); err != nil {
			return fmt.Errorf("factory %q: %w", factory.Name, err)
		}
	}
	return nil
}

func (in *Instance) validateJob(j int) error {
	job := &in.Jobs[j]
	if len(job.Processing) != len(in.Factories) {
		return fmt.Errorf("processing has %d times for %d factories", len(job.Processing), len(in.Factories))
	}
	for f, time := range job.Processing {
		if err := checkNumber(time); err != nil {
			return fmt.Errorf("processing at factory %q %w", in.Factories[f].Name, err)
		}
	}
	if err := checkFields(field{"size", job.Size}, field{"ready", &job.Ready},
		field{"holding_cost", job.HoldingCost}, field{"due", job.Due}, field{"late_cost", job.LateCost}); err != nil {
		return err
	}
	if size := in.SizeOf(j); size.Cmp(in.Capacity) > 0 {
		return fmt.Errorf("size %s does not fit a vehicle of capacity %s", size, in.Capacity)
	}
	return nil
}

// validateMagnitude bounds the worst plan: every job alone, one after another.
func (in *Instance) validateMagnitude() error {
	jobs := float64(len(in.Jobs))
	var work, latest, rates, load float64
	for _, factory := range in.Factories {
		work += factory.Transport.Float64() + jobs*factory.Setup.Float64()
	}
	for j, job := range in.Jobs {
		for _, time := range job.Processing {
			work += time.Float64()
		}
		latest = max(latest, job.Ready.Float64(), orElse(job.Due, Decimal{}).Float64())
		rates += in.HoldingCostOf(j).Float64() + in.LateCostOf(j).Float64()
		load += in.SizeOf(j).Float64()
	}
	horizon, p := work+latest, in.Precision()
	cost := horizon*rates + jobs*in.DeliveryCost.Float64()
	if max(horizon*math.Pow10(p.Time), rates*math.Pow10(p.Cost-p.Time), cost*math.Pow10(p.Cost)) > largestScaled {
		return errors.New("a plan's times or cost could overflow: use coarser units or fewer decimal places")
	}
	if max(load, in.Capacity.Float64())*math.Pow10(p.Size) > largestScaled {
		return errors.New("the sizes or the capacity could overflow: use coarser units or fewer decimal places")
	}
	return nil
}

func checkName(kind, name string, index int, seen map[string]int) error {
	if name == "" {
		return fmt.Errorf("%s %d has no name", kind, index+1)
	}
	if first, taken := seen[name]; taken {
		return fmt.Errorf("%s %d and %s %d are both named %q: names must be unique", kind, first+1, kind, index+1, name)
	}
	seen[name] = index
	return nil
}

type field struct {
	name  string
	value *Decimal
}

func checkFields(fields ...field) error {
	for _, f := range fields {
		if err := checkNumber(orElse(f.value, Decimal{})); err != nil {
			return fmt.Errorf("%s %w", f.name, err)
		}
	}
	return nil
}

func checkNumber(value Decimal) error {
	switch {
	case !value.Valid():
		return errors.New("has too many digits: use coarser units")
	case value.Sign() < 0:
		return fmt.Errorf("is %s: it must not be negative", value)
	case value.Places() > InputPlaces:
		return fmt.Errorf("is %s: at most %d decimal places are allowed", value, InputPlaces)
	}
	return nil
}
