package models_test

import (
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

func TestValidateNamesTheFault(t *testing.T) {
	type instance = models.Instance
	minus, huge := models.Int(-1), models.Int(1e17)
	for want, spoil := range map[string]func(*instance){
		"no jobs":                      func(in *instance) { in.Jobs = nil },
		"no factories":                 func(in *instance) { in.Factories = nil },
		"20001 jobs":                   func(in *instance) { in.Jobs = make([]models.Job, models.MaxJobs+1) },
		"201 factories":                func(in *instance) { in.Factories = make([]models.Factory, models.MaxFactories+1) },
		"capacity is 0":                func(in *instance) { in.Capacity = models.Int(0) },
		"holding_cost is -1":           func(in *instance) { in.HoldingCost = minus },
		"late_cost is -1":              func(in *instance) { in.LateCost = &minus },
		"delivery_cost has too many":   func(in *instance) { in.DeliveryCost = huge.Mul(huge) },
		`"Mill": transport is -1`:      func(in *instance) { in.Factories[1].Transport = minus },
		`"Cast": setup is -1`:          func(in *instance) { in.Factories[0].Setup = minus },
		"factory 2 has no name":        func(in *instance) { in.Factories[1].Name = "" },
		`job 3 are both named "A"`:     func(in *instance) { in.Jobs[2].Name = "A" },
		`"B": processing has 1 times`:  func(in *instance) { in.Jobs[1].Processing = in.Jobs[1].Processing[:1] },
		`at factory "Mill" is -1`:      func(in *instance) { in.Jobs[1].Processing[1] = minus },
		`"B": size is -1`:              func(in *instance) { in.Jobs[1].Size = &minus },
		`"B": ready is -1`:             func(in *instance) { in.Jobs[1].Ready = minus },
		`"B": holding_cost is -1`:      func(in *instance) { in.Jobs[1].HoldingCost = &minus },
		`"B": due is -1`:               func(in *instance) { in.Jobs[1].Due = &minus },
		`"B": late_cost is -1`:         func(in *instance) { in.Jobs[1].LateCost = &minus },
		`"C": size 2.5 does not fit`:   func(in *instance) { in.Jobs[2].Size = new(models.NewDecimal(25, 1)) },
		"at most 4 decimal places":     func(in *instance) { in.Jobs[0].Ready = models.NewDecimal(1, 5) },
		"times or cost could overflow": func(in *instance) { in.Jobs[0].Processing[0] = huge },
		"capacity could overflow":      func(in *instance) { in.Capacity, in.Jobs[0].Size = huge, new(models.NewDecimal(1, 1)) },
	} {
		in := testkit.Gears()
		spoil(in)
		if err := in.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if (*instance)(nil).Validate() == nil {
		t.Error("a nil instance passes")
	}
}

func TestValidateAcceptsZeros(t *testing.T) {
	in := testkit.FlowShop([]int64{0, 0})
	in.HoldingCost, in.Jobs[0].Size, in.Jobs[0].Due = models.Int(0), new(models.Int(0)), new(models.Int(0))
	if err := in.Validate(); err != nil {
		t.Error(err)
	}
}

func TestDefaultsAndPrecision(t *testing.T) {
	in := testkit.Gears()
	in.Jobs[1].Due = new(models.NewDecimal(125, 1))
	in.Jobs[2].Due, in.Jobs[2].LateCost = new(models.Int(3)), new(models.NewDecimal(25, 2))
	lateCosts := func() string {
		return in.LateCostOf(0).String() + " " + in.LateCostOf(1).String() + " " + in.LateCostOf(2).String()
	}
	if got := lateCosts(); got != "0 1 0.25" {
		t.Errorf("the late costs are %s", got)
	}
	in.LateCost = new(models.Int(7))
	if got := lateCosts(); got != "0 7 0.25" {
		t.Errorf("with a late cost for the instance, they are %s", got)
	}
	in.Jobs[0].Size = new(models.NewDecimal(5, 4))
	if got, want := in.Precision(), (models.Precision{Time: 1, Size: 4, Cost: 3}); got != want {
		t.Errorf("the precision is %+v, want %+v", got, want)
	}
}
