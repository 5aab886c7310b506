package main

import (
	"bytes"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/flowbatch/flowbatch/internal/outfile"
	"github.com/flowbatch/flowbatch/internal/report"
)

const (
	// The room for a summary that goes to a file or a pipe.
	pipeWidth, pipeHeight = 120, 40
	// promptLines are left free under a summary.
	promptLines = 2
)

// terminal returns the size of the terminal that a file is, if it is one.
func terminal(file *os.File) (width, height int, ok bool) {
	if !term.IsTerminal(int(file.Fd())) {
		return 0, 0, false
	}
	if width, height, _ = term.GetSize(int(file.Fd())); width <= 0 || height <= 0 {
		return 80, 24, true
	}
	return width, height, true
}

func screen(full bool) report.Screen {
	if width, height, ok := terminal(os.Stdout); ok {
		return report.Screen{Width: width, Height: height - promptLines, Full: full}
	}
	return report.Screen{Width: pipeWidth, Height: pipeHeight, Full: full}
}

// toStdout writes to standard output. A table or JSON holds names as they are,
// so on a terminal their control codes are spelled out.
func toStdout(content func(io.Writer) error) error {
	if _, _, ok := terminal(os.Stdout); !ok {
		return outfile.Write(outfile.Standard, content)
	}
	return outfile.Write(outfile.Standard, func(w io.Writer) error {
		var text bytes.Buffer
		if err := content(&text); err != nil {
			return err
		}
		for line := range strings.Lines(text.String()) {
			cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
			for i, cell := range cells {
				cells[i] = report.Text(cell)
			}
			if _, err := io.WriteString(w, strings.Join(cells, "\t")+"\n"); err != nil {
				return err
			}
		}
		return nil
	})
}
