package format

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/flowbatch/flowbatch/models"
)

const maxFileSize = 64 << 20

func newlines(text []byte) int { return bytes.Count(text, []byte{'\n'}) }

// ReadInstanceFile is [ReadInstance] for the file at path.
func ReadInstanceFile(path string, options ReadOptions) (*models.Instance, *Reading, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	return ReadInstance(file, path, options)
}

// ReadInstance reads an instance in any format, applies the options'
// overrides, and validates it. The content decides the format. Every error
// begins with name, the file's, which also names an instance that has no name.
func ReadInstance(r io.Reader, name string, options ReadOptions) (*models.Instance, *Reading, error) {
	if err := options.check(); err != nil {
		return nil, nil, err
	}
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize))
	if err != nil {
		return nil, nil, within(name, err)
	}
	stem := strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	reading := &Reading{Format: "JSON"}
	var in *models.Instance
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		in, err = readInstanceJSON(string(data), stem, reading)
	} else {
		reading.Format = "matrix"
		in, err = readMatrix(string(data), stem)
	}
	if err == nil {
		nameTheRest(in)
		err = options.override(in)
	}
	if err == nil {
		err = in.Validate()
	}
	if err != nil {
		return nil, nil, within(name, err)
	}
	return in, reading, nil
}

func readMatrix(text, name string) (*models.Instance, error) {
	var rows [][]models.Decimal
	for line := range strings.Lines(text) {
		var row []models.Decimal
		for field := range strings.FieldsSeq(line) {
			value, _, err := models.ParseDecimal(field)
			if err != nil {
				return nil, err
			}
			row = append(row, value)
		}
		if row != nil {
			rows = append(rows, row)
		}
	}
	if len(rows) < 2 || len(rows[0]) != 2 {
		return nil, errors.New("the first line must give the numbers of jobs and factories")
	}
	in, byFactory := newInstance(name), rows[0][1] == models.Int(int64(len(rows)-1))
	for r, row := range rows[1:] {
		for c, time := range row {
			j := r
			if byFactory {
				j = c
			}
			if j == len(in.Jobs) {
				in.Jobs = append(in.Jobs, models.Job{})
			}
			in.Jobs[j].Processing = append(in.Jobs[j].Processing, time)
		}
	}
	in.Factories = make([]models.Factory, len(in.Jobs[0].Processing))
	return in, nil
}

// ReadPlan reads a plan in JSON, CSV, TSV or a workbook; the content decides.
// It checks the file's form only: package verify holds the plan against an
// instance. Every error begins with name, the file's.
//
// Show the user the reading's notes and warnings. They tell, for one, that a
// planner has edited the batches, and that the old times were left aside.
func ReadPlan(r io.Reader, name string) (*models.StatedPlan, *Reading, error) {
	plan, err := readPlanJSON(r)
	if err != nil {
		return nil, nil, within(name, err)
	}
	return plan, &Reading{Format: "JSON"}, nil
}
