package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/flowbatch/flowbatch/models"
)

const historyWidth, historyHeight = 360, 170

// history draws the best cost and bound over the run, or nothing if there was no run.
// Time is on a log scale, since most of the gain comes early.
func history(r *models.Result) string {
	if len(r.History) == 0 {
		return ""
	}
	const top, right, bottom = 16, historyWidth - 14, historyHeight - 22
	points := append(slices.Clone(r.History), models.Progress{Elapsed: r.Elapsed, Cost: r.Cost, LowerBound: r.LowerBound})
	low, high := costRange(points)
	marks := ticks(low, high, 5)
	left := 10 + letterWidth*float64(len([]rune(marks[len(marks)-1].label)))
	decade := func(d time.Duration) float64 { return math.Log10(float64(max(d, 10*time.Microsecond))) }
	first := math.Floor(decade(points[0].Elapsed))
	last := max(decade(r.Elapsed), first+1)
	x := func(at float64) float64 { return left + (at-first)/(last-first)*(right-left) }
	y := func(cost float64) float64 { return bottom - (cost-low)/(high-low)*(bottom-top) }

	var c canvas
	for _, mark := range marks {
		c.line(left, y(mark.at), right, y(mark.at), grid)
		c.text(left-6, y(mark.at)+4, "end", fill(muted), mark.label)
	}
	c.line(left, bottom, right, bottom, setUp)
	for at := first; at <= last; at++ {
		c.line(x(at), bottom, x(at), bottom+4, setUp)
		c.text(x(at), bottom+16, "middle", fill(muted), roundTime(at))
	}
	c.add(`<clipPath id="frame"><rect x="0" y="%d" width="%d" height="%d"/></clipPath>`, top-2, historyWidth, bottom-top+4)
	series := func(value func(models.Progress) models.Decimal, style string) {
		var d strings.Builder
		fmt.Fprintf(&d, "M%s %s", px(x(decade(points[0].Elapsed))), px(y(value(points[0]).Float64())))
		for _, p := range points[1:] {
			fmt.Fprintf(&d, "H%sV%s", px(x(decade(p.Elapsed))), px(y(value(p).Float64())))
		}
		c.path(d.String(), `fill="none" stroke-width="2" clip-path="url(#frame)" `+style, "")
	}
	series(func(p models.Progress) models.Decimal { return p.LowerBound }, `stroke-dasharray="5 3" stroke="`+amber+`"`)
	series(func(p models.Progress) models.Decimal { return p.Cost }, `stroke="`+primary+`"`)
	end := x(decade(r.Elapsed))
	c.add(`<circle cx="%s" cy="%s" r="3" %s/>`, px(end), px(y(r.Cost.Float64())), fill(primary))
	const halo = `font-weight="600" stroke="#fff" stroke-width="3" paint-order="stroke" `
	c.text(end-6, y(r.Cost.Float64())-7, "end", halo+fill(primary), "Plan")
	c.text(end-6, min(y(r.LowerBound.Float64())+15, bottom-6), "end", halo+fill(amber), "Lower bound")
	return c.String()
}

// costRange frames the end of the run. The first plan and bound are often so
// far out that showing them would flatten the rest.
func costRange(points []models.Progress) (low, high float64) {
	first, last := points[0], points[len(points)-1]
	cost, bound := last.Cost.Float64(), last.LowerBound.Float64()
	reach := max(2*(cost-bound), 0.15*cost)
	low, high = max(first.LowerBound.Float64(), bound-reach), min(first.Cost.Float64(), cost+reach)
	margin := max(0.18*(high-low), 0.002*cost)
	if margin == 0 {
		margin = 1
	}
	return max(0, low-margin), high + margin/2
}

// roundTime writes 10^exponent nanoseconds.
func roundTime(exponent float64) string {
	if exponent < 9 {
		return fmt.Sprintf("%g ms", math.Pow10(int(exponent)-6))
	}
	return fmt.Sprintf("%g s", math.Pow10(int(exponent)-9))
}
