package format

import (
	"fmt"
	"strconv"

	"github.com/flowbatch/flowbatch/models"
)

// jobAttributes lists a job's optional values. Each role is also the JSON key.
var jobAttributes = []Role{RoleSize, RoleReady, RoleHoldingCost, RoleDue, RoleLateCost}

// attributeOf returns nil for a value that the job leaves at its default.
func attributeOf(job *models.Job, role Role) *models.Decimal {
	if role == RoleReady {
		return unlessZero(job.Ready)
	}
	return *optionalField(job, role)
}

func setAttribute(job *models.Job, role Role, value models.Decimal) {
	if role == RoleReady {
		job.Ready = value
		return
	}
	*optionalField(job, role) = &value
}

func optionalField(job *models.Job, role Role) **models.Decimal {
	switch role {
	case RoleSize:
		return &job.Size
	case RoleHoldingCost:
		return &job.HoldingCost
	case RoleDue:
		return &job.Due
	}
	return &job.LateCost
}

// settings are the keys of the numbers that hold for a whole instance.
var settings = []string{"capacity", "holding_cost", "delivery_cost", "late_cost"}

func setSetting(in *models.Instance, key string, value models.Decimal) {
	switch key {
	case "capacity":
		in.Capacity = value
	case "holding_cost":
		in.HoldingCost = value
	case "delivery_cost":
		in.DeliveryCost = value
	case "late_cost":
		in.LateCost = &value
	}
}

// newInstance returns the values that hold when a file gives none.
func newInstance(name string) *models.Instance {
	return &models.Instance{Name: name, Capacity: models.Int(1), HoldingCost: models.Int(1)}
}

// nameTheRest calls nameless jobs J1, J2, ... and factories F1, F2, ..., by their places.
func nameTheRest(in *models.Instance) {
	fillNames("J", len(in.Jobs), func(j int) *string { return &in.Jobs[j].Name })
	fillNames("F", len(in.Factories), func(f int) *string { return &in.Factories[f].Name })
}

func fillNames(prefix string, n int, nameOf func(int) *string) {
	taken := make(map[string]bool, n)
	for i := range n {
		taken[*nameOf(i)] = true
	}
	for i := range n {
		if name := nameOf(i); *name == "" {
			*name = prefix + strconv.Itoa(i+1)
			for taken[*name] {
				*name += "'"
			}
		}
	}
}

var (
	errTooManyJobs      = fmt.Errorf("more than %d jobs, which is the limit", models.MaxJobs)
	errTooManyFactories = fmt.Errorf("more than %d factories, which is the limit", models.MaxFactories)
)

func checkVersion(stated string) error {
	number, _, err := models.ParseDecimal(stated)
	switch {
	case err != nil || number.Places() > 0 || number.Sign() <= 0:
		return fmt.Errorf("version %s is not known: this release reads version %d", quote(stated), version)
	case number.Cmp(models.Int(version)) > 0:
		return fmt.Errorf("the file is of version %s, and this release reads version %d: use a newer flowbatch", number, version)
	}
	return nil
}
