// Package research reads the layouts in which papers publish instances: sizes,
// a matrix of times, and labelled or unlabelled lines of other values. A file
// is cut into sections, a layout explains the rows of each instance, and what
// none explains is an error or a warning.
package research

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/flowbatch/flowbatch/format/internal/assemble"
	"github.com/flowbatch/flowbatch/format/internal/blocks"
	"github.com/flowbatch/flowbatch/format/internal/cells"
	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/remark"
	"github.com/flowbatch/flowbatch/format/internal/roles"
)

// Options holds those of the stages that read the times.
type Options struct {
	Blocks blocks.Options
	Roles  roles.Options
	Values assemble.Options
}

// A File is one in a research layout.
type File struct {
	// Names has one for each instance.
	Names    []string
	file     *file
	problems []*problem
	// unsure is set when only its numbers suggest the layout of weighted tardiness.
	unsure bool
}

// Open returns nil for a sheet that is in none of the layouts. The name is the file's, without its extension.
func Open(s *cells.Sheet, name string, o Options) *File {
	f, ok := split(s, o.Roles.RowRole)
	if !ok {
		return nil
	}
	problems, err := parse(f)
	if err != nil || len(problems) == 0 || problems[0].err != nil {
		if regrouped, found, sure := weighted(f, name); len(found) > 0 && (sure || o.Blocks.JobsIn == "") {
			return newFile(regrouped, found, name, !sure)
		}
	}
	// A planner's sheet may count its jobs and machines above its table.
	if err != nil || len(problems) == 0 || !s.Spaced() && slices.ContainsFunc(f.sections, func(s section) bool { return s.key == keyJobs }) && f.isHeaded(problems[0]) {
		return nil
	}
	return newFile(f, problems, name, false)
}

// isHeaded reports whether a problem's times have labels or headings, if only numbered ones after an empty corner.
func (f *file) isHeaded(p *problem) bool {
	return p.labelled || p.heading > 0 && f.headingWidth(p.heading) > 1 || p.err != nil && f.source.First(f.sourceRow(p.line+1)) > 0
}

// OpenJSON returns nil for a text that is no bare matrix in JSON.
func OpenJSON(text, name string) *File {
	f, ok := splitJSON(text)
	if !ok {
		return nil
	}
	// The sizes may come in any place, and the matrix that is called the times goes first.
	slices.SortStableFunc(f.sections, func(a, b section) int { return rank(a) - rank(b) })
	problems, err := parse(f)
	if err != nil || len(problems) == 0 {
		return nil
	}
	return newFile(f, problems, name, false)
}

func rank(s section) int {
	switch {
	case s.key.In(keyJobs, keyMachines) && len(s.rows) == 1:
		return 0
	case s.key == keyTimes:
		return 1
	case len(s.rows) > 1 && s.key.In("", keyJobs, keyMachines):
		return 2
	}
	return 3
}

func newFile(f *file, problems []*problem, name string, unsure bool) *File {
	names := make([]string, len(problems))
	for i, p := range problems {
		if names[i] = cmp.Or(p.name, name); p.name == "" && len(problems) > 1 {
			names[i] = fmt.Sprintf("%s-%d", name, i+1)
		}
	}
	return &File{Names: names, file: f, problems: problems, unsure: unsure}
}

// Read returns the instance with that index, and describes its layout.
func (f *File) Read(index int, o Options, log *remark.Log) (result assemble.Result, layout string, err error) {
	p := *f.problems[index]
	if p.err != nil {
		if f.file.source != nil && p.line > 0 && len(p.taken) == 1 && !p.ordered && f.file.Len(0) == f.file.Len(1) {
			return result, "", fmt.Errorf("%w (if that line holds times, pass --header-row 0)", p.err)
		}
		return result, "", p.err
	}
	p.parts = slices.Clone(p.parts)
	for i, part := range p.parts {
		if len(part.rows) > 0 && o.Roles.RowRole(f.file.Rows[part.rows[0]].Number) == roles.Ignore {
			p.parts[i].key = roles.Ignore
		}
	}
	// The lines that have a role are parts by now.
	rows := map[string]roles.Role{}
	for key, role := range o.Roles.Rows {
		if from, _, ok := roles.Span(key); !ok || !p.taken[from] {
			rows[key] = role
		}
	}
	o.Roles.Rows = rows
	input := assemble.Input{Name: f.Names[index]}
	p.orient(f.file, input.Name, o.Blocks.JobsIn, log)
	if layout = "matrix with " + string(p.arrangement); p.labelled {
		layout = "table"
		input.Table, err = f.file.labelledTable(&p, o, log)
		if err == nil {
			input.Settings = []*cells.Sheet{input.Table.Sheet}
		}
	} else {
		input.Table, err = f.file.table(&p, o)
	}
	if err == nil {
		result, err = assemble.Instance(input, o.Values, log)
	}
	if err != nil {
		return result, "", err
	}
	if n, m := len(result.Jobs), len(result.Factories); p.labelled && (n != p.n || m != p.m) && (p.ordered || n != p.m || m != p.n) {
		return result, "", fmt.Errorf("%s, but the table has %s and %s: if some columns hold no times, give them their roles, as with --column %d=due or --column %[4]d=ignore",
			p.stated(), remark.Count(n, "job"), remark.Count(m, "factory"), input.Table.Width)
	}
	if f.unsure {
		log.Warn("the file has no sizes and no headings, and seems to hold times, then weights, then due dates, as OR-Library's wt files do: "+
			"a name such as wt%d.txt confirms it, and --header-row 0 reads it as a table of times", p.n)
	}
	return result, layout, f.file.applyParts(&p, result.Instance, o.Values.Mark, log)
}

// orient settles which of the two sizes counts the jobs.
func (p *problem) orient(f *file, name, jobsIn string, log *remark.Log) {
	for _, part := range p.parts {
		if count := f.size(part); !p.ordered && p.n != p.m && p.arrangement != wrapped {
			if other := (problem{n: p.m, m: p.n}); p.n < p.m && other.fits(part.key, count) {
				p.swap()
			}
			p.ordered = p.fits(part.key, count)
		}
	}
	// Benchmarks have their sizes in their names, as VFR10_15_1 has.
	p.ordered = p.ordered || regexp.MustCompile(`(?:^|\D)0*`+strconv.Itoa(p.n)+`[_x-]0*`+strconv.Itoa(p.m)+`(?:\D|$)`).MatchString(name)
	way, other := "rows", "columns"
	if p.arrangement == byFactory {
		way, other = other, way
	}
	switch {
	case p.labelled || p.arrangement == inPairs || p.arrangement == weightedRows || p.arrangement == numbered:
	case p.arrangement == wrapped:
		if jobsIn == "" {
			log.Warn("the lines do not show the matrix's rows, so the times were read factory by factory: --jobs-in rows reads them job by job")
		}
	case jobsIn == other:
		if p.ordered && p.n != p.m && p.line > 0 {
			log.Warn("%s, but --jobs-in %s reads them the other way round", p.stated(), jobsIn)
		}
		p.swap()
	case jobsIn != "":
	case p.n == p.m && p.n > 1 && p.arrangement == byFactory:
		log.Warn("the matrix is square, and was read as Taillard's are, a row for each factory: --jobs-in rows reads a row for each job")
	case p.n == p.m && p.n > 1 && f.source != nil && slices.ContainsFunc(p.parts, func(p part) bool { return p.key == lexicon.Due }):
		log.Warn("the matrix is square, and was read as Vallada's are, a row for each job: --jobs-in columns reads a row for each factory")
	case p.line == 0 && !p.ordered && p.n <= p.m && p.n > 1, p.n == p.m && p.n > 1 && f.source == nil:
		log.Warn("nothing says which way round the matrix is: jobs were read from the rows; --jobs-in columns reads them the other way")
	case p.line == 0 && !p.ordered:
		log.Note("jobs were read from the rows; --jobs-in columns reads them the other way")
	case !p.ordered && p.n < p.m:
		log.Warn("%s, but fewer jobs than factories suggests that the sizes have the machines first: --jobs-in %s reads them the other way round, and --jobs-in %s as they are", p.stated(), other, way)
	case p.m == 2 && p.arrangement == byJob && !p.ordered:
		log.Note("line %d was read as the numbers of jobs and factories; --header-row 0 reads it as times", p.line)
	}
}

// table sees a matrix as a table, so that its cells are read as any table's are.
func (f *file) table(p *problem, o Options) (*roles.Table, error) {
	b, rows := &blocks.Table{Sheet: f.Sheet, Flipped: p.arrangement == byFactory || p.arrangement == weightedRows}, p.times
	if p.arrangement == wrapped {
		var err error
		width := p.m
		if b.Flipped = o.Blocks.JobsIn != "rows"; b.Flipped {
			width = p.n
		}
		if b.Sheet, rows, err = f.unwrap(rows, width); err != nil {
			return nil, err
		}
	}
	for _, row := range rows {
		b.Records = append(b.Records, blocks.Line{Index: row, IsRow: true})
	}
	for c := range b.Len(rows[0]) {
		if p.arrangement == numbered && c == 0 {
			continue
		}
		if p.arrangement != inPairs || c%2 == 1 {
			b.Fields = append(b.Fields, blocks.Line{Index: c})
			continue
		}
		if at := slices.IndexFunc(rows, func(row int) bool { return b.Text(row, c) != b.Text(rows[0], c) }); at >= 0 {
			return nil, fmt.Errorf("row %d, column %d: factory %s stands where the first job has %s: every job must pass the factories in one order",
				b.Rows[rows[at]].Number, c+1, remark.Quote(b.Text(rows[at], c)), remark.Quote(b.Text(rows[0], c)))
		}
	}
	// Headings under the sizes name the factories.
	if p.heading > p.line && p.arrangement == byJob && f.headingWidth(p.heading) == p.m {
		for c := range b.Fields {
			b.Fields[c].Title = f.source.Text(f.sourceRow(p.heading), c)
		}
	}
	if b.Flipped {
		b.Records, b.Fields = b.Fields, b.Records
	}
	t := roles.New(b, roles.Job, roles.Factory)
	return t, t.Choose(o.Roles)
}

// unwrap puts the times of a matrix into rows of the right length.
func (f *file) unwrap(rows []int, width int) (*cells.Sheet, []int, error) {
	var c collector
	var texts []string
	for _, row := range rows {
		for column, shape := range f.Shapes(row) {
			if !shape.Numeric() {
				return nil, nil, fmt.Errorf("row %d, column %d: %s is not a number", f.Rows[row].Number, column+1, remark.Quote(f.Text(row, column)))
			}
			if texts = append(texts, f.Text(row, column)); len(texts) == width {
				c.numbers(texts, f.Rows[row].Cell(column).Kind, f.Rows[row].Number)
				texts = texts[:0]
			}
		}
	}
	return f.WithRows(c.rows), c.sections[0].rows, c.err
}

// labelledTable reads what is no size and no part as a planner's table.
func (f *file) labelledTable(p *problem, o Options, log *remark.Log) (*roles.Table, error) {
	rest := f.source.WithRows(slices.DeleteFunc(slices.Clone(f.source.Rows), func(row grid.Row) bool { return row.Number <= p.line || p.taken[row.Number] }))
	numbered := 0
	for row := range rest.Rows {
		if numbers, _ := rest.Census(row); numbers >= min(p.n, p.m) {
			numbered++
		}
	}
	if o.Blocks.JobsIn == "" && p.n != p.m {
		o.Blocks.JobsIn = map[int]string{p.n: "rows", p.m: "columns"}[numbered]
	}
	b, err := blocks.Find(rest, o.Blocks, log)
	if err != nil {
		return nil, err
	}
	return roles.Assign(b, o.Roles)
}
