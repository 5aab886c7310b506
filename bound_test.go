package flowbatch_test

import (
	"slices"
	"testing"

	"github.com/flowbatch/flowbatch"
	"github.com/flowbatch/flowbatch/bounds"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

func TestBoundListsEveryBoundThatApplies(t *testing.T) {
	in := testkit.Must(models.Generate(models.Recipe{Jobs: 5, Factories: 3, With: []models.Attribute{models.DueDates, models.Makespan}}))
	in.Capacity = models.Int(1)
	list := testkit.Must(flowbatch.Bound(t.Context(), in, flowbatch.BoundOptions{})).List()
	for _, bound := range bounds.All() {
		if !slices.ContainsFunc(list, func(b flowbatch.NamedBound) bool { return b.Name == bound.Name() }) {
			t.Errorf("%v lacks %s", list, bound.Name())
		}
	}
}
