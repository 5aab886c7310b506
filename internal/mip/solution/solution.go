// Package solution reads the solution files of CBC, GLPK and lp_solve.
package solution

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/flowbatch/flowbatch/internal/mip"
)

// ErrUnknown marks a file that none of the solvers wrote.
var ErrUnknown = errors.New("not a solution file of CBC (solu), glpsol (-w or -o) or lp_solve (-S3)")

// maxValues is more than the columns and rows of any model that we write.
const maxValues = 20_000_000

// File is a solution as its file states it.
type File struct {
	// Solver is "cbc", "glpk" or "lpsolve".
	Solver    string
	Status    mip.Status
	Objective float64
	// Words is the solver's own account of the outcome.
	Words string

	// A file has values by name, or in the order of mip.Model.FileOrder.
	named    map[string]float64
	numbered []float64
}

// Read recognises the solver from the file's content.
func Read(r io.Reader) (*File, error) {
	// A Windows shell redirects lp_solve's output as UTF-16.
	in := &lines{Scanner: bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))}
	file, err := recognise(in)
	switch {
	case errors.Is(in.Err(), bufio.ErrTooLong):
		return nil, ErrUnknown
	case in.Err() != nil:
		return nil, in.Err()
	}
	return file, err
}

func recognise(in *lines) (*File, error) {
	for in.next() {
		switch {
		case isCBC(in.text):
			return readCBC(in)
		case strings.HasPrefix(in.text, "s mip "), strings.HasPrefix(in.text, "s bas "), strings.HasPrefix(in.text, "s ipt "):
			return readGLPKPlain(in)
		case strings.HasPrefix(in.text, "Problem:"):
			return readGLPKReport(in)
		case isLPSolve(in.text):
			return readLPSolve(in)
		}
	}
	return nil, ErrUnknown
}

// First returns the value of the model's first column, which has that name.
func (f *File) First(name string) (value float64, found bool) {
	if len(f.numbered) > 0 {
		return f.numbered[0], true
	}
	value, found = f.named[name]
	return value, found
}

// Answer lays the values out as the model's columns. A column that the file
// does not name is 0, as CBC leaves those out.
func (f *File) Answer(m *mip.Model) (*mip.Answer, error) {
	answer := &mip.Answer{Status: f.Status, Objective: f.Objective}
	if !answer.Solved() {
		return answer, nil
	}
	answer.Values = make([]float64, len(m.Columns))
	if f.named != nil {
		for c, column := range m.Columns {
			answer.Values[c] = f.named[column.Name.String()]
		}
		return answer, nil
	}
	if len(f.numbered) != len(m.Columns) {
		return nil, fmt.Errorf("it has %d columns without names, and the model has %d", len(f.numbered), len(m.Columns))
	}
	for i, c := range m.FileOrder() {
		answer.Values[c] = f.numbered[i]
	}
	return answer, nil
}

// lines reads the lines that are not blank, trimmed.
type lines struct {
	*bufio.Scanner
	text   string
	number int
}

func (l *lines) next() bool {
	for l.Scan() {
		l.number++
		if l.text = strings.TrimSpace(l.Text()); l.text != "" {
			return true
		}
	}
	l.text = ""
	return false
}

func (l *lines) malformed() error { return fmt.Errorf("line %d is malformed: %.80q", l.number, l.text) }

func (l *lines) float(word string) (float64, error) {
	value, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("line %d: %.40q is not a number", l.number, word)
	}
	return value, nil
}

func (f *File) set(in *lines, name, word string) error {
	value, err := in.float(word)
	if len(f.named) >= maxValues {
		return errors.New("it has more values than any exported model")
	}
	f.named[name] = value
	return err
}
