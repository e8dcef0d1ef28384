package canvas

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// The colours of all but the data.
var (
	Ink   = RGB(0x1d2329)
	Muted = RGB(0x5b6670)
	Rule  = RGB(0xe3e7ea)
)

// RGB returns the colour written as 0xRRGGBB.
func RGB(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// NewPlot returns labelled axes over a light grid.
func NewPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = Style(Normal, Ink).Font, Ink
		axis.Tick.Label.Font, axis.Tick.Label.Color = Style(Small, Muted).Font, Muted
		axis.Label.Padding, axis.Padding, axis.Tick.Length = 6, 0, 4
		axis.Color, axis.Tick.Color = Muted, Muted
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = Rule, Rule
	p.Add(grid)
	return p
}

// A Layer paints on a plot's data area.
type Layer func(draw.Canvas, *plot.Plot)

// Plot implements [plot.Plotter].
func (l Layer) Plot(c draw.Canvas, p *plot.Plot) { l(c, p) }

// LogAxis makes an axis logarithmic, between round numbers that enclose low and
// high. Both must be positive.
func LogAxis(axis *plot.Axis, low, high float64) {
	steps := []float64{1, 2, 5}
	if high/low > 1000 {
		steps = steps[:1]
	} else if high/low < 8 {
		steps = []float64{1, 1.5, 2, 3, 4, 5, 7}
	}
	var ticks plot.ConstantTicks
	for exponent := int(math.Floor(math.Log10(low))) - 1; len(ticks) < 2 || axis.Max < high; exponent++ {
		for _, step := range steps {
			v := step * math.Pow10(exponent)
			if v <= low {
				ticks = ticks[:0]
			} else if len(ticks) >= 2 && axis.Max >= high {
				break
			}
			ticks, axis.Max = append(ticks, Tick(v)), v
		}
	}
	axis.Min, axis.Scale, axis.Tick.Marker = ticks[0].Value, plot.LogScale{}, ticks
}

// LinearAxis runs an axis between round numbers that enclose low and high, with
// ticks at least minStep apart.
func LinearAxis(axis *plot.Axis, low, high, minStep float64) {
	const intervals = 6
	least := max(high/intervals-low/intervals, minStep)
	step := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < least {
			step *= factor
		}
	}
	var ticks plot.ConstantTicks
	for k := math.Floor(low / step); len(ticks) < 2 || axis.Max < high; k++ {
		ticks, axis.Max = append(ticks, Tick(k*step)), k*step
	}
	axis.Min, axis.Tick.Marker = ticks[0].Value, ticks
}

// Tick returns a labelled tick.
func Tick(v float64) plot.Tick {
	return plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 6, 64)}
}
