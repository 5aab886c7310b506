package models_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

// The first times at the first factory, as Taillard published them.
func TestTaillard(t *testing.T) {
	for number, want := range map[int]string{
		1:   "ta001 20x5 [54 83 15 71 77 36 53 38]",
		51:  "ta051 50x20 [52 95 42 75 44 57 89 53]",
		120: "ta120 500x20 [69 51 9 16 14 53 22 81]",
	} {
		in := testkit.Must(models.Taillard(number))
		var times []models.Decimal
		for _, job := range in.Jobs[:8] {
			times = append(times, job.Processing[0])
		}
		if got := fmt.Sprintf("%s %dx%d %v", in.Name, len(in.Jobs), len(in.Factories), times); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for _, number := range []int{-1, 0, 121} {
		if _, err := models.Taillard(number); err == nil {
			t.Errorf("instance %d exists", number)
		}
	}
}

func TestGenerateCoversThePapersRanges(t *testing.T) {
	var processing, transport []float64
	for seed := range uint64(20) {
		in := testkit.Must(models.Generate(models.Recipe{Jobs: 1, Factories: models.MaxFactories, Seed: seed}))
		for f, factory := range in.Factories {
			processing, transport = append(processing, in.Jobs[0].Processing[f].Float64()), append(transport, factory.Transport.Float64())
		}
	}
	got := []float64{slices.Min(processing), slices.Max(processing), slices.Min(transport), slices.Max(transport)}
	if !slices.Equal(got, []float64{1, 99, 1, 200}) {
		t.Errorf("the ranges are %v", got)
	}
}

func TestGenerateRegimes(t *testing.T) {
	for regime, want := range map[models.Regime]string{"": "2 10 10", models.Paper: "2 10 10", models.Pairs: "2 1 600", models.Trucks: "5 1 2000"} {
		in := testkit.Must(models.Generate(models.Recipe{Jobs: 2, Factories: 2, Regime: regime}))
		if got := fmt.Sprint(in.Capacity, in.HoldingCost, in.DeliveryCost); got != want {
			t.Errorf("regime %q has capacity and costs %s, want %s", regime, got, want)
		}
	}
}

func TestGenerateAttributesKeepTheTimes(t *testing.T) {
	for seed := range uint64(128) {
		recipe := models.Recipe{Jobs: 9, Factories: 3, Seed: seed}
		base := testkit.Must(models.Generate(recipe))
		recipe.With = testkit.Mix(seed)
		in := testkit.Must(models.Generate(recipe))
		if err := in.Validate(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if reflect.DeepEqual(in, base) != (len(recipe.With) == 0) || !reflect.DeepEqual(in, testkit.Must(models.Generate(recipe))) {
			t.Fatalf("seed %d: the instance does not follow from its recipe, with %v", seed, recipe.With)
		}
		for j, job := range in.Jobs {
			if !slices.Equal(job.Processing, base.Jobs[j].Processing) {
				t.Fatalf("seed %d: %v changed the times of %s", seed, recipe.With, job.Name)
			}
		}
	}
}

func TestGenerateRefusals(t *testing.T) {
	for _, recipe := range []models.Recipe{
		{}, {Jobs: 1}, {Jobs: -1, Factories: 1}, {Jobs: models.MaxJobs + 1, Factories: 1}, {Jobs: 1, Factories: models.MaxFactories + 1},
		{Jobs: 1, Factories: 1, Regime: "ships"}, {Jobs: 1, Factories: 1, With: []models.Attribute{"colour"}},
	} {
		if _, err := models.Generate(recipe); err == nil {
			t.Errorf("%+v is accepted", recipe)
		}
	}
}
