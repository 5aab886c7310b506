package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var referenceColumns = []string{"instance", "best_known", "proven", "position_lp"}

// caseList gives the instances of -cases, or without it generated ones on the paper's grid.
func (b *bench) caseList() (list []instance, _ error) {
	if b.casesFolder == "" {
		return generated(grid([]int{12, 20, 50, 80}, []int{3, 5, 10}), []int{1}), nil
	}
	file, err := os.Open(filepath.Join(b.casesFolder, "reference.csv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	if len(lines) < 2 || !slices.Equal(lines[0][:min(len(lines[0]), len(referenceColumns))], referenceColumns) {
		return nil, fmt.Errorf("%s needs rows under the headings %s", file.Name(), strings.Join(referenceColumns, ","))
	}
	for _, cells := range lines[1:] {
		in := instance{name: cells[0], file: filepath.Join(b.casesFolder, cells[0]+".json"), proven: cells[2] == "yes"}
		var seed int
		if _, err := fmt.Sscanf(strings.ReplaceAll(in.name, "-", " "), "%s %dx%d %d", &in.regime, &in.jobs, &in.factories, &seed); err != nil {
			return nil, fmt.Errorf("%s: %q is not named as trucks-20x5-1 is", file.Name(), in.name)
		}
		if _, err := fmt.Sscan(cells[1]+" "+cells[3], &in.known, &in.lp); err != nil {
			return nil, fmt.Errorf("%s: %s: %w", file.Name(), in.name, err)
		}
		list = append(list, in)
	}
	return list, nil
}
