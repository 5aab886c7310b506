package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/models"
)

// readMatrices reads the matrix that the options pick.
func readMatrices(s *sheet, found []matrix, name string, options *ReadOptions, reading *Reading) (*models.Instance, error) {
	names := make([]string, len(found))
	for i, m := range found {
		if names[i] = cmp.Or(m.name, name); m.name == "" && len(found) > 1 {
			names[i] = fmt.Sprintf("%s-%d", name, i+1)
		}
	}
	picked, err := pick("--instance", options.Instance, names)
	if err != nil {
		return nil, err
	}
	if len(found) > 1 {
		reading.Instances = names
		if options.Instance == "" {
			reading.warn("the file holds %d instances, and the first, %s, was read: pick one with --instance NAME or --instance NUMBER", len(found), quote(names[0]))
		}
	}
	m := found[picked]
	if m.err != nil {
		if s.isLabelled(m) {
			return s.readLabelledMatrix(m, names[picked], *options, reading)
		}
		return nil, m.err
	}
	reading.Format = strings.Replace(reading.Format, "table", "matrix with "+string(m.layout), 1)
	t, err := s.matrixTable(m, options, reading)
	if err != nil {
		return nil, err
	}
	return t.build(names[picked])
}

func (s *sheet) matrixTable(m matrix, options *ReadOptions, reading *Reading) (*table, error) {
	t := &table{sheet: s, options: options, reading: reading, flipped: m.layout == byFactory || m.layout == wrapped, frame: newFrame()}
	if options.JobsIn != "" && m.layout != inPairs {
		t.flipped = options.JobsIn == JobsInColumns
	}
	switch {
	case m.layout == wrapped:
		if options.JobsIn == "" {
			reading.warn("the lines do not show the matrix's rows, so the times were read factory by factory: --jobs-in rows reads them job by job")
		}
		if err := t.unwrap(&m); err != nil {
			return nil, err
		}
	case m.layout == inPairs:
		if err := s.checkRoutes(m); err != nil {
			return nil, err
		}
	case m.jobs == m.factories && m.jobs > 1 && options.JobsIn == "":
		reading.warn("the matrix is square, and was read as Taillard's are, a row for each factory: --jobs-in rows reads a row for each job")
	case m.jobs != m.factories && t.flipped != (m.layout == byFactory):
		reading.warn("line %d gives %s, but --jobs-in %s reads them the other way round", s.Rows[m.size].Number, m.sizes(), options.JobsIn)
	}
	if len(t.shapes[m.first]) == 2 && len(s.shapes[m.size]) == 2 && s.shape(m.size, 0).numeric() {
		reading.note("line %d was read as the numbers of jobs and factories; --header-row 0 reads it as times", s.Rows[m.size].Number)
	}
	for row := m.first; row < m.end; row++ {
		t.records = append(t.records, &line{index: row, isRow: true})
	}
	for c := range t.shapes[m.first] {
		if m.layout != inPairs || c%2 == 1 {
			t.fields = append(t.fields, &line{index: c})
		}
	}
	if t.flipped {
		t.records, t.fields = t.fields, t.records
	}
	for _, record := range t.records {
		record.role = RoleJob
	}
	for _, field := range t.fields {
		field.role = RoleFactory
	}
	// Headings under the sizes name the factories.
	if header := m.first - 1; !t.flipped && header > m.size && m.layout == byJob && len(s.shapes[header]) == m.factories && !strings.Contains(strings.Join(s.words(header), ""), ":") {
		for _, field := range t.fields {
			field.title = s.text(header, field.index)
		}
	}
	return t, t.applyChoices()
}

// unwrap puts the times of a matrix into rows of the right length.
func (t *table) unwrap(m *matrix) error {
	width := m.factories
	if t.flipped {
		width = m.jobs
	}
	var builder grid.Builder
	var rows []grid.Row
	column := 0
	for row := m.first; row < m.end; row++ {
		for c, sh := range t.shapes[row] {
			if !sh.numeric() {
				return fmt.Errorf("row %d, column %d: %s is not a number", t.Rows[row].Number, c+1, quote(t.text(row, c)))
			}
			if err := builder.Put(column, t.Rows[row].Cell(c)); err != nil {
				return err
			}
			if column = (column + 1) % width; column == 0 {
				rows = append(rows, builder.Row(t.Rows[row].Number))
			}
		}
	}
	t.sheet, m.first, m.end = newSheet(&grid.Sheet{Rows: rows}, t.separator), 0, len(rows)
	return nil
}

func (s *sheet) checkRoutes(m matrix) error {
	for row := m.first + 1; row < m.end; row++ {
		for c := 0; c < 2*m.factories; c += 2 {
			if s.text(row, c) != s.text(m.first, c) {
				return fmt.Errorf("row %d, column %d: factory %s stands where the first job has %s: every job must pass the factories in one order",
					s.Rows[row].Number, c+1, quote(s.text(row, c)), quote(s.text(m.first, c)))
			}
		}
	}
	return nil
}

// isLabelled reports whether the rows under a line of sizes have labels or further columns.
func (s *sheet) isLabelled(m matrix) bool {
	if m.first == len(s.Rows) || errors.Is(m.err, errTooManyJobs) || errors.Is(m.err, errTooManyFactories) {
		return false
	}
	width := len(s.shapes[m.first])
	return m.layout == "" && (width > m.factories || width > m.jobs) &&
		(s.shape(m.first, 0) == shapeText || m.first > m.size+1 && !s.announcesSizes(m.size-1) ||
			counts(m.end-m.first, func(i int) string { return s.text(m.first+i, 0) }))
}

// readLabelledMatrix reads the rows as a table, and holds it against the sizes.
func (s *sheet) readLabelledMatrix(m matrix, name string, options ReadOptions, reading *Reading) (*models.Instance, error) {
	if rows := m.end - m.first; options.JobsIn == "" && m.jobs != m.factories && rows > 0 {
		if options.JobsIn = JobsInColumns; rows == m.jobs {
			options.JobsIn = JobsInRows
		}
	}
	rest := *s.Sheet
	rest.Rows = slices.Clone(s.Rows[m.size+1:])
	in, err := readTable(newSheet(&rest, s.separator), nil, name, &options, reading)
	if err == nil && (len(in.Jobs) != m.jobs || len(in.Factories) != m.factories) {
		read := matrix{jobs: len(in.Jobs), factories: len(in.Factories)}
		return nil, fmt.Errorf("line %d gives %s, but the table has %s", s.Rows[m.size].Number, m.sizes(), read.sizes())
	}
	return in, err
}

// pick returns the index of a name, or of a number from 1. With none wanted it is the first.
func pick(flag, wanted string, names []string) (int, error) {
	if wanted == "" {
		return 0, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) }); i >= 0 {
		return i, nil
	}
	if number, err := strconv.Atoi(wanted); err == nil && number >= 1 && number <= len(names) {
		return number - 1, nil
	}
	return 0, fmt.Errorf("%s %s: there is no such one: the file has %d, named %s", flag, quote(wanted), len(names), sentence(quoteAll(names), "and"))
}
