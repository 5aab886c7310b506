package format

import (
	"fmt"
	"slices"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

const roleStage Role = "stage"

// findStage recognises a table with a record for each job and factory, such as
// "job, machine, time", by its headings and its repeated jobs.
func (t *table) findStage(records []*line) {
	isStage := func(f *line) bool { return f.term.Meaning == lexicon.Factory && !f.chosen && !f.empty() }
	names := slices.DeleteFunc(withRole(t.fields, RoleName), isStage)
	times := slices.DeleteFunc(withRole(t.fields, RoleFactory), isStage)
	stages := slices.DeleteFunc(slices.Clone(t.fields), func(f *line) bool { return !isStage(f) })
	if len(names) == 0 || len(times) != 1 || len(stages) == 0 {
		return
	}
	job := slices.IndexFunc(names, func(f *line) bool {
		return 2*t.distinct(records, f) <= len(records)+1 && f.term.Meaning != lexicon.Description
	})
	// Of "step, machine", the names are the better.
	stage := stages[max(0, slices.IndexFunc(stages, func(f *line) bool { return f.words() > 0 }))]
	if job < 0 || t.distinct(records, stage) < 2 {
		return
	}
	for _, field := range slices.Concat(names, stages) {
		if field != names[job] && field != stage && field.role != RoleIgnore {
			t.leaveOut(field, "another label")
		}
	}
	stage.role, t.stage = roleStage, stage
	t.reading.note("the table has a %s for each job and factory; the factories are in %s, and were put in the order of their first mention",
		records[0].axis(), t.describe(stage))
}

func (t *table) distinct(records []*line, field *line) int {
	seen := map[string]bool{}
	for _, r := range records {
		seen[t.textAt(r, field)] = true
	}
	return len(seen)
}

// gather merges the jobs that were read, one for each record and with one time each.
func (t *table) gather(in *models.Instance, records []*line) error {
	steps, nameField := in.Jobs, withRole(t.fields, RoleName)[0]
	in.Jobs, in.Factories = nil, nil
	factories, jobs := map[string]int{}, map[string]int{}
	for _, r := range records {
		name := t.textAt(r, t.stage)
		if name == "" {
			return fmt.Errorf("%s: the factory is missing", t.place(r, t.stage))
		}
		if _, known := factories[name]; !known {
			factories[name], in.Factories = len(factories), append(in.Factories, models.Factory{Name: name})
		}
	}
	if len(factories) > models.MaxFactories {
		return errTooManyFactories
	}
	// reached and visits hold each job's last factory and its count of them.
	var reached, visits []int
	name := ""
	for i, r := range records {
		if text := t.textAt(r, nameField); text != "" {
			name = text
		}
		j, known := jobs[name]
		if !known {
			if j = len(jobs); j == models.MaxJobs {
				return errTooManyJobs
			}
			jobs[name], reached, visits = j, append(reached, -1), append(visits, 0)
			in.Jobs = append(in.Jobs, models.Job{Name: name, Processing: make([]models.Decimal, len(factories))})
		}
		f := factories[t.textAt(r, t.stage)]
		if f <= reached[j] {
			return fmt.Errorf("%s: job %s comes to %s again or out of turn: every job must pass the factories in one order",
				t.place(r, t.stage), quote(name), quote(in.Factories[f].Name))
		}
		reached[j], in.Jobs[j].Processing[f] = f, steps[i].Processing[0]
		visits[j]++
		if err := mergeAttributes(&in.Jobs[j], &steps[i]); err != nil {
			return fmt.Errorf("%s: %w", t.describe(r), err)
		}
	}
	if j := slices.IndexFunc(visits, func(n int) bool { return n < len(factories) }); j >= 0 && !t.options.EmptyAsZero {
		return fmt.Errorf("job %s has times for %d of the %d factories: if it skips the others, pass --empty-as-zero", quote(in.Jobs[j].Name), visits[j], len(factories))
	}
	return nil
}

func mergeAttributes(job, step *models.Job) error {
	for _, role := range jobAttributes {
		known, value := attributeOf(job, role), attributeOf(step, role)
		switch {
		case value == nil:
		case known != nil && *known != *value:
			return fmt.Errorf("%s is %s here, and %s earlier for the same job", role, value, known)
		default:
			setAttribute(job, role, *value)
		}
	}
	return nil
}
