package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/xlsx"
	"github.com/flowbatch/flowbatch/models"
)

// instanceMark opens the layout that holds a whole instance. In it the columns
// with a transport time are the factories, so that no name needs interpreting.
const instanceMark = "flowbatch instance"

func writeInstanceTable(w rowWriter, in *models.Instance) {
	var attributes []Role
	for _, role := range jobAttributes {
		if slices.ContainsFunc(in.Jobs, func(job models.Job) bool { return attributeOf(&job, role) != nil }) {
			attributes = append(attributes, role)
		}
	}
	transport, setup, headings := texts("transport"), texts("setup"), texts("job")
	for _, factory := range in.Factories {
		transport, setup = append(transport, numberCell(factory.Transport)), append(setup, numberCell(factory.Setup))
		headings = append(headings, grid.Cell{Text: factory.Name})
	}
	for _, role := range attributes {
		headings = append(headings, grid.Cell{Text: string(role)})
	}
	top := [][]grid.Cell{
		{{Text: instanceMark}, countCell(version)},
		texts("name", in.Name),
		{{Text: "capacity"}, numberCell(in.Capacity)},
		{{Text: "holding_cost"}, numberCell(in.HoldingCost)},
		{{Text: "delivery_cost"}, numberCell(in.DeliveryCost)},
		{{Text: "late_cost"}, optionalCell(in.LateCost)},
		transport, setup, headings,
	}
	widths := widthsOf(headings)
	widths[0] = max(len(instanceMark), longestJobName(in))
	w.Sheet(xlsx.Layout{Name: "Instance", HeaderRow: len(top), Widths: widths})
	for _, row := range top {
		w.Row(row)
	}
	var row []grid.Cell
	for j := range in.Jobs {
		job := &in.Jobs[j]
		row = append(row[:0], grid.Cell{Text: job.Name})
		for _, time := range job.Processing {
			row = append(row, numberCell(time))
		}
		for _, role := range attributes {
			row = append(row, optionalCell(attributeOf(job, role)))
		}
		w.Row(row)
	}
}

// markRow returns the row, among a sheet's first, that begins with a mark, or -1.
func (s *sheet) markRow(mark string) int {
	for row := range min(len(s.Rows), 10) {
		if strings.EqualFold(strings.ReplaceAll(s.text(row, s.first(row)), "\u00a0", " "), mark) {
			return row
		}
	}
	return -1
}

func readInstanceTable(s *sheet, name string, options *ReadOptions, reading *Reading) (*models.Instance, error) {
	t := &table{sheet: s, options: options, reading: reading, ours: true}
	mark := s.markRow(instanceMark)
	left := s.first(mark)
	if err := checkVersion(s.text(mark, left+1)); err != nil {
		return nil, err
	}
	keys, header, err := t.ownKeys(mark, left)
	if err != nil {
		return nil, err
	}
	if err := t.arrangeOwn(keys, header, left); err != nil {
		return nil, err
	}
	if row, ok := keys["name"]; ok {
		name = s.name(row, left+1, true)
	}
	in, err := t.build(name)
	if err != nil {
		return nil, err
	}
	for _, key := range settings {
		row, ok := keys[key]
		if !ok || key == "late_cost" && s.text(row, left+1) == "" {
			continue
		}
		record, field := &line{index: row, isRow: true}, &line{index: left + 1, title: key, role: Role(key)}
		value, err := t.value(record, field)
		if err != nil {
			return nil, within(t.place(record, field), err)
		}
		setSetting(in, key, value)
	}
	t.reportNumbers()
	return in, nil
}

// ownKeys returns the rows above the headings by their keys, and the row of the headings.
func (t *table) ownKeys(mark, left int) (keys map[string]int, header int, err error) {
	known := slices.Concat([]string{"name", "transport", "setup", "job"}, settings)
	keys = map[string]int{}
	for row := mark + 1; row < len(t.Rows); row++ {
		key := strings.ToLower(t.text(row, left))
		_, repeated := keys[key]
		switch numbers, _ := t.census(row); {
		case key == "job":
			if _, ok := keys["transport"]; !ok {
				return nil, 0, errors.New(`the row "transport" is missing: its times show which columns are factories`)
			}
			return keys, row, nil
		case repeated:
			return nil, 0, fmt.Errorf("row %d: %q appears twice", t.Rows[row].Number, key)
		case slices.Contains(known, key):
			keys[key] = row
		case numbers > 0:
			return nil, 0, fmt.Errorf("row %d: %w", t.Rows[row].Number, unknownKey(key, known))
		default:
			t.leaveOut(&line{index: row, isRow: true, title: t.text(row, t.first(row))}, "words")
		}
	}
	return nil, 0, errors.New(`the row of headings is missing: it begins with "job"`)
}

func (t *table) arrangeOwn(keys map[string]int, header, left int) error {
	t.frame = frame{header: header, last: len(t.Rows) - 1}
	for _, role := range []Role{RoleTransport, RoleSetup} {
		if row, ok := keys[string(role)]; ok {
			t.records = append(t.records, &line{index: row, isRow: true, role: role})
		}
	}
	for row := header + 1; row < len(t.Rows); row++ {
		t.records = append(t.records, &line{index: row, isRow: true, role: RoleJob, title: t.text(row, left)})
		t.frame.body = append(t.frame.body, row)
	}
	t.fields = []*line{{index: left, title: "job", role: RoleName}}
	for c := left + 1; c < t.width; c++ {
		field := &line{index: c, title: t.name(header, c, true)}
		if t.shape(keys["transport"], c) != shapeBlank {
			field.role, t.frame.core = RoleFactory, append(t.frame.core, c)
		} else {
			field.term = lexicon.Read(field.title)
		}
		t.fields = append(t.fields, field)
	}
	if len(t.frame.body) == 0 || len(t.frame.core) == 0 {
		return errors.New("the instance has no jobs, or no factory with a transport time")
	}
	if err := cmp.Or(t.applyChoices(), t.checkWidths()); err != nil {
		return err
	}
	jobs := withRole(t.records, RoleJob)
	t.countShapes(jobs)
	for _, field := range withRole(t.fields, "") {
		switch role := Role(field.term.Meaning); {
		case slices.Contains(jobAttributes, role):
			field.role = role
		case field.empty():
		case field.numbers() > 0 && !field.term.Meaning.In(lexicon.Total, lexicon.Note):
			t.leaveInDoubt(field, "a factory needs a transport time", RoleFactory)
		default:
			t.leaveOut(field, "notes or totals")
		}
	}
	t.warnOwnTotal(jobs)
	return nil
}

// warnOwnTotal finds a row of sums that a planner has added.
func (t *table) warnOwnTotal(jobs []*line) {
	n := len(jobs)
	if n < 3 || jobs[n-1].chosen || lexicon.Read(jobs[n-1].title).Meaning != lexicon.Total && jobs[n-1].title != "" {
		return
	}
	sums := newSums(t, withRole(t.fields, RoleFactory))
	for _, job := range jobs[:n-1] {
		sums.add(job)
	}
	if len(sums.fields) > 0 && sums.summarise(jobs[n-1], false) {
		t.doubt(jobs[n-1], "is the sum of the others, but every row of this layout is a job", RoleIgnore, RoleJob)
	}
}
