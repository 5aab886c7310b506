package study

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/internal/stats"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

// The 81 values of Karimi and Davoudpour's Table 2 must give their Tables 3 to 5.
func TestAnalysesReproduceThePapers(t *testing.T) {
	type effect struct {
		df       int
		ss, f, p float64
	}
	for name, c := range map[string]struct {
		got     *stats.Table
		effects []effect
		errorDF int
	}{
		"Table 3": {testkit.Must(publishedLarge.oneWay()), []effect{{2, 0.3874, 197.78, 0}}, 78},
		"Table 4": {testkit.Must(publishedLarge.twoWay(byJobs)), []effect{{2, 0.3874, 253.65, 0}, {2, 0.0154, 10.10, 0}, {4, 0.0059, 1.96, 0.11}}, 72},
		"Table 5": {testkit.Must(publishedLarge.twoWay(byFactories)), []effect{{2, 0.3874, 343.33, 0}, {2, 0.0244, 21.67, 0}, {4, 0.0113, 5.02, 0.001}}, 72},
	} {
		// The paper cuts its sums of squares off after four places, and rounds the rest.
		if c.got.Error.DF != c.errorDF || c.got.Total.DF != 80 || math.Abs(c.got.Total.SS-0.4638) > 1e-4 {
			t.Errorf("%s has error %+v and total %+v", name, c.got.Error, c.got.Total)
		}
		for i, want := range c.effects {
			if got := c.got.Effects[i]; got.DF != want.df || math.Abs(got.SS-want.ss) > 1e-4 || math.Abs(got.F-want.f) > 0.005 || math.Abs(got.P-want.p) > 0.001 {
				t.Errorf("%s, effect %d is %+v, want %+v", name, i+1, got, want)
			}
		}
	}
}

func TestGapsAndTheirTable(t *testing.T) {
	r := row{trial: trial{table: largeTable, jobs: 20, factories: 3}, batches: 8}
	for m, value := range map[method]int64{lb1: 180, lb2: 170, karimi: 210, ga: 200, search: 198, ourBound: 196} {
		r.values[m] = models.Int(value)
	}
	cells := gapTable(sampleOf([]row{r}), publishedLarge, paperMethods, false).Lines[0].Cells
	if got, want := strings.Join(cells, " "), "20 3 mean 10.00 15.00 5.00 -1.00 2.00 12.90 7.17 0.00"; got != want {
		t.Errorf("against the GA the line is %s, want %s", got, want)
	}
	if s := summarize(models.Paper, []row{r, r}); s.Gap != 2.0/198 || s.JobsPerBatch != 2.5 || s.Search != -0.01 {
		t.Errorf("the summary is %+v", s)
	}
	r.table, r.optimum = smallTable, models.Int(196)
	if got := fmt.Sprint(r.gap(ourBound), r.gap(karimi) == 14.0/196, r.check()); got != "0 true <nil>" {
		t.Errorf("against the optimum: %s", got)
	}
	if r.optimum = models.Int(199); r.check() == nil {
		t.Error("a plan below the optimum passes")
	}
}

func TestProofsAreToldApart(t *testing.T) {
	solver, native := row{proof: bySolver}, row{proof: byNative}
	for want, rows := range map[string][]row{
		"lp_solve proved each": {solver, {}}, "Each optimum comes from the native": {native, {}}, "agree on 2 optima; the other 1": {solver, native, solver},
	} {
		if got := describeProofs(rows); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
