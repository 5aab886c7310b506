package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// The room for a summary that goes to a file or a pipe.
	pipeWidth, pipeHeight = 120, 40
	// promptLines are left free under a summary.
	promptLines = 2

	redraw   = 100 * time.Millisecond
	barSteps = 1000
	barWidth = 12
	// barFrame is the room that the bar takes with its percentage and ends.
	barFrame = barWidth + 12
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

// showsBar reports whether progress has a terminal to be drawn on.
func (c *call) showsBar() bool {
	_, _, ok := terminal(os.Stderr)
	return ok && !c.Bool("quiet") && os.Getenv("TERM") != "dumb"
}

// showBar draws a progress bar on a terminal until stop, which erases it. It
// polls state from a goroutine of its own, so that the work never waits for the terminal.
func (c *call) showBar(state func() (done float64, text string)) (stop func()) {
	if !c.showsBar() {
		return func() {}
	}
	width, _, _ := terminal(os.Stderr)
	bar := progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(barWidth),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	stopped := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for ticker := time.Tick(redraw); ; {
			select {
			case <-stopped:
				return
			case <-ticker:
				done, text := state()
				// A line that wraps cannot be drawn over.
				text = fmt.Sprintf("%.*s", max(0, width-barFrame), text)
				if done < 0 {
					fmt.Fprintf(os.Stderr, "\r%-*s\r", width-1, text)
					continue
				}
				bar.Describe(text)
				_ = bar.Set(min(int(done*barSteps), barSteps-1))
			}
		}
	})
	return func() {
		close(stopped)
		drawing.Wait()
		fmt.Fprintf(os.Stderr, "\r%s\r", strings.Repeat(" ", width-1))
	}
}

// showSearch shows the cost, bound and gap that update was last given. With no
// time limit, the share that is done is unknown, and the line has no bar.
func (c *call) showSearch(limit time.Duration) (update func(models.Progress), stop func()) {
	var latest atomic.Pointer[models.Progress]
	return func(p models.Progress) { latest.Store(&p) }, c.showBar(func() (float64, string) {
		elapsed, done := time.Since(began), -1.0
		if limit > 0 {
			done = elapsed.Seconds() / limit.Seconds()
		}
		text := fmt.Sprintf("%.1f s", elapsed.Seconds())
		if p := latest.Load(); p != nil {
			text = fmt.Sprintf("cost %s  bound %s  gap %s  %s", p.Cost, p.LowerBound, report.Percent(p.Gap()), text)
		}
		return done, text
	})
}
