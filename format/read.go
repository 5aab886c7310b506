package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/transform"

	"github.com/flowbatch/flowbatch/format/internal/charset"
	"github.com/flowbatch/flowbatch/format/internal/xlsx"
	"github.com/flowbatch/flowbatch/models"
)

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
// overrides, and validates it. The content decides the format. An error about
// the file begins with name, which also names an instance that has no name.
func ReadInstance(r io.Reader, name string, options ReadOptions) (*models.Instance, *Reading, error) {
	if err := options.check(); err != nil {
		return nil, nil, err
	}
	reading := &Reading{}
	stem := strings.ToValidUTF8(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), "?")
	in, err := readInstance(r, stem, &options, reading)
	if err == nil {
		err = finish(in, &options)
	}
	if err != nil {
		return nil, nil, within(name, err)
	}
	return in, reading, nil
}

func readInstance(r io.Reader, name string, options *ReadOptions, reading *Reading) (*models.Instance, error) {
	size, err := sizeOf(r)
	if err != nil {
		return nil, err
	}
	data, err := readAll(r, size, maxFileSize)
	if err != nil {
		return nil, err
	}
	if xlsx.Is(data) {
		return readInstanceBook(data, name, *options, reading)
	}
	if options.Sheet != "" {
		return nil, errors.New("--sheet is for workbooks, and this is a text file")
	}
	text, encoding, err := decode(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	if isJSON(text) {
		// JSON is Unicode, so its reader reports a stray byte and does not guess.
		if encoding.Guessed {
			text = strings.TrimPrefix(data, "\ufeff")
		}
		reading.Format = "JSON"
		options.warnTableOnly(reading)
		in, err := readInstanceJSON(text, name, reading)
		return options.onlyInstance(in, err)
	}
	separator, _ := options.parseSeparator() // checked with the options
	s, err := splitText(text, encoding, separator, reading)
	if err != nil {
		return nil, err
	}
	return readSheet(s, nil, name, options, reading)
}

func readSheet(s *sheet, others []*sheet, name string, options *ReadOptions, reading *Reading) (*models.Instance, error) {
	if s.markRow(instanceMark) >= 0 {
		reading.Format = "flowbatch " + reading.Format
		return options.onlyInstance(readInstanceTable(s, name, options, reading))
	}
	if columns, err := findShipments(s); err == nil && columns.has(headingPlanID) {
		return nil, errPlanAsInstance
	}
	if found, stray := s.findMatrices(); len(found) > 0 && options.HeaderRow == nil {
		if stray.count > 0 {
			reading.warn("numbers outside the matrix were left out: %s", &stray)
		}
		return readMatrices(s, found, name, options, reading)
	}
	if s.Name != "" && strings.EqualFold(options.Instance, s.Name) {
		name = s.Name
	}
	return options.onlyInstance(readTable(s, others, name, options, reading))
}

// onlyInstance passes a file's one instance on, unless --instance asks for another.
func (o *ReadOptions) onlyInstance(in *models.Instance, err error) (*models.Instance, error) {
	if err == nil {
		_, err = pick("--instance", o.Instance, []string{in.Name})
	}
	return in, err
}

func (o *ReadOptions) warnTableOnly(reading *Reading) {
	if o.JobsIn != "" || o.HeaderRow != nil || len(o.Columns)+len(o.Rows) > 0 || o.EmptyAsZero ||
		o.Separator != "" || o.DecimalMark != "" || o.TimeUnit != "" || o.StartDate != "" || o.DateOrder != "" {
		reading.warn("the file is JSON, so the flags that say how to read a table have no effect")
	}
}

func finish(in *models.Instance, options *ReadOptions) error {
	nameTheRest(in)
	if err := options.override(in); err != nil {
		return err
	}
	err := in.Validate()
	if err != nil && options.Capacity == nil && strings.Contains(err.Error(), "does not fit a vehicle") {
		return fmt.Errorf("%w (--capacity sets another)", err)
	}
	return err
}

// ReadPlan reads a plan in JSON, CSV, TSV or a workbook; the content decides.
// It checks the file's form only: package verify holds the plan against an
// instance. Every error begins with name, the file's.
//
// Show the user the reading's notes and warnings. They tell, for one, that a
// planner has edited the batches, and that the old times were left aside.
func ReadPlan(r io.Reader, name string) (*models.StatedPlan, *Reading, error) {
	reading := &Reading{}
	plan, err := readPlan(r, reading)
	if err != nil {
		return nil, nil, within(name, err)
	}
	return plan, reading, nil
}

func readPlan(r io.Reader, reading *Reading) (*models.StatedPlan, error) {
	size, err := sizeOf(r)
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewReaderSize(r, 1<<16)
	peeked, err := buffered.Peek(4096)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	head, stream := string(peeked), io.Reader(buffered)
	if encoding, ok := charset.Unicode(head); ok {
		head, _ = encoding.NewDecoder().String(head) // a character cut in two does not matter here
		stream = transform.NewReader(buffered, encoding.NewDecoder())
	}
	limit := int64(maxPlanTableSize)
	switch {
	case xlsx.Is(head):
		limit = maxFileSize
	case isJSON(head):
		reading.Format = "JSON"
		return readPlanJSON(stream)
	case !ownStart.MatchString(head):
		limit = maxFileSize
	}
	data, err := readAll(buffered, size, limit)
	if err != nil {
		return nil, err
	}
	if xlsx.Is(data) {
		return readPlanBook(data, reading)
	}
	text, encoding, err := decode(data, "")
	if err != nil {
		return nil, err
	}
	s, err := splitText(text, encoding, "", reading)
	if err != nil {
		return nil, err
	}
	return readPlanSheet(s, nil, reading)
}
