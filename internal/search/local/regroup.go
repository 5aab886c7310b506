package local

import "slices"

// detach gives the job at a place a batch of its own nearby.
func (w *Walker) detach(place int, allowance int64) {
	anchor, job := w.batchAt[place], w.jobAt(place)
	old := w.batches[anchor]
	if len(old.jobs) == 1 {
		return
	}
	const reach = 3
	before := max(0, min(len(w.batches), anchor-reach+w.rng.IntN(2*reach+2)))
	from, to := min(anchor, before), max(anchor+1, before)
	mates, alone := w.newBatch(old.jobs, job, none), w.newBatch(nil, none, job)
	w.others = append(w.others[:0], w.batches[from:to]...)
	w.others[anchor-from] = mates
	w.others = slices.Insert(w.others, before-from, alone)
	if w.try(from, to, w.others, allowance) {
		w.spare = append(w.spare, old)
	} else {
		w.spare = append(w.spare, mates, alone)
	}
}

// regroup deals the jobs of a few neighbouring batches into one batch fewer, as
// many, or one more. That covers splits, merges and shifted cuts.
func (w *Walker) regroup(from int, allowance int64) {
	to := min(len(w.batches), from+1+w.rng.IntN(4))
	w.pool = w.pool[:0]
	for _, b := range w.batches[from:to] {
		w.pool = append(w.pool, b.jobs...)
		own := w.pool[len(w.pool)-len(b.jobs):]
		w.rng.Shuffle(len(own), func(i, j int) { own[i], own[j] = own[j], own[i] })
	}
	pool, parts := w.pool, to-from-1+w.rng.IntN(3)
	if parts < 1 || parts > len(pool) || parts*w.p.MaxBatch < len(pool) {
		return
	}
	w.others = w.others[:0]
	for fits := true; parts > 0 && fits; parts-- {
		// Near the mean, within what the other parts leave and can take.
		size := (len(pool)+w.rng.IntN(parts))/parts + w.rng.IntN(4)/3 - w.rng.IntN(4)/3
		size = max(1, len(pool)-(parts-1)*w.p.MaxBatch, min(size, w.p.MaxBatch, len(pool)-(parts-1)))
		b := w.newBatch(pool[:size], none, none)
		w.others = append(w.others, b)
		if fits = b.load <= w.p.Capacity; fits {
			pool = pool[size:]
		}
	}
	w.replaced = append(w.replaced[:0], w.batches[from:to]...)
	if len(pool) == 0 && w.try(from, to, w.others, allowance) {
		w.spare = append(w.spare, w.replaced...)
	} else {
		w.spare = append(w.spare, w.others...)
	}
}
