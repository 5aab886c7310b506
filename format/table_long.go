package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// findStage recognises a table with a record for each job and factory, such as
// "job, machine, time", by its headings and its repeated jobs.
func (t *table) findStage(records []*line) {
	isStage := func(f *line) bool { return f.term.Meaning == lexicon.Factory && !f.chosen && !f.empty() }
	names := slices.DeleteFunc(withRole(t.fields, RoleName), isStage)
	times := slices.DeleteFunc(withRole(t.fields, RoleFactory), isStage)
	stages := slices.DeleteFunc(slices.Clone(t.fields), func(f *line) bool { return !isStage(f) })
	defer func() {
		// Numbers under "Plant" are a code, when other fields hold the times.
		for _, field := range withRole(stages, RoleFactory) {
			if len(times) > 0 {
				t.leaveInDoubt(field, "it seems to name a factory, and not to hold its times", RoleFactory)
			}
		}
	}()
	if len(names) == 0 || len(times) != 1 || len(stages) == 0 {
		return
	}
	job := slices.IndexFunc(names, func(f *line) bool {
		return 2*t.distinct(records, f) <= len(records)+1 && f.term.Meaning != lexicon.Description
	})
	// Of "step, machine", the names are the better.
	stage := stages[max(0, slices.IndexFunc(stages, func(f *line) bool { return f.words() > 0 || !f.term.Step }))]
	if job < 0 || t.distinct(records, stage) < 2 {
		return
	}
	order := "of the " + records[0].axis() + "s"
	for _, field := range slices.Concat(names, stages) {
		switch {
		case field == names[job] || field == stage:
		case t.step == nil && field.term.Step && field.shapes[shapeNumber] == len(records):
			field.role, t.step, order = roleStage, field, "of "+t.describe(field)
		case field.role != RoleIgnore:
			t.leaveOut(field, "another label")
		}
	}
	if t.step == nil && stage.term.Step && stage.shapes[shapeNumber] == len(records) {
		t.step, order = stage, "of their numbers"
	}
	// It is no longer left out for holding words.
	t.reading.LeftOut = slices.DeleteFunc(t.reading.LeftOut, func(remark string) bool { return strings.HasPrefix(remark, t.describe(stage)+" (") })
	stage.role, t.stage = roleStage, stage
	t.reading.note("the table has a %s for each job and factory; the factories are in %s, and a job passes them in the order %s",
		records[0].axis(), t.describe(stage), order)
}

func (t *table) distinct(records []*line, field *line) int {
	seen := map[string]bool{}
	for _, r := range records {
		seen[t.textAt(r, field)] = true
	}
	return len(seen)
}

// A visit is a record of one job at one factory.
type visit struct {
	record *line
	// values holds the record's one time, and its attributes.
	values  *models.Job
	factory int
	step    float64
}

// gather merges the jobs that were read, one for each record and with one time each.
func (t *table) gather(in *models.Instance, records []*line) error {
	jobs, factories, routes, err := t.routes(in.Jobs, records)
	if err != nil {
		return err
	}
	place := chain(routes, len(factories))
	in.Jobs, in.Factories = make([]models.Job, len(jobs)), make([]models.Factory, len(factories))
	for f, name := range factories {
		in.Factories[place[f]].Name = name
	}
	for j, route := range routes {
		job := &in.Jobs[j]
		job.Name, job.Processing = jobs[j], make([]models.Decimal, len(factories))
		for i, v := range route {
			if i > 0 && place[v.factory] <= place[route[i-1].factory] {
				return fmt.Errorf("%s: job %s comes to %s again or out of turn: every job must pass the factories in one order",
					t.place(v.record, t.stage), quote(job.Name), quote(factories[v.factory]))
			}
			job.Processing[place[v.factory]] = v.values.Processing[0]
			if err := mergeAttributes(job, v.values); err != nil {
				return within(t.describe(v.record), err)
			}
		}
		if len(route) < len(factories) && !t.options.EmptyAsZero {
			return fmt.Errorf("job %s has times for %d of the %d factories: if it skips the others, pass --empty-as-zero", quote(job.Name), len(route), len(factories))
		}
	}
	return nil
}

// routes returns the names in the order of their first mention, and each job's visits in its own order.
func (t *table) routes(values []models.Job, records []*line) (jobs, factories []string, routes [][]visit, err error) {
	nameField, name := withRole(t.fields, RoleName)[0], ""
	jobIndex, factoryIndex := map[string]int{}, map[string]int{}
	for i, r := range records {
		// A job's name may stand in its first record alone.
		name = cmp.Or(t.textAt(r, nameField), name)
		factory := t.textAt(r, t.stage)
		if _, known := jobIndex[name]; !known {
			jobIndex[name], jobs, routes = len(jobs), append(jobs, name), append(routes, nil)
		}
		if _, known := factoryIndex[strings.ToLower(factory)]; !known {
			factoryIndex[strings.ToLower(factory)], factories = len(factories), append(factories, factory)
		}
		switch {
		case factory == "":
			return nil, nil, nil, within(t.place(r, t.stage), errors.New("the factory is missing"))
		case len(jobs) > models.MaxJobs:
			return nil, nil, nil, errTooManyJobs
		case len(factories) > models.MaxFactories:
			return nil, nil, nil, errTooManyFactories
		}
		v := visit{record: r, values: &values[i], factory: factoryIndex[strings.ToLower(factory)]}
		if t.step != nil {
			v.step = t.estimate(r, t.step)
		}
		routes[jobIndex[name]] = append(routes[jobIndex[name]], v)
	}
	for _, route := range routes {
		slices.SortStableFunc(route, func(a, b visit) int { return cmp.Compare(a.step, b.step) })
	}
	return jobs, factories, routes, nil
}

// chain returns each factory's place in an order that all routes follow. Where
// there is none, it returns one that some route breaks.
func chain(routes [][]visit, factories int) []int {
	before := make([][]int, factories)
	for _, route := range routes {
		for i := 1; i < len(route); i++ {
			if from, to := route[i-1].factory, route[i].factory; !slices.Contains(before[to], from) {
				before[to] = append(before[to], from)
			}
		}
	}
	place := slices.Repeat([]int{-1}, factories)
	for next := range factories {
		pick := slices.Index(place, -1)
		for f := pick; f < factories; f++ {
			if place[f] < 0 && !slices.ContainsFunc(before[f], func(from int) bool { return place[from] < 0 }) {
				pick = f
				break
			}
		}
		place[pick] = next
	}
	return place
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
