package study

import (
	"bytes"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	figureWidth  = 400
	figureHeight = 250
	legendWidth  = 104
)

// series sets each method apart by shape as well as by colour. The colours are
// Okabe and Ito's, which colour-blind readers can tell apart.
var series = []struct {
	method method
	color  color.RGBA
	shape  draw.GlyphDrawer
}{
	{lb1, color.RGBA{0x00, 0x72, 0xb2, 0xff}, draw.CircleGlyph{}},
	{lb2, color.RGBA{0xd5, 0x5e, 0x00, 0xff}, draw.BoxGlyph{}},
	{karimi, color.RGBA{0x00, 0x9e, 0x73, 0xff}, draw.PyramidGlyph{}},
	{ourBound, color.RGBA{0xcc, 0x79, 0xa7, 0xff}, draw.SquareGlyph{}},
	{search, color.RGBA{0x22, 0x22, 0x22, 0xff}, draw.RingGlyph{}},
}

// figure draws the paper's Figure 3 or 4 as SVG: each method's mean gap at each
// level of a factor. The paper's own results, if given, are dashed lines.
func figure(ours, published sample, f factor) ([]byte, error) {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = f.name, "Mean gap to the GA (%)"
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans, sans, 4
	}
	var ticks plot.ConstantTicks
	for _, level := range ours.levels(f) {
		ticks = append(ticks, plot.Tick{Value: float64(level), Label: strconv.Itoa(level)})
	}
	p.X.Tick.Marker = ticks
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{0xdd}
	p.Add(grid)

	legend := plot.NewLegend()
	legend.TextStyle.Font, legend.Top, legend.Left, legend.Padding = sans, true, true, 5
	for _, s := range series {
		line, points, err := plotter.NewLinePoints(means(ours, f, s.method))
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = s.color, 1.5
		points.GlyphStyle = draw.GlyphStyle{Color: s.color, Radius: 3.2, Shape: s.shape}
		p.Add(line, points)
		legend.Add(methods[s.method].title, line, points)
		if published == nil || s.method > karimi {
			continue
		}
		dashed, err := plotter.NewLine(means(published, f, s.method))
		if err != nil {
			return nil, err
		}
		dashed.Color, dashed.Dashes = s.color, []vg.Length{3, 3}
		p.Add(dashed)
		legend.Add("  as published", dashed)
	}
	roundAxis(&p.Y)

	svg := vgsvg.New(figureWidth, figureHeight)
	canvas := draw.New(svg)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	p.Draw(draw.Crop(canvas, 2, -legendWidth, 2, -6))
	legend.Draw(draw.Crop(canvas, figureWidth-legendWidth+12, 0, 0, -6))
	var out bytes.Buffer
	if _, err := svg.WriteTo(&out); err != nil {
		return nil, err
	}
	// Arial has the same letter widths, and stands in where Liberation is not installed.
	return bytes.ReplaceAll(out.Bytes(), []byte("Liberation Sans"), []byte("Liberation Sans,Arial,sans-serif")), nil
}

// roundAxis ticks an axis of percentages at round numbers, and takes in 0.
func roundAxis(axis *plot.Axis) {
	step := 10.0
	for _, finer := range []float64{5, 2, 1} {
		if axis.Max <= 6*finer {
			step = finer
		}
	}
	axis.Min, axis.Max = min(axis.Min, 0), step*(math.Floor(axis.Max/step)+1)
	var ticks plot.ConstantTicks
	for value := step * math.Ceil(axis.Min/step); value <= axis.Max; value += step {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.Itoa(int(value))})
	}
	axis.Tick.Marker = ticks
}

func means(s sample, f factor, m method) (points plotter.XYs) {
	for _, level := range s.levels(f) {
		points = append(points, plotter.XY{X: float64(level), Y: 100 * s.at(f, level).mean(m)})
	}
	return points
}
