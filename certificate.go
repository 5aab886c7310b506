package flowbatch

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/flowbatch/flowbatch/internal/certify"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

// certifier is the part of a run that writes its certificate. Nil stands for a run without one.
type certifier struct {
	prover *certify.Prover
	// deadline and steps limit the whole run. Each may be zero.
	deadline time.Time
	steps    int64
	// leads is set if the certificate takes the place of the run's own proof.
	leads bool
}

// reserveCertificate takes the certificate's part out of the run's budget.
func (r *run) reserveCertificate(ctx context.Context) (*certifier, error) {
	if r.options.Certificate == nil {
		return nil, nil
	}
	prover, err := certify.New(r.Problem, r.Tracker)
	if err != nil {
		return nil, fmt.Errorf("certificate: %w", err)
	}
	c := &certifier{prover: prover}
	if r.Budget.Counted() {
		c.steps = r.Budget.Left()
	}
	if r.options.TimeLimit > 0 {
		c.deadline = r.Began.Add(r.options.TimeLimit)
	}
	if end, limited := ctx.Deadline(); limited && (c.deadline.IsZero() || end.Before(c.deadline)) {
		c.deadline = end
	}
	ownProof := r.options.Method == Auto || r.options.Method == Exact
	proves := ownProof || r.options.Method == MIP
	c.leads = ownProof && r.options.Gap == 0 && prover.Leads()
	deadline, steps := c.deadline, c.steps
	if !deadline.IsZero() {
		deadline = deadline.Add(-time.Duration(prover.Reserve(max(0, int64(time.Until(deadline))), proves, c.leads)))
	}
	if steps > 0 {
		steps = max(1, steps-prover.Reserve(steps, proves, c.leads))
	}
	r.Budget = track.NewBudget(ctx, r.Tracker, deadline, steps)
	return c, nil
}

// write certifies as much of the result's bound as the rest of the budget allows, and records that in the result.
func (c *certifier) write(ctx context.Context, r *run, result *models.Result) error {
	if c == nil {
		return nil
	}
	steps := c.steps
	if steps > 0 {
		steps = max(1, steps-r.Budget.Spent())
	}
	// The budget has no tracker, as a settled one would end it.
	proof, err := c.prover.Prove(certify.Options{
		Bound: result.LowerBound, Leads: c.leads, Start: certify.StartFrom(r.Root), Threads: r.options.Threads, Memory: r.options.MemoryLimit,
	}, track.NewBudget(ctx, nil, c.deadline, steps))
	switch refuted := errors.Is(err, certify.ErrRefuted); {
	case refuted && result.Basis.RestsOn == models.SolverClaim:
		result.Notes = append(result.Notes, fmt.Sprintf("%s claims the bound %s, but %v", result.Basis.Solver, result.LowerBound, err))
		result.LowerBound, result.Status, result.Stopped, result.Basis.Solver, err = proof.Bound, models.Feasible, models.Finished, "", nil
		for i, moment := range result.History {
			if moment.LowerBound.Cmp(proof.Bound) > 0 {
				result.History[i].LowerBound = proof.Bound
			}
		}
	case refuted:
		return fmt.Errorf("%w: method %s has the bound %s, but %w", ErrCheck, result.Method, result.LowerBound, err)
	}
	if err == nil && c.leads {
		err = r.adopt(ctx, proof.Bound, result)
	}
	if err == nil {
		_, err = r.options.Certificate.Write(proof.File)
	}
	if err != nil {
		return fmt.Errorf("certificate: %w", err)
	}
	result.CertifiedBound, result.Elapsed = &proof.Bound, time.Since(r.Began)
	if proof.Bound == result.LowerBound {
		result.Basis.RestsOn = models.Certificate
	} else if !errors.Is(ctx.Err(), context.Canceled) {
		result.Notes = append(result.Notes, fmt.Sprintf("the certificate proves %s of the bound %s, held back by %s", proof.Bound, result.LowerBound, proof.Limit))
	}
	return nil
}

// adopt brings a result up to date with the bound of a certificate that leads, and any plan that it found.
func (r *run) adopt(ctx context.Context, bound models.Decimal, result *models.Result) error {
	r.Tracker.Raise(r.Problem.OwnCost(bound))
	fresh, err := r.result(ctx)
	if err == nil {
		*result = *fresh
	}
	return err
}
