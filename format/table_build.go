package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// build reads the values of a table whose lines all have their roles.
func (t *table) build(name string) (*models.Instance, error) {
	jobs, factories := withRole(t.records, RoleJob), withRole(t.fields, RoleFactory)
	switch {
	case len(jobs) > models.MaxJobs && t.stage == nil:
		return nil, errTooManyJobs
	case len(factories) > models.MaxFactories:
		return nil, errTooManyFactories
	}
	attributes := withRole(t.fields, jobAttributes...)
	for i, field := range attributes {
		if other := slices.IndexFunc(attributes[:i], func(f *line) bool { return f.role == field.role }); other >= 0 {
			return nil, fmt.Errorf("%s and %s cannot both be %s", t.describe(attributes[other]), t.describe(field), field.role)
		}
		t.reading.Attributes = append(t.reading.Attributes, fmt.Sprintf("%s as %s", t.describe(field), field.role))
	}
	if err := t.chooseUnit(); err != nil {
		return nil, err
	}
	in := newInstance(name)
	in.Jobs, in.Factories = make([]models.Job, len(jobs)), make([]models.Factory, len(factories))
	for j, record := range jobs {
		if err := t.readJob(&in.Jobs[j], record, factories, attributes); err != nil {
			return nil, err
		}
	}
	t.nameJobs(in, jobs)
	t.nameFactories(in, factories)
	if t.stage != nil {
		if err := t.gather(in, jobs); err != nil {
			return nil, err
		}
	} else if err := t.readLegs(in, factories); err != nil {
		return nil, err
	}
	t.warnHidden(slices.Concat(jobs, factories, attributes))
	t.warnSerialDates(in)
	t.reportNumbers()
	return in, nil
}

func (t *table) readJob(job *models.Job, record *line, factories, attributes []*line) (err error) {
	job.Processing = make([]models.Decimal, len(factories))
	for f, field := range factories {
		if job.Processing[f], err = t.processingTime(record, field); err != nil {
			return fmt.Errorf("%s: %w", t.place(record, field), err)
		}
	}
	for _, field := range attributes {
		if t.isUnset(record, field) {
			continue
		}
		value, err := t.value(record, field)
		if err != nil {
			return fmt.Errorf("%s: %w", t.place(record, field), err)
		}
		setAttribute(job, field.role, value)
	}
	return nil
}

// isUnset is true of an optional value's cell that is empty, or says that there is none.
func (t *table) isUnset(record, field *line) bool {
	text := t.textAt(record, field)
	return text == "" || isDash(text) || slices.Contains([]string{"n/a", "na", "none", "null"}, strings.ToLower(text))
}

func (t *table) processingTime(record, field *line) (models.Decimal, error) {
	switch sh := t.shapeAt(record, field); {
	case sh == shapeBlank && !t.options.EmptyAsZero:
		return models.Decimal{}, fmt.Errorf("the time is empty: fill it in, pass --empty-as-zero if the job skips this factory, or leave the job out with %s",
			t.flag(record, RoleIgnore))
	case sh == shapeBlank || sh == shapeMissing && isDash(t.textAt(record, field)):
		t.numbers.zeros.add(func() string { return t.place(record, field) })
		return models.Decimal{}, nil
	}
	return t.value(record, field)
}

// readLegs reads the records of transport and set-up times.
func (t *table) readLegs(in *models.Instance, factories []*line) error {
	seen := map[Role]*line{}
	for _, record := range withRole(t.records, RoleTransport, RoleSetup) {
		if first := seen[record.role]; first != nil {
			return fmt.Errorf("%s and %s are both %s: leave one out with %s", t.describe(first), t.describe(record), record.role, t.flag(record, RoleIgnore))
		}
		seen[record.role] = record
		t.reading.Attributes = append(t.reading.Attributes, fmt.Sprintf("%s as %s", t.describe(record), record.role))
		for f, field := range factories {
			if t.isUnset(record, field) {
				t.numbers.zeros.add(func() string { return t.place(record, field) })
				continue
			}
			value, err := t.value(record, field)
			if err != nil {
				return fmt.Errorf("%s: %w", t.place(record, field), err)
			}
			*legOf(record.role)(&in.Factories[f]) = value
		}
	}
	return nil
}

func legOf(role Role) func(*models.Factory) *models.Decimal {
	if role == RoleSetup {
		return setupOf
	}
	return transportOf
}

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
		if unit := unitOf(field.term.Unit); unit != "" && unit != t.numbers.unit {
			in.Factories[f].Name = field.term.Name
		}
	}
	t.numberTwins("factory", len(factories), func(f int) *string { return &in.Factories[f].Name })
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

func (t *table) warnHidden(used []*line) {
	var hidden tally
	var first *line
	for _, l := range used {
		if !l.chosen && (l.isRow && t.Rows[l.index].Hidden || !l.isRow && t.HiddenColumns[l.index]) {
			hidden.add(func() string { return t.describe(l) })
			first = cmp.Or(first, l)
		}
	}
	if first != nil {
		t.reading.warn("what is hidden in the sheet was read too: %s; %s leaves it out", &hidden, t.flag(first, RoleIgnore))
	}
}

// warnSerialDates knows dates such as 46083 or 20260302 by their distance from all the work.
func (t *table) warnSerialDates(in *models.Instance) {
	for _, field := range withRole(t.fields, RoleReady, RoleDue) {
		work, earliest := 0.0, 0.0
		for j := range in.Jobs {
			for _, time := range in.Jobs[j].Processing {
				work += time.Float64()
			}
			if value := attributeOf(&in.Jobs[j], field.role); value != nil && (earliest == 0 || value.Float64() < earliest) {
				earliest = value.Float64()
			}
		}
		if !t.ours && !field.chosen && field.shapes[shapeDate] == 0 && earliest > 36000 && earliest > 10*work {
			t.doubt(field, "was read as times from 0, but looks like calendar dates, which need the form 2026-03-02 and --start-date", field.role, RoleIgnore)
		}
	}
}
