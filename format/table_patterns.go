package format

import (
	"slices"
)

// The fields here hold numbers and have no telling heading. Their values show
// that they are order numbers, codes or sums, and no factories.

// findNumberedLabels looks among the leading factories for line and order numbers.
func (t *table) findNumberedLabels(jobs []*line) {
	factories := withRole(t.fields, RoleFactory)
	for ; len(factories) > 1; factories = factories[1:] {
		field := factories[0]
		if field.chosen || field.isNamedFactory() || field.term.Unit != "" ||
			field.term.Stem != "" && field.term.Stem == factories[1].term.Stem {
			return
		}
		texts := t.textsOf(jobs, field)
		// A total has no number of its own.
		if len(texts) > 2 && texts[len(texts)-1] == "" {
			texts = texts[:len(texts)-1]
		}
		unlabelled := len(withRole(t.fields, RoleName)) == 0
		switch look := lookOf(texts); {
		case look.counting && (len(texts) > 3 || field.title != "" && unlabelled && len(texts) > 2):
			t.reading.note("%s counts the jobs, so it was read as a label; %s reads it as times", t.describe(field), t.flag(field, RoleFactory))
		case look.counting && unlabelled:
			t.doubt(field, "counts the jobs, so it was read as a label", RoleFactory, RoleName)
		case look.distinct && (look.padded || look.consecutive && (len(texts) > 3 || len(texts) > 2 && look.least > 99) || t.dwarfs(look.least, jobs, factories[1:]) ||
			unlabelled && field.title != "" && isSeries(factories[1:])):
			t.doubt(field, "looks like order numbers, so it was read as a label", RoleFactory, RoleName)
		default:
			if unlabelled && (look.distinct && look.rising && len(texts) > 4 || look.even && len(texts) > 3) {
				t.doubt(field, "could be order numbers, but was read as times", RoleName, RoleFactory)
			}
			return
		}
		field.role = RoleName
	}
}

// A look is what a list of whole numbers has in common with order numbers.
type look struct {
	distinct, rising, consecutive, counting, padded bool
	// even is set when the numbers, once sorted, rise in equal steps.
	even  bool
	least int
}

func lookOf(texts []string) look {
	var values []int
	l := look{}
	for _, text := range texts {
		value, ok := wholeNumber(text)
		if !ok {
			return look{}
		}
		values, l.padded = append(values, value), l.padded || len(text) > 2 && text[0] == '0' && allDigits(text)
	}
	l.rising = slices.IsSorted(values)
	slices.Sort(values)
	n := len(values)
	l.least, l.distinct = values[0], len(slices.Compact(slices.Clone(values))) == n
	l.consecutive = l.distinct && n > 1 && values[n-1]-values[0] == n-1 && (l.rising || n > 6)
	l.even = l.distinct
	for i := 2; i < n; i++ {
		l.even = l.even && values[i]-values[i-1] == values[1]-values[0]
	}
	l.counting = l.consecutive && l.rising && l.least <= 1
	return l
}

// dwarfs reports whether a number is far above every time in some factories.
func (t *table) dwarfs(number int, jobs, factories []*line) bool {
	if number < 1000 {
		return false
	}
	for _, job := range jobs {
		for _, field := range factories {
			if 10*t.estimate(job, field) > float64(number) {
				return false
			}
		}
	}
	return true
}

// isSeries is true of M1, M2, M3.
func isSeries(fields []*line) bool {
	return len(fields) > 1 && !slices.ContainsFunc(fields, func(f *line) bool { return f.term.Stem == "" || f.term.Stem != fields[0].term.Stem })
}

// findTotalField looks at both ends for the sum of the other times.
func (t *table) findTotalField(jobs []*line) {
	factories := withRole(t.fields, RoleFactory)
	if len(factories) < 3 || len(jobs) < 2 || isSeries(factories) {
		return
	}
	for _, field := range []*line{factories[len(factories)-1], factories[0]} {
		worked := 0
		differs := slices.ContainsFunc(jobs, func(job *line) bool {
			sum := 0.0
			for _, other := range factories {
				sum += t.estimate(job, other)
			}
			if sum > 0 {
				worked++
			}
			return !near(2*t.estimate(job, field), sum, 0)
		})
		switch {
		case differs || field.chosen || worked < 2:
			continue
		case worked > 3 || worked > 2 && len(factories) > 3:
			t.leaveInDoubt(field, "the sum of the other times", RoleFactory)
		default:
			t.doubt(field, "is the sum of the other times, but was read as a factory", RoleIgnore, RoleFactory)
		}
		return
	}
}

// findCodes leaves out a field whose numbers are far above all times, such as a bar code.
func (t *table) findCodes(jobs []*line) {
	factories := withRole(t.fields, RoleFactory)
	if len(factories) < 3 || isSeries(factories) {
		return
	}
	last := factories[len(factories)-1]
	if last.chosen || last.isNamedFactory() || last.term.Unit != "" {
		return
	}
	if look := lookOf(t.textsOf(jobs, last)); look.least >= 10_000 && t.dwarfs(look.least/10, jobs, factories[:len(factories)-1]) {
		t.leaveInDoubt(last, "its numbers are far above the other times", RoleFactory)
	}
}

// findPairs leaves out the 0, 1, 2 of rows such as "0 45 1 31 2 54".
func (t *table) findPairs(jobs []*line) {
	factories := withRole(t.fields, RoleFactory)
	if len(factories)%2 == 1 || len(jobs) < 2 || !counts(len(factories)/2, func(i int) string { return t.textAt(jobs[0], factories[2*i]) }) {
		return
	}
	for f := 0; f < len(factories); f += 2 {
		if factories[f].title != "" || factories[f].chosen || t.distinct(jobs, factories[f]) > 1 {
			return
		}
	}
	t.doubt(factories[0], "and every second one after it number the factories, so they were left out", RoleFactory)
	for f := 0; f < len(factories); f += 2 {
		t.leaveOut(factories[f], "a factory's number")
	}
}

func (t *table) textsOf(records []*line, field *line) []string {
	texts := make([]string, len(records))
	for i, record := range records {
		texts[i] = t.textAt(record, field)
	}
	return texts
}
