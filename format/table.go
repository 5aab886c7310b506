package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// A table is a sheet seen as records (jobs, mostly) and fields (factories,
// mostly). Records are rows and fields are columns, unless it is flipped. It is
// read in steps, a file each: locate, orient, records, fields, doubts, build.
type table struct {
	*sheet
	options *ReadOptions
	reading *Reading
	flipped bool
	// ours is set for the layout that WriteInstance writes, where nothing is guessed.
	ours    bool
	records []*line
	fields  []*line
	frame   frame
	numbers numberReader
	// stage is the field that names a factory, when a job has a record for each.
	stage *line
	// step is the field that numbers such a job's records in their order.
	step *line
	// quantity is the field that times for one piece are multiplied by.
	quantity *line
}

// A line is a row or a column, and what it is taken for.
type line struct {
	// index is a row's in the sheet's Rows, or a column's from 0.
	index int
	isRow bool
	// title is a field's heading or a record's label.
	title string
	term  lexicon.Term
	role  Role
	// chosen is set when the user gave the role.
	chosen bool
	// apart is set for a column beyond an empty one.
	apart bool
	// unit is that of a job's processing times, when a field gives it.
	unit TimeUnit
	// shapes counts a field's cells in the jobs' records.
	shapes [shapeCount]int
}

var errNoTable = errors.New("no table of jobs and times was found")

// readTable finds and reads the table in a sheet. Settings may also stand on the others.
func readTable(s *sheet, others []*sheet, name string, options *ReadOptions, reading *Reading) (*models.Instance, error) {
	t := &table{sheet: s, options: options, reading: reading}
	if err := t.locate(); err != nil {
		return nil, err
	}
	if err := t.checkWidths(); err != nil {
		return nil, err
	}
	t.flipped = t.orient() == JobsInColumns
	t.arrange()
	if err := t.applyChoices(); err != nil {
		return nil, err
	}
	t.sortRecords()
	if err := t.sortFields(); err != nil {
		return nil, err
	}
	t.settleRecords()
	t.warnOfDoubts()
	in, err := t.build(name)
	if err != nil {
		return nil, err
	}
	if err := t.readSettings(in, others); err != nil {
		return nil, err
	}
	return in, t.checkSizes(in)
}

// checkSizes names the cell of a job that is too large, since the heading may not mean a size at all.
func (t *table) checkSizes(in *models.Instance) error {
	sizes, capacity := withRole(t.fields, RoleSize), *cmp.Or(t.options.Capacity, &in.Capacity)
	for j := 0; j < len(in.Jobs) && len(sizes) > 0 && capacity.Sign() > 0; j++ {
		if size := in.SizeOf(j); size.Cmp(capacity) > 0 {
			place := t.describe(sizes[0])
			if t.stage == nil {
				place = t.place(withRole(t.records, RoleJob)[j], sizes[0])
			}
			return fmt.Errorf("%s: job %s of size %s does not fit a vehicle of capacity %s: set another with --capacity, or leave the sizes out with %s",
				place, quote(cmp.Or(in.Jobs[j].Name, strconv.Itoa(j+1))), size, capacity, t.flag(sizes[0], RoleIgnore))
		}
	}
	return nil
}

// at returns the sheet's row and column for a record and a field.
func (t *table) at(record, field *line) (row, column int) {
	if t.flipped {
		return field.index, record.index
	}
	return record.index, field.index
}

func (t *table) shapeAt(record, field *line) shape { return t.shape(t.at(record, field)) }
func (t *table) textAt(record, field *line) string { return t.text(t.at(record, field)) }

func withRole(lines []*line, roles ...Role) []*line {
	var found []*line
	for _, l := range lines {
		if slices.Contains(roles, l.role) {
			found = append(found, l)
		}
	}
	return found
}

// key returns what stands for a line in --row or --column.
func (t *table) key(l *line) string {
	if l.isRow {
		return strconv.Itoa(t.Rows[l.index].Number)
	}
	return grid.Letters(l.index)
}

func (l *line) axis() string {
	if l.isRow {
		return "row"
	}
	return "column"
}

func (t *table) describe(l *line) string {
	if l.title == "" {
		return l.axis() + " " + t.key(l)
	}
	return l.axis() + " " + t.key(l) + " " + quote(l.title)
}

// flag returns the flag that gives a line a role, by its heading where that is safe to type.
func (t *table) flag(l *line, role Role) string {
	key := t.key(l)
	plain := !strings.ContainsFunc(l.title, func(r rune) bool { return r != '_' && (r|0x20 < 'a' || r|0x20 > 'z') })
	if l.isRow == t.flipped && plain && len(l.title) > 1 && len(t.titled(l.isRow, l.title)) == 1 {
		key = l.title
	}
	if len(t.titled(l.isRow, key)) > 0 && !strings.EqualFold(key, l.title) && !l.isRow {
		key = strconv.Itoa(l.index + 1)
	}
	return fmt.Sprintf("--%s %s=%s", l.axis(), key, role)
}

func (t *table) lines(rows bool) []*line {
	if rows == t.flipped {
		return t.fields
	}
	return t.records
}

func (t *table) titled(rows bool, title string) []*line {
	var found []*line
	for _, l := range t.lines(rows) {
		if strings.EqualFold(l.title, title) || strings.EqualFold(l.term.Name, title) {
			found = append(found, l)
		}
	}
	return found
}

// maxRemarks keeps a reading short when a file has thousands of odd rows.
const maxRemarks = 30

func remark(list *[]string, text func() string) {
	switch {
	case len(*list) < maxRemarks:
		*list = append(*list, text())
	case len(*list) == maxRemarks:
		*list = append(*list, "and more")
	}
}

func (t *table) leaveOut(l *line, reason string) {
	l.role = RoleIgnore
	remark(&t.reading.LeftOut, func() string { return fmt.Sprintf("%s (%s)", t.describe(l), reason) })
}

// doubt warns of how a line was read, and names the flags for the other readings.
func (t *table) doubt(l *line, what string, others ...Role) {
	remark(&t.reading.Warnings, func() string {
		var flags []string
		for _, role := range others {
			flags = append(flags, t.flag(l, role))
		}
		return fmt.Sprintf("%s %s: settle it with %s", t.describe(l), what, sentence(flags, "or"))
	})
}

// leaveInDoubt leaves a line out, and warns that it may have one of those roles.
func (t *table) leaveInDoubt(l *line, reason string, roles ...Role) {
	t.leaveOut(l, reason)
	t.doubt(l, "was left out ("+reason+")", append(roles, RoleIgnore)...)
}

// place names a cell in a message.
func (t *table) place(record, field *line) string {
	if t.flipped {
		record, field = field, record
	}
	text := fmt.Sprintf("row %s, column %d (%s)", t.key(record), field.index+1, grid.Reference(t.Rows[record.index].Number, field.index))
	switch {
	case t.flipped && record.title != "":
		text += ", " + quote(record.title)
	case !t.flipped && field.title != "":
		text += ", " + quote(field.title)
	}
	return text
}
