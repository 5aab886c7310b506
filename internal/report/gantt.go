package report

import (
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/flowbatch/flowbatch/models"
)

const (
	chartWidth = 1160
	// mostBars and mostBoxes limit the bars in a lane and the boxes in a chart.
	// Past them jobs are not drawn, and then a bar stands for several batches.
	mostBars  = 260
	mostBoxes = 6000
	// customerHeight is the height of the lane of deliveries.
	customerHeight = 26
	// thinHead is the height of a bar's head when it holds no number.
	thinHead    = 3
	hatchHeight = 5
)

// shade colours a batch. Neighbours differ in lightness and on the blue-yellow
// axis, which the common kinds of colour blindness leave intact.
type shade struct {
	Dark  string `json:"dark"`
	Light string `json:"light"`
}

var shades = []shade{{primary, "#bcd6f0"}, {amber, "#f6e2a8"}, {"#17695f", "#a3d9cd"}, {"#7b5ea7", "#e4daf2"}}

// layout is the chart's geometry in pixels. The page's script redraws with it when zoomed.
type layout struct {
	Left  float64 `json:"left"`
	Width float64 `json:"width"`
	Top   float64 `json:"top"`
	// A lane has a head for the batch's number, a body for its jobs, and a gap for the transport.
	Head float64 `json:"head"`
	Body float64 `json:"body"`
	Gap  float64 `json:"gap"`
	// Horizon is the time at the right edge.
	Horizon  float64 `json:"horizon"`
	MostBars int     `json:"mostBars"`
}

type gantt struct {
	canvas
	layout
	in   *models.Instance
	s    *models.Schedule
	late []models.Decimal
	// stride is the number of batches that a bar stands for.
	stride int
	// numbered is where the last delivery stands that has its batch's number under it.
	numbered float64
}

// SVG writes the plan as a Gantt chart, with a title and a legend.
func SVG(w io.Writer, in *models.Instance, r *models.Result) error {
	const margin, heading = 20, 64
	g := newGantt(in, &r.Schedule)
	var c canvas
	width, height := chartWidth+2*margin, px(g.height()+heading+margin)
	c.add(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"+
		`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%s" viewBox="0 0 %[1]d %[2]s" font-family="%s" font-size="11" role="img">`,
		width, height, fonts)
	c.add(`<title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`, html.EscapeString(title(in)))
	c.text(margin, 32, "start", `font-size="18" font-weight="600" `+fill(ink), clip(title(in), 90))
	c.text(margin, 52, "start", `font-size="12" `+fill(muted), fmt.Sprintf("%s. Cost %s; %s.", dimensions(in, &r.Schedule), Split(&r.Schedule), r.Status))
	c.add(`<g transform="translate(%d %d)">%s</g></svg>`+"\n", margin, heading, g.String())
	_, err := io.WriteString(w, c.String())
	return err
}

func newGantt(in *models.Instance, s *models.Schedule) *gantt {
	g := &gantt{in: in, s: s, late: lateness(in, s)}
	g.measure()
	g.add(`<defs><pattern id="late" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">`+
		`<rect width="5" height="5" fill="#fff"/><rect width="3" height="5" fill="%s"/></pattern></defs>`, alarm)
	g.lanes()
	g.add(`<g id="plot">`)
	g.axis()
	for first := 0; first < len(s.Plan); first += g.stride {
		g.bar(first, min(first+g.stride, len(s.Plan))-1)
	}
	g.add(`</g>`)
	g.legend()
	return g
}

func (g *gantt) measure() {
	longest := len("Customer")
	for _, factory := range g.in.Factories {
		longest = max(longest, uniseg.StringWidth(laneName(factory)))
	}
	g.Left, g.Top = math.Ceil(float64(longest)*letterWidth*1.1)+12, 24
	g.Width = chartWidth - g.Left - 14
	switch factories := len(g.in.Factories); {
	case factories <= 6:
		g.Head, g.Body, g.Gap = 14, 28, 24
		if g.needsUprightNames() {
			g.Body = 62
		}
	case factories <= 12:
		g.Head, g.Body, g.Gap = 12, 18, 14
	default:
		g.Head, g.Body, g.Gap = thinHead, 16, 8
	}
	if g.Horizon = g.s.Batches[len(g.s.Batches)-1].Delivered.Float64() * 1.01; g.Horizon == 0 {
		g.Horizon = 1
	}
	g.MostBars = min(mostBars, mostBoxes/len(g.in.Factories))
	g.stride = (len(g.s.Plan) + g.MostBars - 1) / g.MostBars
}

// needsUprightNames reports whether most names are too long for their boxes, but would fit on end.
func (g *gantt) needsUprightNames() bool {
	letters := 0
	for _, job := range g.in.Jobs {
		letters += uniseg.StringWidth(job.Name)
	}
	jobs := len(g.in.Jobs)
	return jobs <= 60 && letters > 3*jobs && float64(letters)*letterWidth > g.Width/2
}

func laneName(factory models.Factory) string { return clip(Text(factory.Name), 24) }

func (g *gantt) showsJobs() bool { return len(g.in.Jobs) <= g.MostBars }

func (g *gantt) x(time models.Decimal) float64 { return g.Left + time.Float64()/g.Horizon*g.Width }

// y returns the top of a factory's lane. The customer's comes after the last.
func (g *gantt) y(f int) float64 { return g.Top + float64(f)*(g.Head+g.Body+g.Gap) }

func (g *gantt) bottom() float64 { return g.y(len(g.in.Factories)) + customerHeight }

func (g *gantt) height() float64 { return g.bottom() + 52 }

func (g *gantt) lanes() {
	lane := func(f int, height float64, name, style string) {
		g.rect(g.Left, g.y(f), g.Width, height, fill(ground), "")
		g.text(g.Left-10, g.y(f)+height/2+4, "end", `font-size="12" `+style, name)
	}
	for f, factory := range g.in.Factories {
		lane(f, g.Head+g.Body, laneName(factory), `font-weight="600" `+fill(ink))
	}
	lane(len(g.in.Factories), customerHeight, "Customer", fill(muted))
	g.text(g.Left-10, g.Top-9, "end", fill(muted), "Time")
}

func (g *gantt) axis() {
	for _, mark := range ticks(0, g.Horizon, 12) {
		x := g.Left + mark.at/g.Horizon*g.Width
		g.line(x, g.Top-4, x, g.bottom()+4, grid)
		g.text(x, g.Top-9, "middle", fill(muted), mark.label)
		g.text(x, g.bottom()+16, "middle", fill(muted), mark.label)
	}
}

// bar draws the batches from first to last as one, through every lane.
func (g *gantt) bar(first, last int) {
	colour := shades[first/g.stride%len(shades)]
	label := strconv.Itoa(first + 1)
	name := "Batch " + label
	if last > first {
		name = fmt.Sprintf("Batches %d to %d", first+1, last+1)
	}
	var legs strings.Builder
	due := g.earliestMissed(first, last)
	for f, factory := range g.in.Factories {
		begin, stop := g.s.Batches[first].Stops[f].Begin, g.s.Batches[last].Stops[f]
		x, y := g.x(begin), g.y(f)
		width := max(g.x(stop.Finish)-x, 0.6)
		if from := g.x(begin.Sub(factory.Setup)); x-from >= 1 {
			g.rect(from, y+g.Head, x-from, g.Body, fill(setUp), fmt.Sprintf("Set-up of %s", factory.Setup))
		}
		tip := fmt.Sprintf("%s at %s: %s to %s", name, Text(factory.Name), begin, stop.Finish)
		if g.showsJobs() {
			g.rect(x, y, width, g.Head, fill(colour.Dark), tip)
			if g.Head > thinHead && width >= float64(len(label))*letterWidth+1 {
				g.text(x+width/2, y+g.Head/2+3.5, "middle", `font-size="10" font-weight="600" fill="#fff"`, label)
			}
			g.jobs(first, f, colour)
		} else {
			g.rect(x, y, width, g.Head+g.Body, fill(colour.Light), tip)
			g.rect(x, y, width, thinHead, fill(colour.Dark), "")
		}
		fmt.Fprintf(&legs, "M%s %sL%s %s", px(g.x(stop.Finish)), px(y+g.Head+g.Body), px(g.x(stop.Arrive)), px(g.y(f+1)))
	}
	delivered, weight := g.s.Batches[last].Delivered, 1.0
	if !g.showsJobs() {
		weight = 0.4
		if x := g.x(delivered); x-g.numbered > 60 {
			g.text(x, g.bottom()-3, "middle", `font-size="10" `+fill(muted), fmt.Sprintf("#%d", last+1))
			g.numbered = x
		}
	}
	g.path(legs.String(), fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g"`, colour.Dark, weight), "")
	g.delivery(g.x(delivered), g.y(len(g.in.Factories)), colour, due != nil, fmt.Sprintf("%s: delivered at %s", name, delivered))
	if due != nil && g.showsJobs() {
		y := g.bottom() - 4 - float64(first%3)*3
		g.path(fmt.Sprintf("M%s %sv5m0 -2.5H%s", px(g.x(*due)), px(y-2.5), px(g.x(delivered))), `fill="none" stroke="`+alarm+`"`, "Due at "+due.String())
	}
}

// earliestMissed returns the first due date that the batches miss, or nil.
func (g *gantt) earliestMissed(first, last int) *models.Decimal {
	var earliest *models.Decimal
	for _, jobs := range g.s.Plan[first : last+1] {
		for _, j := range jobs {
			if due := g.in.Jobs[j].Due; g.late[j].Sign() > 0 && (earliest == nil || due.Cmp(*earliest) < 0) {
				earliest = due
			}
		}
	}
	return earliest
}

func (g *gantt) jobs(batch, f int, colour shade) {
	for i, run := range g.s.JobTimes(g.in, batch, f) {
		j := g.s.Plan[batch][i]
		name := Text(g.in.Jobs[j].Name)
		x, y := g.x(run.Begin), g.y(f)+g.Head
		width := max(g.x(run.Finish)-x, 0.6)
		tip := fmt.Sprintf("%s, batch %d, at %s: %s to %s", name, batch+1, Text(g.in.Factories[f].Name), run.Begin, run.Finish)
		if g.late[j].Sign() > 0 {
			tip += fmt.Sprintf("; late by %s", g.late[j])
		}
		g.rect(x, y, width, g.Body, fmt.Sprintf(`%s stroke="%s" stroke-width=".5"`, fill(colour.Light), colour.Dark), tip)
		if g.late[j].Sign() > 0 {
			g.rect(x, y+g.Body-hatchHeight, width, hatchHeight, `fill="url(#late)" pointer-events="none"`, "")
		}
		g.label(name, x+width/2, y+(g.Body-hatchHeight/2)/2, width)
	}
}

// label centres a name in its box, lying or upright, whichever shows more of it.
func (g *gantt) label(name string, x, y, width float64) {
	style := `pointer-events="none" ` + fill(ink)
	letters, room := uniseg.StringWidth(name), int((width-3)/letterWidth)
	if upright := int((g.Body - hatchHeight) / letterWidth); room < min(letters, upright) && width >= 10 {
		room, style = upright, fmt.Sprintf(`transform="rotate(-90 %s %s)" %s`, px(x), px(y), style)
	}
	// A name cut to a few letters would say nothing.
	if room >= min(letters, 6) {
		g.text(x, y+4, "middle", style, clip(name, room))
	}
}

func (g *gantt) delivery(x, y float64, colour shade, late bool, tip string) {
	if late {
		g.path(fmt.Sprintf("M%s %sl6 11h-12z", px(x), px(y)), `stroke="#fff" stroke-width=".5" `+fill(alarm), tip)
	} else {
		g.path(fmt.Sprintf("M%s %sa4 4 0 0 0 0 8a4 4 0 0 0 0 -8", px(x), px(y)), fill(colour.Dark), tip)
	}
}

func (g *gantt) legend() {
	x, y := g.Left, g.bottom()+34
	caption := func(text string) {
		g.text(x+24, y+10, "start", fill(muted), text)
		x += 40 + float64(len(text))*letterWidth*0.85
	}
	g.rect(x, y, 18, 4, fill(shades[0].Dark), "")
	g.rect(x, y+4, 18, 9, fill(shades[0].Light), "")
	caption("Batch")
	g.line(x+2, y, x+16, y+13, shades[0].Dark)
	caption("Transport")
	for _, factory := range g.in.Factories {
		if factory.Setup.Sign() > 0 {
			g.rect(x+6, y, 12, 13, fill(setUp), "")
			caption("Set-up")
			break
		}
	}
	g.delivery(x+13, y+2, shades[0], false, "")
	caption("Delivery")
	if len(g.s.Late) > 0 {
		g.delivery(x+12, y, shade{}, true, "")
		caption("Delivery with a late job")
		g.rect(x, y+4, 18, hatchHeight, `fill="url(#late)"`, "")
		caption("Late job")
		g.path(fmt.Sprintf("M%s %sv5m0 -2.5h18", px(x), px(y+4)), `fill="none" stroke="`+alarm+`"`, "")
		caption("Time past due")
	}
	note := ""
	if g.stride > 1 {
		note = fmt.Sprintf("Each bar stands for %d batches", g.stride)
	}
	g.text(g.Left+g.Width, y+10, "end", `id="stride" `+fill(muted), note)
}
