package roles

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/format/internal/cells"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
)

// A profile is what a field's numbers have in common with times, or with codes.
type profile struct {
	count, distinct int
	least, most     float64
	// whole is set when no number has a fraction, and padded when one begins with 0, as 0010 does.
	whole, padded, rising bool
	// even is set when the numbers, once sorted, rise in equal steps.
	even bool
	// clustered is set when they repeat far more than numbers of their range would by chance.
	clustered bool
	// round is set for multiples of 5. Times often are, and then they repeat.
	round bool
}

func (t *Table) profile(jobs []*Line, field *Line) profile {
	p, values := profile{whole: true}, make([]float64, 0, len(jobs))
	for _, job := range jobs {
		if t.ShapeAt(job, field).Numeric() {
			text, value := t.TextAt(job, field), t.Estimate(job, field)
			values, p.whole = append(values, value), p.whole && value == math.Trunc(value)
			p.padded = p.padded || len(text) > 2 && text[0] == '0' && cells.AllDigits(text)
		}
	}
	if p.count, p.rising = len(values), slices.IsSorted(values); p.count == 0 {
		return profile{}
	}
	slices.Sort(values)
	p.least, p.most, p.even = values[0], values[p.count-1], true
	for i := 2; i < p.count; i++ {
		p.even = p.even && values[i]-values[i-1] == values[1]-values[0]
	}
	p.distinct = len(slices.Compact(values))
	p.round = !slices.ContainsFunc(values[:p.distinct], func(value float64) bool { return math.Mod(value, 5) != 0 })
	p.clustered = p.whole && !p.round && p.count-p.distinct > 1 && p.most-p.least > 8*float64(p.distinct*p.distinct)/float64(p.count-p.distinct)
	return p
}

// unique is true of whole numbers that tell the jobs apart.
func (p profile) unique() bool { return p.whole && p.distinct == p.count }

func (p profile) consecutive() bool {
	return p.unique() && p.count > 1 && int(p.most-p.least) == p.count-1 && (p.rising || p.count > 6 || p.least > 99)
}

// serial is true of numbers that times would hardly be by chance.
func (p profile) serial() bool {
	return p.padded || p.consecutive() && (p.count > 3 || p.count > 2 && p.least > 99) || p.unique() && p.even && p.rising && p.count > 4 && p.least > 99
}

// narrow is true of whole numbers that stay close together, as the codes of one scheme do.
func (p profile) narrow() bool {
	return p.whole && p.least >= 10 && p.most < 1.5*p.least && (p.count > 5 || p.count > 2 && (p.least > 99 || p.count > 3 && p.distinct < p.count))
}

// A scale sums up the fields that a candidate is compared with.
type scale struct {
	// stated counts those whose headings or units speak of times, and series those such as M1.
	stated, series int
	most           float64
	// distinct is the fewest different values that one has.
	distinct int
	// fractions and units are set when all have them.
	fractions, units bool
}

func scaleOf(fields []*Line, profiles map[*Line]profile, without *Line) scale {
	s := scale{distinct: math.MaxInt, fractions: true, units: true}
	stated := func(f *Line) bool { return f.StatesTimes() || f.Term.Activity && f.Term.Meaning == "" }
	anyStated := slices.ContainsFunc(fields, func(f *Line) bool { return f != without && stated(f) })
	for _, field := range fields {
		p := profiles[field]
		if field == without || !stated(field) && (anyStated || p.serial() || p.narrow() && p.least > 999) {
			continue
		}
		if stated(field) {
			s.stated++
		}
		if field.Term.Series == lexicon.Factory && field.Term.Stem != "" {
			s.series++
		}
		s.most, s.distinct = max(s.most, p.most), min(s.distinct, p.distinct)
		s.fractions, s.units = s.fractions && !p.whole, s.units && field.Term.Unit != ""
	}
	return s
}

// weigh makes factories of the candidates that have the evidence for it.
func (t *Table) weigh(jobs []*Line) {
	profiles, coded, least, most := map[*Line]profile{}, 0, math.Inf(1), 0.0
	// Headings such as M1 and M2 need no further evidence.
	var doubtful []*Line
	if slices.ContainsFunc(t.Fields, func(f *Line) bool { return f.Role == candidate && f.Term.Series != lexicon.Factory }) {
		doubtful = With(t.Fields, candidate, Factory)
	}
	for _, field := range doubtful {
		profiles[field] = t.profile(jobs, field)
		p := profiles[field]
		if least, most = min(least, p.least), max(most, p.most); p.narrow() || p.serial() || p.clustered {
			coded++
		}
	}
	// The fields that their headings gave away count too.
	aside := len(Where(t.Fields, func(f *Line) bool {
		return f.Role == Ignore && f.Numbers() > 0 && f.Term.Meaning.In(lexicon.Note, lexicon.Measure)
	}))
	// Codes of several schemes do not share one narrow range, as times may.
	timeless := 2*coded+aside >= len(profiles) && (len(profiles) == 1 || most > 3*least) && !slices.ContainsFunc(With(t.Fields, candidate, Factory), func(f *Line) bool {
		return f.StatesTimes() || f.Title == "" || f.Term.Activity || !profiles[f].whole
	})
	t.dropTotal(jobs)
	seen, behind := false, false
	for _, field := range t.Fields {
		behind = behind || seen && (field.Role.OfJob() || field.Role == Name || field.Term.Meaning.In(lexicon.Total, lexicon.Note))
		if field.Role == candidate && (field.Term.Series == lexicon.Factory || field.Shapes[cells.Time] > 0 || field.Doubt != "") {
			field.Role = Factory
		} else if field.Role == candidate {
			rest := With(t.Fields, candidate, Factory)
			e := evidence{
				Line: field, values: profiles[field], others: scaleOf(rest, profiles, field), alone: len(rest) == 1,
				leads: !seen, ends: field == rest[len(rest)-1], behind: behind, timeless: timeless, labelled: len(With(t.Fields, Name)) > 0,
				inSeries: field.Term.Stem != "" && len(Where(rest, func(f *Line) bool { return f.Term.Stem == field.Term.Stem })) > 1,
			}
			if field.Verdict = e.verdict(); field.StatesTimes() {
				field.Verdict = e.statedVerdict(rest)
			}
		}
		seen = seen || field.Role == Factory
	}
	t.doubtMeasures()
}

// evidence is all that bears on a field of numbers whose heading does not say that they are times.
type evidence struct {
	*Line
	values profile
	others scale
	// leads and ends tell its position among the fields of numbers, and behind that attributes or notes part it from them.
	alone, leads, ends, behind bool
	// labelled is set when another field names the jobs, and inSeries for a heading such as p2 beside p1.
	labelled, inSeries bool
	// timeless is set when no heading speaks of times, and half the fields look like codes.
	timeless bool
}

func (e evidence) above(times float64) bool {
	return e.values.whole && e.others.most > 0 && e.values.least > times*e.others.most
}

// statedVerdict takes a heading at its word, unless the numbers or the unit are far from those of the rest.
func (e evidence) statedVerdict(rest []*Line) Verdict {
	unit := e.Term.Unit
	switch {
	case unit == "" && e.values.least > 999 && e.above(20):
		return doubt(Factory, farAbove, Ignore)
	case unit.In(lexicon.Days, lexicon.Weeks) && !e.Term.Activity && slices.ContainsFunc(rest, func(f *Line) bool { return f.Term.Unit != unit }):
		return doubt(Factory, "counts "+string(unit)+", as a due date or a ready time might, but was read as a factory", lexicon.Due, lexicon.Ready, Ignore)
	}
	return Verdict{Role: Factory}
}

const farAbove = "has numbers far above the other times, as codes or due dates would be, but was read as a factory"

// repeats reports values that recur, as codes do. Times vary as their neighbours do.
func (e evidence) repeats() bool {
	p, others := e.values, e.others
	return p.whole && p.count > 3 && 3*p.distinct <= 2*min(others.distinct, p.count) && (others.most > 12 || 2*p.distinct <= p.count && p.distinct < 4)
}

// verdict weighs what the heading says first, then the signs of a label, and last the likeness to the other times.
func (e evidence) verdict() Verdict {
	switch {
	case e.inSeries, e.alone && e.Title == "":
		return Verdict{Role: Factory}
	case e.Term.Meaning == lexicon.Code:
		return e.headedAsCode()
	case e.Term.Meaning == lexicon.Factory && (!e.alone || e.Term.Step && (e.values.padded || e.repeats())):
		return leaveInDoubt("it seems to name a factory, and not to hold its times", Factory)
	}
	if verdict, is := e.asLabel(); is {
		return verdict
	}
	return e.asFactory()
}

func (e evidence) headedAsCode() Verdict {
	p, others, above := e.values, e.others, e.above
	switch {
	case p.whole && (p.serial() || above(1.5) || above(1) && e.Term.Partial || p.least > 99 && others.most < 100):
		if !e.labelled && p.unique() {
			return note(Name, "holds codes, so it was read as a label; %s reads it as times", Factory)
		}
		return leave("codes")
	case p.narrow() && p.distinct < p.count || p.clustered || e.repeats() || e.timeless:
		return leaveInDoubt("it seems to hold codes", Factory)
	}
	return doubt(Factory, "is headed as a code is, but its numbers could be times, so it was read as a factory", Ignore)
}

// asLabel recognises numbers that count or name the jobs.
func (e evidence) asLabel() (Verdict, bool) {
	p, others, above := e.values, e.others, e.above
	activity, headed := e.Term.Activity, e.Title != ""
	switch {
	case e.leads && !e.alone && p.consecutive() && p.rising && p.least <= 1 && (p.count > 3 || headed && !e.labelled && p.count > 2):
		return note(Name, "counts the jobs, so it was read as a label; %s reads it as times", Factory), true
	case e.leads && !e.alone && p.consecutive() && p.rising && p.least <= 1 && !e.labelled:
		return doubt(Name, "counts the jobs, so it was read as a label", Factory), true
	case !e.alone && (p.serial() && (e.leads || p.padded || above(1) && p.least > 99 || p.count > 7) || p.least > 999 && above(10) && (e.leads || !activity || above(100))),
		e.leads && !e.labelled && headed && p.unique() && others.series > 1:
		if p.unique() && (e.leads || !e.labelled) {
			return doubt(Name, "looks like order numbers, so it was read as a label", Factory), true
		}
		return leaveInDoubt("its numbers look like codes or serial numbers beside the times", Factory), true
	}
	return Verdict{}, false
}

// asFactory takes the numbers as times, with a doubt if they are unlike the others.
func (e evidence) asFactory() Verdict {
	p, others, above := e.values, e.others, e.above
	activity, headed, repeats := e.Term.Activity, e.Title != "", e.repeats()
	unlike := p.narrow() || p.clustered || repeats || above(3) || p.whole && others.fractions && others.stated > 1
	switch {
	case e.timeless:
		return doubt(Factory, "could hold codes, and the table no times at all, but was read as a factory", Ignore)
	case e.leads && !e.alone && !e.labelled && p.unique() && (p.rising && p.count > 4 || p.even && p.count > 3):
		return doubt(Factory, "could be order numbers, but was read as times", Name)
	case p.least > 99 && (above(3) && !activity || above(10) || above(1) && p.narrow() && !p.round), !headed && e.ends && p.count > 3 && (above(1.5) || above(0.75) && p.most > 2.5*others.most):
		return doubt(Factory, farAbove, Ignore, lexicon.Due)
	case !headed:
	case !e.alone && (e.behind && !activity || others.series > 1), others.stated > 1 && !activity && (unlike || others.units):
		return doubt(Factory, "is unlike the other factories, but was read as one", Ignore)
	case others.stated > 0 && (!activity && (p.narrow() || p.clustered || repeats) || p.serial()):
		return doubt(Factory, "could hold codes, but was read as a factory", Ignore)
	case others.stated > 1 && !activity:
		return note(Factory, "was read as a factory, since its numbers are like the other times; %s leaves it out", Ignore)
	}
	return Verdict{Role: Factory}
}

// dropTotal looks at both ends for the sum of the other times.
func (t *Table) dropTotal(jobs []*Line) {
	fields := With(t.Fields, candidate, Factory)
	if len(fields) < 3 || fields[0].Term.Stem != "" && fields[0].Term.Stem == fields[len(fields)-1].Term.Stem {
		return
	}
	// The first may turn out to number the jobs.
	for _, span := range [][]*Line{fields, fields[1:]} {
		for _, field := range []*Line{span[len(span)-1], span[0]} {
			worked := 0
			differs := slices.ContainsFunc(jobs, func(job *Line) bool {
				sum := 0.0
				for _, other := range span {
					sum += t.Estimate(job, other)
				}
				worked += min(int(math.Ceil(sum)), 1)
				return !near(2*t.Estimate(job, field), sum, 0)
			})
			switch {
			case differs || field.Chosen || worked < 2 || len(span) < 3:
				continue
			case worked > 3 || worked > 2 && len(span) > 3:
				field.Verdict = leaveInDoubt("the sum of the other times", Factory)
			default:
				field.Verdict = doubt(candidate, "is the sum of the other times, but was read as a factory", Ignore, Factory)
				field.Others = field.Others[:2]
			}
			return
		}
	}
}

// dropPairs leaves out the 0, 1, 2 of rows such as "0 45 1 31 2 54".
func (t *Table) dropPairs(jobs []*Line) {
	fields := With(t.Fields, candidate, Factory)
	if len(fields)%2 == 1 || len(jobs) < 2 || !cells.CountUp(len(fields)/2, func(i int) string { return t.TextAt(jobs[0], fields[2*i]) }) {
		return
	}
	for f := 0; f < len(fields); f += 2 {
		if fields[f].Title != "" || fields[f].Chosen || t.Distinct(jobs, fields[f]) > 1 {
			return
		}
	}
	for f := 0; f < len(fields); f += 2 {
		fields[f].Verdict = leave("a factory's number")
	}
	fields[0].Doubt, fields[0].Others = "and every second one after it number the factories, so they were left out", []Role{Factory}
}
