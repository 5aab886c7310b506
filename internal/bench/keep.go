package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

const indexFile = "README.md"

const indexHead = `# Records

Plans for Taillard's flow shop instances whose total flow time is below the lowest in the tables of
` + publishedSource + `. To check one:

` + "```sh\nflowbatch generate --taillard 101 | flowbatch verify - records/ta101.json\n```" + `

Each was found on one thread, within the literature's budget of 45 x jobs x factories milliseconds. Its command limits
work and not time, so one version of flowbatch finds the same plan on any processor.
` + "`just bench records`" + ` writes the plans and this page.

`

// keep saves a run's plan in the folder and its index, unless a plan there is as good.
func keep(folder string, in instance, r result, command string) (verdict string, _ error) {
	path := filepath.Join(folder, in.name+".json")
	_, kept, err := checkPlan(path, in.number)
	if err == nil && kept <= r.cost {
		return fmt.Sprintf("%.0f is kept", kept), nil
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	plan, cost, err := checkPlan(r.output, in.number)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", err
	}
	if err := os.WriteFile(path, minimalPlan(plan, cost), 0o666); err != nil {
		return "", err
	}
	lines, err := readIndex(folder)
	if err != nil {
		return "", err
	}
	lines[in.name] = tableLine(in.name, in.size(), fmt.Sprintf("%.0f", in.known), fmt.Sprintf("%.0f", cost),
		fmt.Sprintf("%.1f", r.seconds), fmt.Sprint(budget(in.shape).Seconds()), "`"+strings.ReplaceAll(command, "|", `\|`)+"`")
	index := indexHead + tableHead("Instance", "Size", "Published", "Ours", "Seconds", "Budget", "Command") +
		strings.Join(slices.Sorted(maps.Values(lines)), "")
	return "new record", os.WriteFile(filepath.Join(folder, indexFile), []byte(index), 0o666)
}

// checkPlan verifies a plan file against Taillard's instance, and gives its true cost.
func checkPlan(path string, number int) (*models.StatedPlan, float64, error) {
	in, err := models.Taillard(number)
	if err != nil {
		return nil, 0, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	plan, _, err := format.ReadPlan(file, path)
	if err != nil {
		return nil, 0, err
	}
	report, err := verify.Check(in, plan)
	if err != nil {
		return nil, 0, err
	}
	if !report.Feasible() {
		return nil, 0, fmt.Errorf("%s: %s", path, report.Violations[0].Message)
	}
	return plan, report.Schedule.Cost.Float64(), nil
}

// minimalPlan has only the cost and the names. A batch of Taillard's holds one job.
func minimalPlan(plan *models.StatedPlan, cost float64) []byte {
	var lines []string
	for batches := range slices.Chunk(plan.Batches, 7) {
		var cells []string
		for _, batch := range batches {
			cells = append(cells, fmt.Sprintf(`{"jobs":%q}`, batch.Jobs))
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return fmt.Appendf(nil, "{\"version\":1,\"cost\":%.0f,\"batches\":[\n%s]}\n", cost, strings.Join(lines, ",\n"))
}

// readIndex gives the index's lines by instance, less those whose plans have been removed.
func readIndex(folder string) (map[string]string, error) {
	index, err := os.ReadFile(filepath.Join(folder, indexFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	lines := map[string]string{}
	for line := range strings.Lines(string(index)) {
		if strings.HasPrefix(line, "| ta") {
			name := strings.Fields(line)[1]
			if _, err := os.Stat(filepath.Join(folder, name+".json")); err == nil {
				lines[name] = line
			}
		}
	}
	return lines, nil
}
