//go:build !amd64

package kernel

func available() []Set { return []Set{Plain} }

func (Set) cheapest(weights, jobs []float32, indexMask int32, top []int32) {
	cheapestPlain(weights, jobs, indexMask, top)
}

func (Set) addRows(weights, rows []float32, stride int, scale float32) {
	addRowsPlain(weights, rows, stride, scale)
}

func (Set) children(l *Level, first, step int, threshold float32, keys []float32, ids []uint32, count int) (next, total int) {
	return childrenPlain(l, first, step, threshold, keys, ids, count)
}

func (Set) extend(next, fronts, before, after []float32, ids []uint32, stride int) {
	extendPlain(next, fronts, before, after, ids, stride)
}

func (Set) screen(m *Moves) { screenPlain(m) }

func (Set) follow(l, from *Labels, marks []int32, bit int32, step Step) int {
	return followPlain(l, from, marks, bit, step)
}

func (Set) look(o *Outlook, l *Labels, marks, least []int32) { lookPlain(o, l, marks, least) }

func (Set) relax(best, base *Vector, table, costs []Vector, set, among uint32) {
	relaxPlain(best, base, table, costs, set, among)
}

func (Set) covered(blocks, point []int32) bool { return coveredPlain(blocks, point) }

func (Set) leastDifference(least *Vector, a, b []Vector) { leastDifferencePlain(least, a, b) }

func (Set) tryWindow(w *Window, first int, order []int32) { tryWindowPlain(w, first, order) }

func (Set) stepFronts(blocked []Shorts, direction, count int, after, before, setups, times Rows) {
	stepFrontsPlain(blocked, direction, count, after, before, setups, times)
}

func (Set) joinFronts(shop *FlowShop, keys, extras []Shorts, first int, in *Insertions) {
	joinFrontsPlain(shop, keys, extras, first, in)
}

func (Set) gather(rows []Shorts, factories int, table []uint16, starts []Vector, offsets *Vector) {
	gatherPlain(rows, factories, table, starts, offsets)
}
