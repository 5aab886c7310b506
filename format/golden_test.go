package format_test

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

// The files in testdata/v1 stand for those that users keep. Never write them
// anew: a later layout gets a folder of its own.
func versionOne(name string, kind format.Kind) string {
	return string(testkit.Must(os.ReadFile(filepath.Join("testdata", "v1", name+"."+string(kind)))))
}

func decimal(text string) (d models.Decimal) {
	if err := d.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return d
}

func versionOneInstance() *models.Instance {
	d := decimal
	return &models.Instance{
		Name: `Größe, "v1"`, Capacity: d("2.5"), HoldingCost: d("1.25"), DeliveryCost: d("10"), LateCost: new(d("3")),
		Factories: []models.Factory{{Name: "Gießen", Transport: d("4"), Setup: d("0.5")}, {Name: "due", Transport: d("2.0001")}},
		Jobs: []models.Job{
			{
				Name: "=A1", Processing: []models.Decimal{d("3"), d("5")},
				Size: new(d("1.5")), Ready: d("1"), HoldingCost: new(d("2")), Due: new(d("12")), LateCost: new(d("0.75")),
			},
			{Name: "007", Processing: []models.Decimal{d("2"), d("0")}},
			{Name: "Total", Processing: []models.Decimal{d("4.125"), d("2")}, Due: new(d("100"))},
		},
	}
}

func TestVersionOneInstancesOpenWhole(t *testing.T) {
	for _, kind := range kinds {
		got, reading := mustRead(t, versionOne("instance", kind), format.ReadOptions{})
		wantSame(t, got, versionOneInstance())
		if len(reading.Warnings)+len(reading.LeftOut) > 0 {
			t.Errorf("%s: the reading is %+v", kind, reading)
		}
	}
}

func TestVersionOnePlansOpenWhole(t *testing.T) {
	in := versionOneInstance()
	want := resultOf(in, models.Plan{{0}, {1, 2}})
	for _, kind := range kinds {
		plan, report, reading := checkPlan(t, in, versionOne("plan", kind))
		if !report.Feasible() || !reflect.DeepEqual(report.Schedule, &want.Schedule) || len(reading.Warnings)+len(reading.Notes) > 0 {
			t.Fatalf("%s: got %v with %q and %+v", kind, report.Schedule, report.Violations, reading)
		}
		// The checker has found the stated figures right, if they were read at all.
		if plan.Cost == nil || len(plan.Late) != 1 || plan.Batches[1].Load == nil || plan.Batches[1].Delivered == nil || plan.Batches[1].Stops[1].Finish == nil {
			t.Errorf("%s: figures are missing from %+v", kind, plan)
		}
		if (kind == format.JSON || kind == format.XLSX) && (plan.Status != models.Optimal || plan.LowerBound == nil || plan.HoldingCost == nil) {
			t.Errorf("%s: the summary is missing from %+v", kind, plan)
		}
	}
}

func TestExamplesReadWithoutDoubt(t *testing.T) {
	paths := append(testkit.Must(filepath.Glob("../examples/*.json")), testkit.Must(filepath.Glob("../examples/*.csv"))...)
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		if _, reading, err := format.ReadInstanceFile(path, format.ReadOptions{}); err != nil || len(reading.Warnings) > 0 {
			t.Errorf("%s: %v, %+v", path, err, reading)
		}
	}
}
