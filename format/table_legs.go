package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// A leg is a factory's transport or set-up time. A table has them as records,
// as fields between the factories, or in cells outside the jobs.

// settleLegFields takes "Cast, Transport, Mill, Transport" as the factories'
// times, provided that they are the same for every job.
func (t *table) settleLegFields(jobs []*line) {
	factories := len(withRole(t.fields, RoleFactory))
	for _, meaning := range []lexicon.Meaning{lexicon.Transport, lexicon.Setup} {
		fields := slices.DeleteFunc(withRole(t.fields, roleLeg), func(f *line) bool { return f.term.Meaning != meaning })
		varies := func(f *line) bool { return f.numbers() < len(jobs) || t.distinct(jobs, f) > 1 }
		if len(fields) == factories && t.stage == nil && !slices.ContainsFunc(fields, varies) {
			continue
		}
		for _, field := range fields {
			t.leaveInDoubt(field, fmt.Sprintf("each factory has one %s time for all jobs: see --%[1]s", meaning), RoleFactory)
		}
	}
}

func (t *table) readLegFields(in *models.Instance, job *line) error {
	next := map[Role]int{}
	for _, field := range withRole(t.fields, roleLeg) {
		role, asTime := Role(field.term.Meaning), *field
		asTime.role, asTime.term.Per = RoleFactory, ""
		value, err := t.value(job, &asTime)
		if err != nil {
			return within(t.place(job, field), err)
		}
		factory := &in.Factories[next[role]]
		*legOf(role)(factory) = value
		next[role]++
		t.reading.Attributes = append(t.reading.Attributes, fmt.Sprintf("%s as %s of %s", t.describe(field), role, quote(factory.Name)))
	}
	return nil
}

// headsLegs is true of "Factory, Transport, Setup", the headings of a small table of its own.
func (t *table) headsLegs(row int) bool {
	numbers, filled := t.census(row)
	if numbers > 0 || filled < 2 || filled > 3 || t.rowTerm(row).Meaning != lexicon.Factory {
		return false
	}
	for c := t.first(row) + 1; c < len(t.shapes[row]); c++ {
		if !isLeg(lexicon.Read(t.text(row, c))) {
			return false
		}
	}
	return true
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

// claim reports whether a leg's times are the first to be found, and warns of others.
func (r *settingsReader) claim(role Role, source string) bool {
	if first, known := r.source[string(role)]; known {
		r.reading.warn("%s was left out: %s is in %s already; --%[2]s overrides both", source, role, first)
		return false
	}
	r.source[string(role)] = source
	r.reading.Attributes = append(r.reading.Attributes, fmt.Sprintf("%s as %s", source, role))
	return true
}

// readLegRow reads "transport, 4, 2".
func (r *settingsReader) readLegRow(term lexicon.Term, row, column int) error {
	source, role := "the row from "+r.cellName(row, column), Role(term.Meaning)
	var times []models.Decimal
	for ; r.shape(row, column).numeric(); column++ {
		time, err := r.cellValue(term, RoleFactory, row, column)
		if err != nil {
			return err
		}
		times = append(times, time)
	}
	if len(times) != 1 && len(times) != len(r.in.Factories) || term.Partial {
		r.reading.warn("%s was left out: it is not one %s time for each factory; give them with --%[2]s", source, role)
		return nil
	}
	if !r.claim(role, source) {
		return nil
	}
	return spread(source, times, r.in, legOf(role))
}

// readLegColumn reads a small table of factories by name, with their times in one column.
func (r *settingsReader) readLegColumn(term lexicon.Term, row, column int) error {
	source, role := "the column under "+r.cellName(row, column), Role(term.Meaning)
	times := map[int]models.Decimal{}
	r.taken[row] = true
	for row++; r.shape(row, column).numeric(); row++ {
		f := -1
		for c := max(0, column-4); c < column && f < 0; c++ {
			f = slices.IndexFunc(r.in.Factories, func(factory models.Factory) bool {
				return strings.EqualFold(factory.Name, r.text(row, c)) || strings.EqualFold(lexicon.Read(factory.Name).Name, r.text(row, c))
			})
		}
		if _, repeated := times[f]; f < 0 || repeated {
			r.reading.warn("%s was left out: row %d names no further factory of the table; give the times with --%s", source, r.Rows[row].Number, role)
			return nil
		}
		var err error
		if times[f], err = r.cellValue(term, RoleFactory, row, column); err != nil {
			return err
		}
	}
	if r.claim(role, source) {
		for f, time := range times {
			*legOf(role)(&r.in.Factories[f]) = time
		}
	}
	return nil
}
