package mip

import (
	"bufio"
	"context"
	"io"
	"strconv"
)

// lineLimit keeps lines short: CBC silently misreads one of about 1,000 characters.
const lineLimit = 255

// objectiveName names the objective in every format.
const objectiveName = "cost"

// output streams a model file. After a failed write or the end of the context
// it writes nothing more.
type output struct {
	to   *bufio.Writer
	line []byte
	word []byte
	err  error
}

// cancellable fails a write once its context has ended.
type cancellable struct {
	ended func() error
	to    io.Writer
}

func (c cancellable) Write(data []byte) (int, error) {
	if err := c.ended(); err != nil {
		return 0, err
	}
	return c.to.Write(data)
}

func newOutput(ctx context.Context, w io.Writer) *output {
	return &output{to: bufio.NewWriterSize(cancellable{ctx.Err, w}, 1<<16)}
}

// text adds a word to the line, after a space, and wraps the line if need be.
func (o *output) text(word string) *output {
	o.word = append(o.word[:0], word...)
	return o.put()
}

func (o *output) name(name Name) *output {
	o.word = name.appendTo(o.word[:0])
	return o.put()
}

func (o *output) number(value int64) *output {
	o.word = strconv.AppendInt(o.word[:0], value, 10)
	return o.put()
}

// term adds "+ 3 x" or "- x" as one word.
func (o *output) term(factor int64, name Name) {
	o.word = append(o.word[:0], "+ "...)
	if factor < 0 {
		o.word[0], factor = '-', -factor
	}
	if factor != 1 {
		o.word = append(strconv.AppendInt(o.word, factor, 10), ' ')
	}
	o.word = name.appendTo(o.word)
	o.put()
}

func (o *output) put() *output {
	// One place is kept for a closing semicolon.
	if len(o.line)+1+len(o.word) >= lineLimit {
		o.end("")
	}
	o.line = append(append(o.line, ' '), o.word...)
	return o
}

// end finishes the line with that text. On an empty line it writes a heading.
func (o *output) end(text string) {
	o.line = append(append(o.line, text...), '\n')
	_, o.err = o.to.Write(o.line)
	o.line = o.line[:0]
}

func (o *output) comment(mark string, lines []string) {
	for _, line := range lines {
		if line != "" {
			line = " " + line
		}
		o.end(mark + line)
	}
}
