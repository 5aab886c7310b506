package kernel

// WindowStep is the number of jobs that [Window.Try] times in one pass over the factories.
const WindowStep = 4

// The rows of [Window.Costs].
const (
	DueRow = iota
	LateRow
	HoldingRow
	FeeRow
	// PaidRow holds the cost of the jobs before each position.
	PaidRow
	CostRows
)

// Window is a run of jobs that travel alone, with a column for each position. It tries one move at
// Lanes positions in a row, due dates included. Times are whole numbers, which the caller keeps within
// 16 bits. Columns of zeros follow the last job: they change nothing, so all lanes end at the same point.
type Window struct {
	Factories, Stride int
	// Times holds a row of ready times and then one for each factory, and Fronts
	// holds when each factory is free before each position.
	Times, Fronts []uint16
	Costs         []float32
	// LateOnly is set when the rows of holding costs and fees are zero.
	LateOnly bool
	// With Blocking a job keeps its factory until the next is free. Times then has
	// one more row, with all bits set in a job's column, so that zeros do not block.
	Blocking bool

	// A probe stands for jobs after the window. Lags holds for each probe a floor, then a lag for each factory.
	// Its time is the largest of the floor and each last finish less its lag, and Rates holds what a unit of it costs.
	Lags  []uint16
	Rates []float32

	// Totals receives each lane's cost, and Probes each probe's time in each lane.
	Totals [Lanes]float32
	Probes []uint16

	finishes []uint16
}

// Try starts lane l from the front before position first+l, and runs the jobs of the
// columns order[0]+l, order[1]+l and so on. Their number is a positive multiple of WindowStep.
func (w *Window) Try(first int, order []int32) {
	if len(w.finishes) != w.Factories*Lanes || len(w.Probes) != len(w.Rates)*Lanes {
		w.finishes, w.Probes = Resize(w.finishes, w.Factories*Lanes), Resize(w.Probes, len(w.Rates)*Lanes)
	}
	active.tryWindow(w, first, order)
}

// Charge returns the cost of the job in a column if it ends at that time.
func (w *Window) Charge(column int, time uint16) float32 {
	costs, end := w.Costs[column:], float32(time)
	over := Larger(end-costs[DueRow*w.Stride], 0)
	cost := float32(over * costs[LateRow*w.Stride])
	if w.LateOnly {
		return cost
	}
	if cost += float32(end * costs[HoldingRow*w.Stride]); over > 0 {
		cost += costs[FeeRow*w.Stride]
	}
	return cost
}

func tryWindowPlain(w *Window, first int, order []int32) {
	finishes := w.finishes[:w.Factories]
	for lane := range Lanes {
		for f := range finishes {
			finishes[f] = w.Fronts[f*w.Stride+first+lane]
		}
		total := w.Costs[PaidRow*w.Stride+first+lane]
		for _, column := range order {
			at := int(column) + lane
			clock := w.Times[at]
			for f, free := range finishes {
				at += w.Stride
				clock = max(clock, free) + w.Times[at]
				if finishes[f] = clock; w.Blocking && f+1 < len(finishes) {
					finishes[f] = max(clock, finishes[f+1]&w.Times[(w.Factories+1)*w.Stride+int(column)+lane])
				}
			}
			total += w.Charge(int(column)+lane, clock)
		}
		for probe, rate := range w.Rates {
			lags := w.Lags[probe*(w.Factories+1):]
			time := lags[0]
			for f, finish := range finishes {
				time = max(time, finish-min(finish, lags[1+f]))
			}
			w.Probes[probe*Lanes+lane] = time
			total += float32(float32(time) * rate)
		}
		w.Totals[lane] = total
	}
}
