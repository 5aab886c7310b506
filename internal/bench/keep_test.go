package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/models"
)

func TestKeptRecordsBeatThePublishedOnes(t *testing.T) {
	const folder = "../../records"
	paths, err := filepath.Glob(filepath.Join(folder, "*.json"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no records: %v", err)
	}
	index, err := readIndex(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".json")
		t.Run(name, func(t *testing.T) {
			var number int
			if _, err := fmt.Sscanf(name, "ta%d", &number); err != nil {
				t.Fatal(err)
			}
			_, cost, err := checkPlan(path, number)
			if err != nil {
				t.Fatal(err)
			}
			if cost >= published[number-1] {
				t.Errorf("the cost %.0f is not below the published %.0f", cost, published[number-1])
			}
			if cells := fmt.Sprintf("| %.0f | %.0f |", published[number-1], cost); !strings.Contains(index[name], cells) {
				t.Errorf("the index has %q, without %q", index[name], cells)
			}
		})
	}
}

func TestOnlyABetterTruePlanReplacesAKeptOne(t *testing.T) {
	list, err := taillard([]int{1})
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for _, step := range []struct {
		// first is the job that the file's order is rotated to begin with.
		first      int
		cost, kept float64
		refused    bool
	}{
		{first: 0, cost: 18286, kept: 18286},
		{first: 17, cost: 19640, kept: 18286},
		{first: 12, cost: 14000, kept: 18286, refused: true},
		{first: 12, cost: 16719, kept: 16719},
	} {
		var plan models.StatedPlan
		for j := range 20 {
			plan.Batches = append(plan.Batches, models.StatedBatch{Jobs: []string{fmt.Sprint("J", (step.first+j)%20+1)}})
		}
		r := result{process: process{output: filepath.Join(t.TempDir(), "output")}, cost: step.cost}
		if err := os.WriteFile(r.output, minimalPlan(&plan, step.cost), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := keep(folder, list[0], r, fmt.Sprintf("find %.0f", step.cost)); (err != nil) != step.refused {
			t.Fatalf("%+v: %v", step, err)
		}
		if _, kept, err := checkPlan(filepath.Join(folder, "ta001.json"), 1); err != nil || kept != step.kept {
			t.Fatalf("%+v: kept %.0f, %v", step, kept, err)
		}
		if index, err := readIndex(folder); err != nil || !strings.Contains(index["ta001"], fmt.Sprintf("find %.0f", step.kept)) {
			t.Fatalf("%+v: the index has %q, %v", step, index, err)
		}
	}
}
