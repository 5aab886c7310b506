package format

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/xlsx"
	"github.com/flowbatch/flowbatch/models"
)

// The words of a plan's tables.
const (
	planMark = "flowbatch plan"

	summarySheet   = "Summary"
	shipmentsSheet = "Shipments"
	jobTimesSheet  = "Job times"

	headingBatch     = "batch"
	headingJob       = "job"
	headingLoad      = "load"
	headingDelivered = "delivered"
	headingLateBy    = "late_by"
	headingLeaves    = "leaves "
	headingPlanCost  = "plan_cost"
	headingPlanID    = "plan_id"
	keyJobTimesID    = "job_times_id"
)

// maxBookTimes limits jobs times factories where a workbook has times for each
// factory. Three cells for each keep it well within the size that is read back.
const maxBookTimes = 300_000

// planID stands for who ships with whom, in which order. A reader knows by it
// whether the batches were edited, and so whether the figures beside them still hold.
func planID(batches [][]string) string {
	hash := sha256.New()
	for _, jobs := range batches {
		for _, job := range jobs {
			fmt.Fprintf(hash, "%d:%s", len(job), job)
		}
		fmt.Fprint(hash, ";")
	}
	return fmt.Sprintf("v%d-%x", version, hash.Sum(nil)[:6])
}

func planIDOf(in *models.Instance, plan models.Plan) string {
	batches := make([][]string, len(plan))
	for b, jobs := range plan {
		for _, j := range jobs {
			batches[b] = append(batches[b], in.Jobs[j].Name)
		}
	}
	return planID(batches)
}

// A digest stands for a set of rows, in any order.
type digest uint64

func (d *digest) add(cells []grid.Cell) {
	var text []byte
	for _, cell := range cells {
		text = append(append(text, strings.TrimLeft(cell.Text, "'")...), 0) // with or without its guard
	}
	sum := sha256.Sum256(text)
	*d += digest(binary.BigEndian.Uint64(sum[:]))
}

func (d digest) String() string { return fmt.Sprintf("v%d-%012x", version, uint64(d)>>16) }

// writeShipments writes a row for each job, so that moving one is a change of one cell.
func writeShipments(w rowWriter, in *models.Instance, r *models.Result, withStops bool) {
	headings := texts(headingBatch, headingJob, headingLoad, headingDelivered, headingLateBy)
	for f := 0; withStops && f < len(in.Factories); f++ {
		headings = append(headings, grid.Cell{Text: headingLeaves + in.Factories[f].Name})
	}
	headings = append(headings, texts(headingPlanCost, headingPlanID)...)
	id, widths := planIDOf(in, r.Plan), widthsOf(headings)
	widths[1], widths[len(widths)-1] = longestJobName(in), len(id)
	w.Sheet(xlsx.Layout{Name: shipmentsSheet, HeaderRow: 1, Widths: widths})
	w.Row(headings)
	late := lateness(in, r)
	var row []grid.Cell
	for b, batch := range r.Batches {
		row = append(row[:0], countCell(b+1), grid.Cell{}, numberCell(batch.Load), numberCell(batch.Delivered), grid.Cell{})
		for f := 0; withStops && f < len(batch.Stops); f++ {
			row = append(row, numberCell(batch.Stops[f].Finish))
		}
		row = append(row, numberCell(r.Cost), grid.Cell{Text: id})
		for _, j := range r.Plan[b] {
			row[1], row[4] = grid.Cell{Text: in.Jobs[j].Name}, numberCell(late[j])
			w.Row(row)
		}
	}
}

func lateness(in *models.Instance, r *models.Result) []models.Decimal {
	late := make([]models.Decimal, len(in.Jobs))
	for _, job := range r.Late {
		late[job.Job] = job.By
	}
	return late
}

// jobTimes yields the rows of the sheet of that name, the headings first.
func jobTimes(in *models.Instance, r *models.Result) iter.Seq[[]grid.Cell] {
	return func(yield func([]grid.Cell) bool) {
		headings := texts(headingBatch, headingJob, string(RoleReady), string(RoleDue), headingDelivered, headingLateBy)
		for _, factory := range in.Factories {
			headings = append(headings, texts("begins "+factory.Name, "finishes "+factory.Name)...)
		}
		if !yield(headings) {
			return
		}
		late := lateness(in, r)
		for b, jobs := range r.Plan {
			rows := make([][]grid.Cell, len(jobs))
			for i, j := range jobs {
				rows[i] = append(make([]grid.Cell, 0, len(headings)), countCell(b+1), grid.Cell{Text: in.Jobs[j].Name},
					numberCell(in.Jobs[j].Ready), optionalCell(in.Jobs[j].Due), numberCell(r.Batches[b].Delivered), numberCell(late[j]))
			}
			for f := 0; f < len(in.Factories) && len(jobs) > 0; f++ {
				for i, span := range r.JobTimes(in, b, f) {
					rows[i] = append(rows[i], numberCell(span.Begin), numberCell(span.Finish))
				}
			}
			if slices.ContainsFunc(rows, func(row []grid.Cell) bool { return !yield(row) }) {
				return
			}
		}
	}
}

func writePlanBook(out io.Writer, in *models.Instance, r *models.Result) error {
	w := newRowWriter(out, in, XLSX)
	detailed := len(in.Jobs)*len(in.Factories) <= maxBookTimes
	w.Sheet(xlsx.Layout{Name: summarySheet, HeaderRow: 1, Widths: []int{16, 24}})
	writeSummary(w, in, r)
	if !detailed {
		w.Row(texts("note", "The times at each factory are too many for a workbook. The CSV and JSON plans have them."))
		writeShipments(w, in, r, false)
		return w.Close()
	}
	var rows digest
	var widths []int
	for row := range jobTimes(in, r) {
		if rows.add(row); widths == nil {
			widths = widthsOf(row)
		}
	}
	w.Row(texts(keyJobTimesID, rows.String()))
	writeShipments(w, in, r, true)
	widths[1] = longestJobName(in)
	w.Sheet(xlsx.Layout{Name: jobTimesSheet, HeaderRow: 1, Widths: widths})
	for row := range jobTimes(in, r) {
		w.Row(row)
	}
	return w.Close()
}

func writeSummary(w rowWriter, in *models.Instance, r *models.Result) {
	put := func(key string, value grid.Cell) { w.Row([]grid.Cell{{Text: key}, value}) }
	put(planMark, countCell(version))
	w.Row(texts("instance", in.Name))
	w.Row(texts("method", r.Method))
	w.Row(texts("status", string(r.Status)))
	w.Row(texts("stopped", string(r.Stopped)))
	put("cost", numberCell(r.Cost))
	put("holding", numberCell(r.Costs.Holding))
	put("delivery", numberCell(r.Costs.Delivery))
	put("late", numberCell(r.Costs.Late))
	put("lower_bound", numberCell(r.LowerBound))
	put("gap", grid.Cell{Text: plainFloat(gapOf(r)), Kind: grid.Number})
	put("seconds", grid.Cell{Text: plainFloat(secondsOf(r)), Kind: grid.Number})
	put("jobs", countCell(len(in.Jobs)))
	put("batches", countCell(len(r.Plan)))
	put("late_jobs", countCell(len(r.Late)))
	if r.Solver != nil {
		w.Row(texts("solver", strings.Join([]string{r.Solver.Name, r.Solver.Formulation, "claims " + r.Solver.Claim}, ", ")))
	}
	for _, note := range r.Notes {
		w.Row(texts("note", note))
	}
	w.Row(texts("to edit", "Change a job's batch on the sheet Shipments, save, and run flowbatch verify. 2.5 makes a new batch between 2 and 3."))
	w.Row(texts(headingPlanID, planIDOf(in, r.Plan)))
}
