package report

import "fmt"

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
	g.delivery(x+13, y+2, shades[0], false, 1, "")
	caption("Delivery")
	if len(g.s.Late) > 0 {
		g.delivery(x+12, y, shade{}, true, 1, "")
		caption("Delivery with a late job")
		g.rect(x, y+4, 18, hatchHeight, `fill="url(#late)"`, "")
		caption("Late job")
		g.path(fmt.Sprintf("M%s %sv5m0 -2.5h18", px(x), px(y+4)), `fill="none" stroke="`+alarm+`"`, "")
		caption("Time past due")
	}
	note := ""
	if g.band > 1 {
		note = fmt.Sprintf("One colour for every %d batches", g.band)
	}
	if g.stride > 1 {
		note += fmt.Sprintf(", one mark for %d", g.stride)
	}
	g.text(g.Left+g.Width, y+10, "end", `id="band" `+fill(muted), note)
}
