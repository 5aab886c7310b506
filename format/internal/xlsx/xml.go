package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// parser reads XML by local names, since writers choose their own prefixes.
type parser struct {
	*xml.Decoder
	start xml.StartElement
	depth int
	// source may give maxToken bytes for each token.
	source *io.LimitedReader
}

// maxToken is far above the longest text of a cell. It stops one endless tag,
// which the decoder would hold at thirty times its size.
const maxToken = 1 << 20

func newParser(r io.Reader) *parser {
	source := &io.LimitedReader{R: r}
	return &parser{Decoder: xml.NewDecoder(source), source: source}
}

func (p *parser) next() (xml.Token, error) {
	p.source.N = maxToken
	token, err := p.RawToken()
	if p.source.N == 0 {
		return nil, errors.New("one tag or text is longer than 1 MB")
	}
	switch token := token.(type) {
	case xml.StartElement:
		p.start = token
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	if errors.Is(err, io.EOF) && p.depth != 0 {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

// attribute returns a value of the element that began last.
func (p *parser) attribute(name string) string {
	for _, a := range p.start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (p *parser) flag(name string) bool {
	return p.attribute(name) == "1" || p.attribute(name) == "true"
}

// number returns an attribute's value, or -1 when there is none.
func (p *parser) number(name string) int {
	if text := p.attribute(name); text != "" {
		if n, err := strconv.ParseInt(text, 10, 32); err == nil {
			return int(n)
		}
	}
	return -1
}

// content reads to the end of the element that began last. It hands over each
// piece of text with the name of the element that holds it, and each element
// once with no text. Pronunciation guides are left out.
func (p *parser) content(take func(element string, text []byte)) error {
	element, guide := "", false
	for depth := p.depth; p.depth >= depth; {
		token, err := p.next()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			element, guide = token.Name.Local, guide || token.Name.Local == "rPh"
			take(element, nil)
		case xml.EndElement:
			element, guide = "", guide && token.Name.Local != "rPh"
		case xml.CharData:
			if !guide {
				take(element, token)
			}
		}
	}
	return nil
}

func (p *parser) richText() (string, error) {
	var text []byte
	err := p.content(func(element string, piece []byte) {
		if element == "t" {
			text = append(text, piece...)
		}
	})
	return unescape(string(text)), err
}

// escaped is how a workbook holds a character that XML cannot.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern admits only hex digits
		return string(rune(r))
	})
}

func escape(text string) string {
	var out strings.Builder
	for i, r := range text {
		switch {
		case r < ' ' && r != '\n' && r != '\t', r == 0xfffe, r == 0xffff, r == '_' && looksEscaped(text[i:]):
			fmt.Fprintf(&out, "_x%04X_", r)
		case r < utf8.RuneSelf && strings.ContainsRune("<>&\"\n\t", r):
			fmt.Fprintf(&out, "&#%d;", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// looksEscaped does not ask for the closing underscore: the next character's
// own escape could supply it.
func looksEscaped(text string) bool { return len(text) > 6 && escaped.MatchString(text[:6]+"_") }
