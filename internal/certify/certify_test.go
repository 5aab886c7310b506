package certify

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
	"github.com/flowbatch/flowbatch/verify/certificate"
	"github.com/flowbatch/flowbatch/verify/certificate/inference"
)

func work(tb testing.TB, steps int64) *track.Budget {
	tb.Helper()
	return track.NewBudget(tb.Context(), nil, time.Time{}, steps)
}

// prepare returns a prover, and options with the multipliers that a run would have.
func prepare(tb testing.TB, in *models.Instance, bound models.Decimal) (*Prover, Options) {
	tb.Helper()
	p, options := testkit.Must(problem.New(in)), Options{Bound: bound, Threads: 2, Memory: 1 << 30}
	tracker := track.New(p, 0, nil)
	if tracker.Offer(p.Fill(p.Jobs())); p.N > 0 {
		lagrangian := relax.NewLagrangian(p)
		root := lagrangian.Start(work(tb, 1e8))
		lagrangian.Improve(root, work(tb, 1e8))
		root.Neighbours(relax.Brief, track.DefaultMemory, work(tb, 1e8))
		options.Start = StartFrom(root)
	}
	return testkit.Must(New(p, tracker)), options
}

func check(t *testing.T, in *models.Instance, file []byte) (models.Decimal, error) {
	t.Helper()
	return certificate.Check(t.Context(), in, bytes.NewReader(file))
}

// tiny draws the base problem, attributes and rules in turn.
func tiny(seed uint64, jobs int) *models.Instance {
	if seed%3 == 0 {
		return testkit.Tiny(seed, jobs, testkit.Mix(seed/3)...)
	}
	return testkit.Tiny(seed, jobs, testkit.Rules(seed)...)
}

func TestEveryOptimumIsCertifiedAndNothingAboveIt(t *testing.T) {
	for seed := range testkit.Seeds(300) {
		in := tiny(seed, 6)
		optimum := testkit.Must(verify.Enumerate(in)).Cost
		c, options := prepare(t, in, optimum)
		// The clock lets the threads run.
		proof, err := c.Prove(options, work(t, int64(seed%2)*1e12))
		if err != nil || proof.Bound != optimum || proof.Limit != "" {
			t.Fatalf("seed %d: proved %s of %s (%s): %v", seed, proof.Bound, optimum, proof.Limit, err)
		}
		if bound, err := check(t, in, proof.File); err != nil || bound != optimum {
			t.Fatalf("seed %d: the checker gives %s for %s: %v", seed, bound, optimum, err)
		}
		options.Bound = optimum.Add(c.Cost(1))
		if proof, err := c.Prove(options, work(t, 0)); !errors.Is(err, ErrRefuted) {
			t.Fatalf("seed %d: proved %s, above the optimum %s: %v", seed, proof.Bound, optimum, err)
		}
	}
}

func TestALeadingProofFindsTheOptimumFromAPoorPlan(t *testing.T) {
	improved := 0
	for seed := range testkit.Seeds(200) {
		in := testkit.Tiny(seed, 6)
		optimum := testkit.Must(verify.Enumerate(in)).Cost
		c, options := prepare(t, in, models.Int(0))
		first := c.p.UserCost(c.tracker.Cost())
		options.Leads = true
		proof, err := c.Prove(options, work(t, int64(seed%2)*1e12))
		if cost := testkit.Must(verify.Schedule(in, c.p.UserPlan(c.tracker.Plan()))).Cost; err != nil || proof.Bound != optimum || cost != optimum {
			t.Fatalf("seed %d: proved %s with a plan of %s, for the optimum %s: %v", seed, proof.Bound, cost, optimum, err)
		}
		if bound, err := check(t, in, proof.File); err != nil || bound != optimum {
			t.Fatalf("seed %d: the checker gives %s for %s: %v", seed, bound, optimum, err)
		}
		if first != optimum {
			improved++
		}
	}
	if improved == 0 {
		t.Error("every first plan was optimal")
	}
}

// Each fault drops a child that no sound rule would, and so lets the prover claim more than the optimum.
func TestCheckerCatchesFaultyPruning(t *testing.T) {
	faults := map[string]func(c *Prover, claim int64) func(*inference.State) bool{
		"a bound that counts one job twice": func(_ *Prover, claim int64) func(*inference.State) bool {
			return func(s *inference.State) bool { return s.Cost+s.Cost/int64(s.Count) >= claim }
		},
		"a bound that is one too high": func(c *Prover, claim int64) func(*inference.State) bool {
			return func(s *inference.State) bool { return c.Total(s)+1 >= claim }
		},
		"dominance that ignores the clocks": func(*Prover, int64) func(*inference.State) bool {
			cheapest := map[uint64]int64{}
			return func(s *inference.State) bool {
				if cost, seen := cheapest[s.Placed]; seen && cost <= s.Cost {
					return true
				}
				cheapest[s.Placed] = s.Cost
				return false
			}
		},
		"jobs taken to be identical": func(*Prover, int64) func(*inference.State) bool {
			return func(s *inference.State) bool { return s.Has(1) && !s.Has(0) }
		},
		"a presolve that forbids batches": func(*Prover, int64) func(*inference.State) bool {
			return func(s *inference.State) bool { return s.Count == 2 && s.Has(2) }
		},
	}
	for name, fault := range faults {
		falseProofs := 0
		for seed := range uint64(120) {
			if falseProofs == 10 {
				break
			}
			in := tiny(seed, 5)
			optimum := testkit.Must(verify.Enumerate(in)).Cost
			c, options := prepare(t, in, optimum)
			claim, _ := optimum.Add(c.Cost(1)).Scaled(c.Places.Cost)
			options.Bound, c.drops = c.Cost(claim), fault(c, claim)
			proof, err := c.Prove(options, work(t, 1e12))
			if err != nil {
				continue
			}
			falseProofs++
			if bound, err := check(t, in, proof.File); !errors.As(err, new(*certificate.Error)) {
				t.Fatalf("%s, seed %d: the checker gives %s, above the optimum %s: %v", name, seed, bound, optimum, err)
			}
		}
		if falseProofs == 0 {
			t.Errorf("%s gave no false proof, so it tests nothing", name)
		}
	}
}

func TestAnyBudgetGivesACertificateAndMoreGivesNoLess(t *testing.T) {
	in := testkit.Must(models.Taillard(1))
	var before models.Decimal
	for _, steps := range []int64{1, 1e7, 1e8} {
		c, options := prepare(t, in, models.Int(14033))
		proof := testkit.Must(c.Prove(options, work(t, steps)))
		if bound, err := check(t, in, proof.File); err != nil || bound != proof.Bound || bound.Cmp(before) < 0 || proof.Limit != limitTime {
			t.Fatalf("%d steps: proved %s after %s (%s), and the checker gives %s: %v", steps, proof.Bound, before, proof.Limit, bound, err)
		}
		if again := testkit.Must(c.Prove(options, work(t, steps))); !bytes.Equal(again.File, proof.File) {
			t.Errorf("%d steps gave two different files", steps)
		}
		before = proof.Bound
	}
	if before.Cmp(models.Int(13800)) < 0 {
		t.Errorf("the trees reached only %s", before)
	}
}

func TestMemoryLimitLowersTheClaim(t *testing.T) {
	in := testkit.Must(models.Taillard(1))
	c, options := prepare(t, in, models.Int(14033))
	options.Memory = 40 << 10
	proof := testkit.Must(c.Prove(options, work(t, 2e8)))
	if bound, err := check(t, in, proof.File); err != nil || bound != proof.Bound || proof.Limit != limitMemory {
		t.Errorf("proved %s (%s), and the checker gives %s: %v", proof.Bound, proof.Limit, bound, err)
	}
}

func TestSubsetProgramSuppliesTheNodesOfAHardInstance(t *testing.T) {
	in := testkit.Must(models.Taillard(11))
	in.Jobs = in.Jobs[:14]
	optimum := models.Int(12815)
	c, options := prepare(t, in, optimum)
	proof := testkit.Must(c.Prove(options, work(t, 1e10)))
	text := testkit.Must(io.ReadAll(testkit.Must(gzip.NewReader(bytes.NewReader(proof.File)))))
	if bound, err := check(t, in, proof.File); err != nil || bound != optimum || !bytes.Contains(text, []byte(inference.Subsets)) {
		t.Errorf("the checker gives %s, %v for %.200s", bound, err, text)
	}
	options.Bound = optimum.Add(models.Int(1))
	if proof, err := c.Prove(options, work(t, 1e10)); !errors.Is(err, ErrRefuted) {
		t.Errorf("proved %s, above the optimum: %v", proof.Bound, err)
	}
	// The checker cannot tell that this buffer never fills, so it would refuse the program's dominance.
	in.Factories[3].Buffer = new(14)
	if c, options = prepare(t, in, optimum); testkit.Must(c.Prove(options, work(t, 1))).File == nil || c.labelsSuit() {
		t.Error("labels were taken to suit an instance with a buffer")
	}
}

func TestCostsNearTheLargestAreCertified(t *testing.T) {
	for seed := range uint64(60) {
		in := testkit.Tiny(seed, 5, testkit.Mix(seed)...)
		times := func(factor models.Decimal) {
			for _, job := range in.Jobs {
				for f, time := range job.Processing {
					job.Processing[f] = time.Mul(factor)
				}
			}
		}
		// The seeds stop at different distances from overflow.
		for range 18 {
			if times(models.Int(10)); in.Validate() != nil {
				break
			}
		}
		for range 1 + seed%4 {
			times(models.NewDecimal(1, 1))
		}
		if in.Validate() != nil {
			continue
		}
		optimum := testkit.Must(verify.Enumerate(in)).Cost
		c, options := prepare(t, in, optimum)
		proof, err := c.Prove(options, work(t, 1e12))
		if bound, checkErr := check(t, in, proof.File); err != nil || bound != optimum {
			t.Fatalf("seed %d: proved %s of %s (%s): %v; the checker says %v", seed, proof.Bound, optimum, proof.Limit, err, checkErr)
		}
	}
}
