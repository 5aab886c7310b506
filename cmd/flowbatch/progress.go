package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
)

const (
	firstDraw = 300 * time.Millisecond
	redraw    = 100 * time.Millisecond
	barSteps  = 1000
	barWidth  = 12
)

// showsBar reports whether progress has a terminal to be drawn on.
func (c *call) showsBar() bool {
	_, _, ok := terminal(os.Stderr)
	return ok && !c.Bool("quiet") && os.Getenv("TERM") != "dumb"
}

// showBar accompanies a command's work until stop. Once the work has lasted
// too long to be a refusal, it prints the held remarks, and on a terminal a
// progress bar. It polls state, so that the work never waits for the terminal.
func (c *call) showBar(state func() (done float64, text string)) (stop func()) {
	stopped := make(chan struct{})
	wait := func(d time.Duration) bool {
		select {
		case <-stopped:
			return false
		case <-time.After(d):
			return true
		}
	}
	var drawing sync.WaitGroup
	drawing.Go(func() {
		if !wait(firstDraw) {
			return
		}
		if c.release(); !c.showsBar() {
			return
		}
		width, _, _ := terminal(os.Stderr)
		bar := progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetRenderBlankState(true))
		// A line that wraps cannot be drawn over.
		draw := func(line string) { fmt.Fprintf(os.Stderr, "\r%-*.*s\r", width-1, width-1, line) }
		defer draw("")
		for going := true; going; going = wait(redraw) {
			done, text := state()
			if done >= 0 {
				_ = bar.Set(min(int(done*barSteps), barSteps-1))
				text = strings.TrimSpace(bar.String()) + "  " + text
			}
			draw(text)
		}
	})
	return func() {
		close(stopped)
		drawing.Wait()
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
