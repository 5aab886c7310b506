package beam

// pacer sets the width at each place so that a pass ends within its effort,
// however fast the machine is. An early choice affects more jobs, so it gets more.
type pacer struct {
	width int
	// claims holds, for each place, the claim on the effort of it and all later ones.
	claims []float64
	// nodes and effort are fading sums, which give the effort for a node.
	nodes, effort float64
	// seen is the budget's count at the last place, and end that at which to be done.
	seen, end int64
}

func (b *Beam) claim(place int) float64 { return float64(b.p.N - place + b.p.N/4) }

func (b *Beam) beginPacing(start int) {
	n, p := b.p.N, &b.pacer
	*p = pacer{claims: make([]float64, n+1), seen: b.budget.Spent()}
	p.end = p.seen + b.pass.Effort
	reached := make([]bool, n+1)
	reached[start] = true
	for place := start; place < n; place++ {
		for _, size := range b.arcs.sizes[place] {
			if reached[place] {
				reached[place+size] = true
				p.claims[place] += float64(float64(size) * b.claim(place))
			}
		}
	}
	for place := n - 1; place >= start; place-- {
		p.claims[place] += p.claims[place+1]
	}
	// The first layers are too small to measure, so begin as if one had gone as expected.
	p.effort = 1 + float64(b.pass.Effort)*b.claim(start)/p.claims[start]
	p.nodes = p.effort / float64(2*b.nodeSteps())
	b.pace(start)
}

func (b *Beam) pace(place int) {
	const memory = 0.8
	p, now := &b.pacer, b.budget.Spent()
	p.effort += float64(now - p.seen)
	affordable := float64(p.end-now) * b.claim(place) / p.claims[place] * p.nodes / p.effort
	p.width = int(max(1, min(affordable, float64(b.pass.Width))))
	p.nodes, p.effort, p.seen = p.nodes*memory, p.effort*memory, now
}
