package study

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/flowbatch/flowbatch/internal/stats"
)

// table is a table of the report, as text.
type table struct {
	Caption string
	// Groups names runs of Columns.
	Groups  []columnGroup
	Columns []string
	Lines   []line
	// Note stands under the table, or in its place when it has no lines.
	Note string
}

type columnGroup struct {
	Title string
	Span  int
}

type line struct {
	// Class is a style of the page: "detail", "mean" or none.
	Class string
	Cells []string
}

const notPublished = "–"

func percent(fraction float64) string {
	if text := fmt.Sprintf("%.2f", 100*fraction); text != "-0.00" {
		return text
	}
	return "0.00"
}

func (t *table) addGroup(title string, columns ...string) {
	t.Groups = append(t.Groups, columnGroup{title, len(columns)})
	t.Columns = append(t.Columns, columns...)
}

func titles(shown []method) (titles []string) {
	for _, m := range shown {
		titles = append(titles, methods[m].title)
	}
	return titles
}

func (s sample) meanCells(shown []method) (cells []string) {
	if len(s) == 0 {
		return slices.Repeat([]string{notPublished}, len(shown))
	}
	for _, m := range shown {
		cells = append(cells, percent(s.mean(m)))
	}
	return cells
}

// gapTable is Table 1 or 2: the mean gaps at each size, and with details each
// instance's too. The paper's own means, if given, stand beside them.
func gapTable(ours, published sample, paper []method, details bool) table {
	var t table
	added := []method{search, ourBound}
	shown := slices.Concat(paper, added)
	t.addGroup("", "Jobs", "Factories", "Instance")
	t.addGroup("The paper's methods, run here", titles(paper)...)
	t.addGroup("flowbatch", titles(added)...)
	var printed []method
	if published != nil {
		printed = paperMethods
		t.addGroup("As published", titles(printed)...)
	}
	for _, jobs := range ours.levels(byJobs) {
		for _, factories := range ours.levels(byFactories) {
			here, there := ours.at(byJobs, jobs).at(byFactories, factories), published.at(byJobs, jobs).at(byFactories, factories)
			size := []string{strconv.Itoa(jobs), strconv.Itoa(factories)}
			t.Lines = append(t.Lines, line{"mean", slices.Concat(size, []string{"mean"}, here.meanCells(shown), there.meanCells(printed))})
			for i := 0; details && i < len(here); i++ {
				cells := slices.Concat([]string{"", "", strconv.Itoa(i + 1)}, here[i:i+1].meanCells(shown), make([]string, len(printed)))
				t.Lines = append(t.Lines, line{"detail", cells})
			}
		}
	}
	return t
}

// anovaTable is Table 3, 4 or 5. The sources name the analysis's effects.
func anovaTable(caption string, ours, published sample, analyse func(sample) (*stats.Table, error), sources ...string) table {
	t := table{Caption: caption}
	analysis, err := analyse(ours)
	if err != nil {
		t.Note = fmt.Sprintf("Left out: %v.", err)
		return t
	}
	t.addGroup("", "Source")
	t.addGroup("Run here", "DF", "SS", "MS", "F", "F0", "P")
	// With no published sample, this analysis fails and leaves its columns out.
	printed, _ := analyse(published)
	if printed != nil {
		t.addGroup("As published", "F", "P")
	}
	add := func(source string, v stats.Variation, rest ...string) {
		cells := append([]string{source, strconv.Itoa(v.DF), fmt.Sprintf("%.4f", v.SS)}, rest...)
		t.Lines = append(t.Lines, line{Cells: append(cells, make([]string, len(t.Columns)-len(cells))...)})
	}
	for i, e := range analysis.Effects {
		cells := []string{fmt.Sprintf("%.5f", e.MS()), fmt.Sprintf("%.2f", e.F), fmt.Sprintf("%.2f", e.Critical), probability(e.P)}
		if printed != nil {
			cells = append(cells, fmt.Sprintf("%.2f", printed.Effects[i].F), probability(printed.Effects[i].P))
		}
		add(sources[i], e.Variation, cells...)
	}
	add("Error", analysis.Error, fmt.Sprintf("%.5f", analysis.Error.MS()))
	add("Total", analysis.Total)
	return t
}

func probability(p float64) string {
	if p < 0.001 {
		return "< 0.001"
	}
	return fmt.Sprintf("%.3f", p)
}

// overview sets the regimes' means beside the paper's.
func overview(summaries []Summary) table {
	t := table{
		Caption: "Mean gap to the GA on the large instances, in percent",
		Note:    "The certified gap is (cost − bound) / cost for our search and bound. Jobs a batch are those of our search's plans.",
	}
	t.addGroup("", "Regime")
	t.addGroup("The paper's methods", titles(paperMethods)...)
	t.addGroup("flowbatch", methods[search].title, methods[ourBound].title, "Certified gap", "Jobs a batch")
	for _, s := range summaries {
		t.Lines = append(t.Lines, line{"mean", []string{
			string(s.Regime), percent(s.LB1), percent(s.LB2), percent(s.Karimi),
			percent(s.Search), percent(s.Bound), percent(s.Gap), fmt.Sprintf("%.2f", s.JobsPerBatch),
		}})
	}
	cells := slices.Concat([]string{"as published"}, publishedLarge.meanCells(paperMethods), slices.Repeat([]string{notPublished}, 4))
	t.Lines = append(t.Lines, line{Cells: cells})
	return t
}
