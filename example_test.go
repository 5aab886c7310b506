package flowbatch_test

import (
	"context"
	"fmt"
	"log"

	"github.com/flowbatch/flowbatch"
	"github.com/flowbatch/flowbatch/models"
)

func ExampleSolve() {
	n := models.Int
	in := &models.Instance{
		Capacity: n(2), HoldingCost: n(1), DeliveryCost: n(10),
		Factories: []models.Factory{{Name: "Cast", Transport: n(4)}, {Name: "Mill", Transport: n(2)}},
		Jobs: []models.Job{
			{Name: "A", Processing: []models.Decimal{n(3), n(5)}},
			{Name: "B", Processing: []models.Decimal{n(2), n(1)}},
			{Name: "C", Processing: []models.Decimal{n(4), n(2)}},
		},
	}
	result, err := flowbatch.Solve(context.Background(), in, flowbatch.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, "at a cost of", result.Cost, "in", len(result.Plan), "batches")
	// Output: optimal at a cost of 70 in 2 batches
}
