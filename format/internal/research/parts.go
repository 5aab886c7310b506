package research

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/assemble"
	"github.com/flowbatch/flowbatch/format/internal/cells"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/remark"
	"github.com/flowbatch/flowbatch/format/internal/roles"
	"github.com/flowbatch/flowbatch/models"
)

// applyParts gives an instance what its file has besides the times.
func (f *file) applyParts(p *problem, in *models.Instance, mark byte, log *remark.Log) error {
	if p.rowNames != nil && p.arrangement == byJob {
		p.jobs = p.rowNames
	} else if p.rowNames != nil {
		p.factories = p.rowNames
	}
	for j := 0; j < len(in.Jobs) && len(p.jobs) == len(in.Jobs); j++ {
		in.Jobs[j].Name = p.jobs[j]
	}
	for i := 0; i < len(in.Factories) && len(p.factories) == len(in.Factories); i++ {
		in.Factories[i].Name = p.factories[i]
	}
	assemble.NameTheRest(in)
	numbers := &cells.Numbers{Sheet: f.Sheet, Mark: mark}
	seen := map[roles.Role]part{}
	for _, part := range p.parts {
		if part.line == 0 {
			part.line = f.Rows[part.rows[0]].Number
		}
		switch {
		// A weight prices lateness where there are due dates, and else the time in the shop.
		case part.key == lexicon.Weight && slices.ContainsFunc(p.parts, hasDueDates):
			part.key = lexicon.LateCost
		case part.key == lexicon.Weight:
			part.key = lexicon.HoldingCost
		case part.key == lexicon.Setup && len(part.rows) > 1 && f.size(part) > len(in.Factories):
			part.key = lexicon.Changeover
		}
		for _, role := range f.gives(part) {
			if earlier, given := seen[role]; given {
				return fmt.Errorf("%s gives %s a second time: leave one out with %s or %s", part, role, f.flag(earlier, roles.Ignore), f.flag(part, roles.Ignore))
			}
			seen[role] = part
		}
		if err := f.apply(part, in, numbers, part.line < p.line, log); err != nil {
			return err
		}
	}
	numbers.Report(log.Warn)
	return nil
}

// gives lists the attributes that a part sets.
func (f *file) gives(p part) (given []roles.Role) {
	switch p.key {
	case "", keyResult, roles.Ignore:
		return nil
	case keyReldue:
		at := 0
		for _, row := range p.rows {
			for c := p.skip; c < f.Len(row); c, at = c+1, at+1 {
				text, role := f.Text(row, c), reldueRoles[at%len(reldueRoles)]
				if role != "" && text != "-1" && !cells.IsUnset(text) && !slices.Contains(given, role) {
					given = append(given, role)
				}
			}
		}
		return given
	}
	return []roles.Role{p.key}
}

func hasDueDates(p part) bool { return p.key.In(lexicon.Due, keyReldue) }

func (p part) String() string {
	if p.label == "" {
		return fmt.Sprint("line ", p.line)
	}
	return fmt.Sprintf("line %d %s", p.line, remark.Quote(p.label))
}

func (f *file) flag(p part, role roles.Role) string {
	if f.source == nil {
		return map[bool]string{true: "a file without that key", false: fmt.Sprintf("the key %q", role)}[role == roles.Ignore]
	}
	return fmt.Sprintf("--row %d=%s", p.line, role)
}

func (f *file) apply(p part, in *models.Instance, numbers *cells.Numbers, inTitle bool, log *remark.Log) error {
	n, m, count := len(in.Jobs), len(in.Factories), f.size(p)
	switch {
	case p.key == keyResult:
		log.Leave(p.String(), "a seed, a bound or a result")
		return nil
	case p.key == roles.Ignore:
		log.Leave(p.String(), "as asked")
		return nil
	case p.key == "" && inTitle && count < 3:
		log.Leave(p.String(), "a title")
		return nil
	case p.key == "":
		f.warnUnknown(p, n, m, log)
		return nil
	}
	values, err := f.values(p, numbers)
	if err != nil {
		return err
	}
	misfit := func(want string) error {
		return fmt.Errorf("%s has %s for %s and %s, and %s: correct it, or settle it with %s",
			p, remark.Count(count, "value"), remark.Count(n, "job"), remark.Count(m, "factory"), want, f.flag(p, roles.Ignore))
	}
	switch {
	case p.key == lexicon.Parallel:
		if slices.ContainsFunc(values, func(count models.Decimal) bool { return count != models.Int(1) }) {
			return assemble.Parallel(p.String(), f.flag(p, roles.Ignore)+" plans with one at each")
		}
	case p.key == keyReldue:
		if count != 4*n {
			return misfit("release and due dates need four for each job")
		}
		applyReldue(in, values, p, log)
	case p.key == lexicon.Changeover && count > m:
		if count != n*n*m && (count != n*n || n == m) {
			return misfit("sequence-dependent set-ups need a square of them for each factory, while a set-up for each job cannot be stated")
		}
		applySetups(in, values)
	case p.key.OfInstance() && count == 1:
		assemble.SetSetting(in, p.key, values[0])
	case p.key.OfJob() && count == n:
		for j, value := range values {
			if value != models.Int(-1) {
				assemble.SetAttribute(&in.Jobs[j], p.key, value)
			}
		}
	case p.key.OfFactory() && (count == 1 || count == m || p.key == lexicon.Buffer && count == m-1):
		if p.key == lexicon.Changeover {
			p.key = lexicon.Setup // these jobs have no families
		}
		err = remark.Within(p.String(), assemble.Spread(in, p.key, values))
	case count == m:
		return misfit(fmt.Sprintf("that fits set-ups or parallel machines per stage, but not its label, read as %s", p.key))
	default:
		return misfit(fmt.Sprintf("that does not fit its label, read as %s", p.key))
	}
	if log.Take("%s as %s", p, strings.Replace(string(p.key), "reldue", "ready, due and late_cost", 1)); p.guessed {
		log.Warn("%s has no label and a number for each job, and was read as due dates: settle it with %s, %s or %s",
			p, f.flag(p, lexicon.Due), f.flag(p, lexicon.Ready), f.flag(p, roles.Ignore))
	}
	return err
}

// warnUnknown says what some numbers seem to be, by how many they are.
func (f *file) warnUnknown(p part, n, m int, log *remark.Log) {
	what, flags := "", []string{}
	switch count := f.count(p.rows); {
	case count == n && len(p.rows) == 1:
		what, flags = ", one for each job, as due dates, ready times or weights would be", []string{f.flag(p, lexicon.Due), f.flag(p, lexicon.Ready), f.flag(p, lexicon.LateCost)}
	case count == m && len(p.rows) == 1:
		what, flags = ", one for each factory, as set-ups, transport times or machines per stage would be", []string{f.flag(p, lexicon.Setup), f.flag(p, lexicon.Transport)}
	case count%(n*n) == 0:
		what = ", in squares, as sequence-dependent set-ups would be under the label SSD"
	case count%n == 0:
		what = ", several for each job, as due dates and weights or further times would be"
	}
	ignore := f.flag(p, roles.Ignore)
	if last := f.Rows[p.rows[len(p.rows)-1]].Number; last > p.line && f.source != nil {
		ignore = fmt.Sprintf("--row %d-%d=ignore", p.line, last)
	}
	log.Leave(p.String(), "not understood")
	log.Warn("%s was left out: it has %s%s; settle it with %s", p, remark.Count(f.count(p.rows), "number"), what, remark.Sentence(append(flags, ignore), "or"))
}

func (f *file) values(p part, numbers *cells.Numbers) (values []models.Decimal, err error) {
	for _, row := range p.rows {
		for c := p.skip; c < f.Len(row); c++ {
			place := func() string { return fmt.Sprintf("line %d, value %d", f.Rows[row].Number, c+1) }
			_, plain, unread := numbers.At(row, c)
			if cells.IsUnset(f.Text(row, c)) {
				plain, unread = "-1", nil
			}
			value, err := numbers.Round(plain, place)
			if err = cmp.Or(unread, err); err != nil {
				return nil, remark.Within(place(), err)
			}
			values = append(values, value)
		}
	}
	return values, nil
}

// reldueRoles are those of a job's four numbers: a release date, a due date and the weights of earliness and lateness. -1 is none.
var reldueRoles = [...]roles.Role{lexicon.Ready, lexicon.Due, "", lexicon.LateCost}

func applyReldue(in *models.Instance, values []models.Decimal, p part, log *remark.Log) {
	early := false
	for i, value := range values {
		if role := reldueRoles[i%4]; role == "" {
			early = early || value.Sign() > 0
		} else if value != models.Int(-1) {
			assemble.SetAttribute(&in.Jobs[i/4], role, value)
		}
	}
	if early {
		log.Warn("%s: the third number of each line was left out: it seems to be a weight of earliness, which flowbatch does not price", p)
	}
}

// applySetups makes each job a family, and a square for each factory, or one for all, their changeovers.
func applySetups(in *models.Instance, values []models.Decimal) {
	n := len(in.Jobs)
	for from := range in.Jobs {
		in.Jobs[from].Family = in.Jobs[from].Name
		for f := range in.Factories {
			for to, time := range values[(f*n+from)*n%len(values):][:n] {
				if to != from && time.Sign() != 0 {
					assemble.SetChangeover(&in.Factories[f], in.Jobs[from].Name, in.Jobs[to].Name, time)
				}
			}
		}
	}
}
