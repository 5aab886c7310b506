package study

// The results printed in N. Karimi and H. Davoudpour, "Incorporating batch
// delivery in multi-factory supply chain scheduling; Heuristic and lower bounds".

var (
	publishedJobs      = []int{20, 50, 80}
	publishedFactories = []int{3, 5, 10}
	// paperMethods are the methods that the paper tabulates.
	paperMethods = []method{lb1, lb2, karimi}
)

// publishedSmall is the paper's Table 1: the gaps of LB1, LB2 and the heuristic to the optimum.
var publishedSmall = sample{
	{3, 2, gaps{0.001, 0.001, 0}},
	{3, 4, gaps{0.114, 0.026, 0}},
	{6, 2, gaps{0.076, 0.016, 0}},
	{6, 4, gaps{0.113, 0.050, 0}},
}

// publishedLarge is the paper's Table 2: the same gaps to its GA.
var publishedLarge = sample{
	{20, 3, gaps{0.123, 0.098, 0}}, {20, 3, gaps{0.144, 0.045, 0}}, {20, 3, gaps{0.120, 0.072, 0}},
	{20, 5, gaps{0.166, 0.075, 0}}, {20, 5, gaps{0.162, 0.108, 0}}, {20, 5, gaps{0.140, 0.079, 0}},
	{20, 10, gaps{0.130, 0.136, 0}}, {20, 10, gaps{0.157, 0.107, 0}}, {20, 10, gaps{0.170, 0.097, 0}},
	{50, 3, gaps{0.119, 0.099, 0}}, {50, 3, gaps{0.143, 0.084, 0}}, {50, 3, gaps{0.145, 0.148, 0}},
	{50, 5, gaps{0.172, 0.105, 0.0008}}, {50, 5, gaps{0.211, 0.160, 0.001}}, {50, 5, gaps{0.164, 0.110, 0.0006}},
	{50, 10, gaps{0.208, 0.176, 0.002}}, {50, 10, gaps{0.221, 0.180, 0.005}}, {50, 10, gaps{0.204, 0.162, 0.003}},
	{80, 3, gaps{0.126, 0.088, 0.004}}, {80, 3, gaps{0.138, 0.113, 0.008}}, {80, 3, gaps{0.122, 0.126, 0.003}},
	{80, 5, gaps{0.209, 0.147, 0.009}}, {80, 5, gaps{0.186, 0.145, 0.012}}, {80, 5, gaps{0.153, 0.133, 0.008}},
	{80, 10, gaps{0.227, 0.170, 0.02}}, {80, 10, gaps{0.212, 0.194, 0.007}}, {80, 10, gaps{0.237, 0.181, 0.011}},
}
