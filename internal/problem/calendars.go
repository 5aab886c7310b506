package problem

import (
	"slices"
	"sort"

	"github.com/flowbatch/flowbatch/models"
)

// tableEntries caps the look-up tables of all calendars together.
const tableEntries = 1 << 19

// Calendars pauses work outside a factory's shifts and in its closures.
type Calendars struct {
	alike
	// of is nil for a factory that is always open.
	of []*calendar
}

type calendar struct {
	// zero holds the user's time 0, and closures the two ends of each, on the factory's clock.
	zero, closures []int64
	// shifts holds the two ends of each within a period, and then its length. It is empty without shifts.
	shifts []int64
	// worked holds a period's open time before each shift and in all, and lost what the closures take likewise.
	worked, lost []int64
	// For early times, open holds the open time since time 0, and reached the first time with so much.
	open, reached []int32
}

func newCalendars(b *builder) Rule {
	r := &Calendars{of: make([]*calendar, b.F)}
	for f, factory := range b.in.Factories {
		if factory.Calendar != nil {
			r.of[f] = newCalendar(b, f, factory.Calendar.Normal())
		}
	}
	if !slices.ContainsFunc(r.of, func(c *calendar) bool { return c != nil }) {
		return nil
	}
	return r
}

func newCalendar(b *builder, factory int, from *models.Calendar) *calendar {
	c := &calendar{zero: []int64{-b.road[factory]}}
	for _, span := range from.Closed {
		c.closures = append(c.closures, b.time(span.Begin)+c.zero[0], b.time(span.Finish)+c.zero[0])
		b.latest = max(b.latest, b.time(span.Finish))
	}
	if len(from.Open) > 0 && from.Open[0] != (models.Interval{Finish: from.Every}) {
		for _, span := range from.Open {
			c.shifts = append(c.shifts, b.time(span.Begin), b.time(span.Finish))
		}
		c.shifts = append(c.shifts, b.time(from.Every))
	}
	if c.shifts == nil && c.closures == nil {
		return nil
	}
	if c.add(); c.shifts != nil {
		b.busy[factory] = (b.busy[factory]/c.worked[len(c.worked)-1] + 2*int64(b.N)) * b.time(from.Every)
	}
	b.instants, b.durations = append(b.instants, c.zero, c.closures), append(b.durations, c.shifts)
	b.finishers = append(b.finishers, func() {
		c.add()
		c.tabulate(min(b.horizon, tableEntries/int64(b.F)))
	})
	return c
}

// add works out the sums.
func (c *calendar) add() {
	c.worked, c.lost = []int64{0}, []int64{0}
	for i := range len(c.shifts) / 2 {
		c.worked = append(c.worked, c.worked[i]+c.shifts[2*i+1]-c.shifts[2*i])
	}
	for i := range len(c.closures) / 2 {
		c.lost = append(c.lost, c.lost[i]+c.onShift(c.closures[2*i+1])-c.onShift(c.closures[2*i]))
	}
}

func (c *calendar) tabulate(times int64) {
	first := c.openBefore(0)
	for t := range times {
		open := c.openBefore(t) - first
		if c.open = append(c.open, int32(open)); int(open) == len(c.reached) {
			c.reached = append(c.reached, int32(t))
		}
	}
}

// onShift returns the time of the shifts from the user's time 0 to t.
func (c *calendar) onShift(t int64) int64 {
	if t = max(0, t-c.zero[0]); c.shifts == nil {
		return t
	}
	count := len(c.worked) - 1
	periods, within := t/c.shifts[2*count], t%c.shifts[2*count]
	passed, _ := slices.BinarySearch(c.shifts[:2*count], within)
	if passed%2 == 1 {
		return periods*c.worked[count] + c.worked[passed/2] + within - c.shifts[passed-1]
	}
	return periods*c.worked[count] + c.worked[passed/2]
}

func (c *calendar) openBefore(t int64) int64 {
	passed, _ := slices.BinarySearch(c.closures, t)
	if passed%2 == 1 {
		t = c.closures[passed-1]
	}
	return c.onShift(t) - c.lost[passed/2]
}

// reach returns the first time with so much open time before it, which is positive.
func (c *calendar) reach(open int64) int64 {
	open += c.lost[sort.Search(len(c.lost)-1, func(i int) bool { return c.onShift(c.closures[2*i])-c.lost[i] >= open })]
	if c.shifts == nil {
		return c.zero[0] + open
	}
	count := len(c.worked) - 1
	periods, within := (open-1)/c.worked[count], (open-1)%c.worked[count]+1
	shift, _ := slices.BinarySearch(c.worked[1:], within)
	return c.zero[0] + periods*c.shifts[2*count] + c.shifts[2*shift] + within - c.worked[shift]
}

// Work implements [Clock].
func (r *Calendars) Work(factory int, t, x int64) int64 {
	c := r.of[factory]
	if c == nil {
		return t + x
	}
	if t >= 0 && t < int64(len(c.open)) {
		if open := int64(c.open[t]) + x; open < int64(len(c.reached)) {
			return int64(c.reached[open])
		}
	}
	return c.reach(c.openBefore(t) + x)
}

// Open returns how long a factory is open between two times.
func (r *Calendars) Open(factory int, from, to int64) int64 {
	if c := r.of[factory]; c != nil {
		return c.openBefore(to) - c.openBefore(from)
	}
	return to - from
}

// Stretch returns the mean time that a factory's shifts take for a unit of work. Any
// amount of work takes at least that many times as long, less the lead.
func (r *Calendars) Stretch(factory int) (stretch, lead float64) {
	c := r.of[factory]
	if c == nil || c.shifts == nil {
		return 1, 0
	}
	count := len(c.worked) - 1
	stretch = float64(c.shifts[2*count]) / float64(c.worked[count])
	var ahead, behind float64
	for i, end := range c.shifts[:2*count] {
		drift := float64(stretch*float64(c.worked[(i+1)/2])) - float64(end)
		ahead, behind = max(ahead, drift), max(behind, -drift)
	}
	// The margin is far above the rounding in the drifts.
	return stretch, ahead + behind + float64(1e-12*float64(c.shifts[2*count]))
}

// Name implements [Rule].
func (r *Calendars) Name() string {
	if slices.ContainsFunc(r.of, func(c *calendar) bool { return c != nil && c.shifts != nil }) {
		return "shifts"
	}
	return "closed"
}

// Keeps implements [Rule]. A minute's delay can cost a weekend, so the lag is not bounded.
func (*Calendars) Keeps() Property {
	return OnlyDelays | Monotone | ReadyOrder | FreeSplit | PlainCost | PlainBatches | LinearCost | EqualJobs | IdleStart
}
