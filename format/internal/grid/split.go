package grid

import (
	"regexp"
	"strings"
)

// Separators that stand for more than one character.
const (
	Spaces  = " "  // any run of spaces and tabs
	Aligned = "  " // two spaces or more, so that a cell can hold one
)

// Split cuts text into rows. Unlike encoding/csv it keeps a carriage return
// inside quotes, takes one as a line end outside them, and reads a quote that
// does not enclose a whole cell as plain text, as spreadsheets do.
func Split(text, separator string) ([]Row, error) {
	s := splitter{rest: text, separator: separator, line: 1}
	s.spaced = separator == Spaces || separator == Aligned
	var rows []Row
	for s.rest != "" {
		row, err := s.row()
		if err != nil {
			return nil, err
		}
		if row.Len() > 0 {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

type splitter struct {
	Builder
	rest, separator string
	spaced          bool
	line            int
}

// label matches what stands before a line's numbers: "Machine 1:" or "Big gear".
var label = regexp.MustCompile(`^(?:([^:"]{0,80}?[^:"\s]) *:(?:\s|$)|(\pL[^\s:]*):\d|((?:[^\s\d"][^\s]* ){1,9}[^\s\d"+.-][^\s]*)\s+[-+.]?\d[\d.,:]*(?:\s|$))`)

func (s *splitter) row() (Row, error) {
	number, column := s.line, 0
	if s.spaced {
		s.rest = strings.TrimLeft(s.rest, " \t")
		if first := s.lead(); first != "" {
			if err := s.Put(0, Cell{Text: first}); err != nil {
				return Row{}, err
			}
			column++
		}
	}
	for more := column == 0 || !s.atLineEnd(); more; column++ {
		if err := s.Put(column, Cell{Text: s.cell()}); err != nil {
			return Row{}, err
		}
		more = s.skipSeparator()
	}
	if s.rest != "" {
		s.rest = s.afterLineEnd()
	}
	s.line++
	row := s.Row(number)
	row.Fields = column
	return row, nil
}

func (s *splitter) afterLineEnd() string {
	if rest, ok := strings.CutPrefix(s.rest, "\r\n"); ok {
		return rest
	}
	return s.rest[1:]
}

// lead takes a comment or a label off a line of spaced cells, as one cell.
func (s *splitter) lead() string {
	if s.atLineEnd() || isDigit(s.rest[0]) {
		return ""
	}
	line := s.rest
	if end := strings.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	if IsComment(line) {
		s.rest = s.rest[len(line):]
		return line
	}
	if s.separator == Aligned {
		return ""
	}
	match := label.FindStringSubmatch(line[:min(len(line), 200)])
	if match == nil {
		return ""
	}
	first := match[1] + match[2] + match[3]
	s.rest = strings.TrimLeft(s.rest[len(first):], " \t:")
	return first
}

// IsComment reports whether text begins as a comment does. "#1042" is a name.
func IsComment(text string) bool {
	for _, mark := range []string{"#", "//", "%", "```"} {
		if rest, ok := strings.CutPrefix(text, mark); ok {
			return rest == "" || !isDigit(rest[0])
		}
	}
	return false
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (s *splitter) atLineEnd() bool { return s.rest == "" || s.rest[0] == '\n' || s.rest[0] == '\r' }

// ends reports whether a cell ends where text begins.
func (s *splitter) ends(text string) bool {
	if text == "" || text[0] == '\n' || text[0] == '\r' || s.spaced && text[0] == '\t' {
		return true
	}
	return text[0] == s.separator[0] && strings.HasPrefix(text, s.separator)
}

func (s *splitter) skipSeparator() bool {
	if s.spaced {
		s.rest = strings.TrimLeft(s.rest, " \t")
		return !s.atLineEnd()
	}
	var found bool
	s.rest, found = strings.CutPrefix(s.rest, s.separator)
	return found
}

func (s *splitter) cell() string {
	if text, ok := s.quoted(); ok {
		return text
	}
	end := 0
	for !s.ends(s.rest[end:]) {
		end++
	}
	text := s.rest[:end]
	s.rest = s.rest[end:]
	return text
}

func (s *splitter) quoted() (string, bool) {
	body, ok := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`)
	if !ok {
		return "", false
	}
	end := 0
	for {
		next := strings.IndexByte(body[end:], '"')
		if next < 0 {
			return "", false
		}
		if end += next; !strings.HasPrefix(body[end:], `""`) {
			break
		}
		end += 2
	}
	after := body[end+1:]
	if !s.spaced {
		after = strings.TrimLeft(after, " ")
	}
	if !s.ends(after) {
		return "", false
	}
	s.rest = after
	s.line += strings.Count(body[:end], "\n")
	return strings.ReplaceAll(body[:end], `""`, `"`), true
}
