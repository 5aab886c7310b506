package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// nameJobs takes the best label that tells all jobs apart, or else all labels together.
func (t *table) nameJobs(in *models.Instance, jobs []*line) {
	labels := withRole(t.fields, RoleName)
	for _, field := range labels {
		t.reading.Labels = append(t.reading.Labels, t.describe(field))
	}
	if t.flipped && t.frame.shift > 0 {
		for j, job := range jobs {
			in.Jobs[j].Name = job.title
		}
		return
	}
	if len(labels) == 0 || t.stage != nil {
		return
	}
	used := t.bestLabels(jobs, labels)
	if len(labels) > 1 {
		var described []string
		for _, field := range used {
			described = append(described, t.describe(field))
		}
		t.reading.note("the jobs are named by %s; --%s NAME=name picks another", sentence(described, "and"), used[0].axis())
	}
	var nameless tally
	for j, job := range jobs {
		var parts []string
		for _, field := range used {
			row, column := t.at(job, field)
			if name := t.name(row, column, t.ours); name != "" {
				parts = append(parts, name)
			}
		}
		if in.Jobs[j].Name = strings.Join(parts, " "); len(parts) == 0 {
			nameless.add(func() string { return t.describe(job) })
		}
	}
	if nameless.count > 0 {
		t.reading.warn("a job without a name is called J and its number: %s", &nameless)
	}
	t.numberTwins("job", len(jobs), func(j int) *string { return &in.Jobs[j].Name })
}

func (t *table) bestLabels(jobs, labels []*line) []*line {
	if chosen := slices.DeleteFunc(slices.Clone(labels), func(f *line) bool { return !f.chosen }); len(chosen) > 0 {
		return chosen
	}
	isCounter := func(f *line) bool { return counts(len(jobs), func(j int) string { return t.textAt(jobs[j], f) }) }
	telling := slices.DeleteFunc(slices.Clone(labels), isCounter)
	for _, describes := range []bool{false, true} {
		for _, field := range telling {
			if (field.term.Meaning == lexicon.Description) == describes && field.shapes[shapeBlank] == 0 && t.distinct(jobs, field) == len(jobs) {
				return []*line{field}
			}
		}
	}
	return labels[:min(len(labels), 3)]
}

func (t *table) nameFactories(in *models.Instance, factories []*line) {
	for f, field := range factories {
		in.Factories[f].Name = field.title
		// "Mill (h)" would be false of times in minutes.
		if unit := unitOf(field.term.Unit); unit != "" && unit != t.numbers.unit || t.quantity != nil && field.term.Per == lexicon.Job {
			in.Factories[f].Name = field.term.Name
		}
		// Under "Cutting" and "Welding", both columns may be headed "Run".
		if !t.ours && !t.flipped && field.title != "" && len(t.titled(false, field.title)) > 1 {
			in.Factories[f].Name = strings.TrimSpace(t.group(field.index) + " " + in.Factories[f].Name)
		}
	}
	t.numberTwins("factory", len(factories), func(f int) *string { return &in.Factories[f].Name })
}

// group returns the heading that spans a column, in the row above the headings.
func (t *table) group(column int) string {
	for c := column - t.frame.shift; c > t.frame.left; c-- {
		if text := t.text(t.frame.groups, c); text != "" {
			return oneLine(text)
		}
	}
	return ""
}

// numberTwins makes repeated names unique: a part is often ordered twice.
func (t *table) numberTwins(kind string, n int, nameOf func(int) *string) {
	if t.ours {
		return
	}
	taken, copies := make(map[string]bool, n), make(map[string]int, n)
	for i := range n {
		taken[*nameOf(i)] = true
	}
	var twins tally
	for i := range n {
		name := *nameOf(i)
		if copies[name]++; name == "" || copies[name] == 1 {
			continue
		}
		for taken[fmt.Sprintf("%s (%d)", name, copies[name])] {
			copies[name]++
		}
		*nameOf(i) = fmt.Sprintf("%s (%d)", name, copies[name])
		twins.add(func() string { return fmt.Sprintf("%s is now %s", quote(name), quote(*nameOf(i))) })
	}
	if twins.count > 0 {
		t.reading.warn("names must be unique, so a duplicate %s name was numbered: %s", kind, &twins)
	}
}
