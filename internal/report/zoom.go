package report

import "github.com/flowbatch/flowbatch/models"

// mostZoomed limits jobs x factories for a page that carries every time. A
// larger one, which would run to tens of megabytes, has the overview only.
const mostZoomed = 400_000

// zoomData is what the page's script needs to zoom and to show details.
// Times are whole numbers of 10^-Places, so that the script's sums are exact.
type zoomData struct {
	Layout    layout        `json:"layout"`
	Shades    []shade       `json:"shades"`
	Places    int           `json:"places"`
	Factories []zoomFactory `json:"factories"`
	Batches   []zoomBatch   `json:"batches"`
}

type zoomFactory struct {
	Name      string `json:"name"`
	Transport int64  `json:"transport"`
	Setup     int64  `json:"setup"`
}

type zoomBatch struct {
	Load  string    `json:"load"`
	Begin []int64   `json:"begin"`
	Jobs  []zoomJob `json:"jobs"`
}

type zoomJob struct {
	Name  string     `json:"name"`
	Forms []nameForm `json:"forms"`
	Times []int64    `json:"times"`
	Ready int64      `json:"ready,omitempty"`
	Due   *int64     `json:"due,omitempty"`
}

// newZoomData returns nil for a plan with too many times, or ones too long for JavaScript's numbers.
func newZoomData(g *gantt) *zoomData {
	in := g.in
	data := &zoomData{Layout: g.layout, Shades: shades, Places: in.Precision().Time}
	whole := func(time models.Decimal) int64 {
		units, _ := time.Scaled(data.Places)
		return units
	}
	if len(in.Jobs)*len(in.Factories) > mostZoomed || whole(g.s.Batches[len(g.s.Batches)-1].Delivered) > 1e15 {
		return nil
	}
	for _, factory := range in.Factories {
		data.Factories = append(data.Factories, zoomFactory{Text(factory.Name), whole(factory.Transport), whole(factory.Setup)})
	}
	for b, batch := range g.s.Batches {
		entry := zoomBatch{Load: batch.Load.String() + " of " + in.Capacity.String()}
		for _, stop := range batch.Stops {
			entry.Begin = append(entry.Begin, whole(stop.Begin))
		}
		for _, j := range g.s.Plan[b] {
			job := zoomJob{Name: Text(in.Jobs[j].Name), Forms: g.names[j], Ready: whole(in.Jobs[j].Ready)}
			for _, time := range in.Jobs[j].Processing {
				job.Times = append(job.Times, whole(time))
			}
			if due := in.Jobs[j].Due; due != nil {
				job.Due = new(whole(*due))
			}
			entry.Jobs = append(entry.Jobs, job)
		}
		data.Batches = append(data.Batches, entry)
	}
	return data
}
