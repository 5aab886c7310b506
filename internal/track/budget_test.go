package track

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/flowbatch/flowbatch/models"
)

func TestCountedBudget(t *testing.T) {
	b := NewBudget(t.Context(), nil, time.Time{}, 1000)
	part := b.Share(0.25)
	if !part.Take(100).Spend(99) || !part.Spend(150) || part.Spend(1) || !part.OutOfWork() {
		t.Errorf("a quarter of 1000 steps ends at %d", part.Spent())
	}
	if b.Done() || b.Spent() != 250 || b.Left() != 750 || b.Take(5000).Left() != 750 {
		t.Errorf("the whole has spent %d and has %d left", b.Spent(), b.Left())
	}
	threads := b.Split(3)
	if threads[0].Spend(900) || threads[1].Left() != 250 || threads[1].Done() {
		t.Error("a thread must stop by its own count alone")
	}
	if !b.Done() || b.Left() != 0 || b.OutOfTime() || b.Share(0.5).Spend(1) {
		t.Error("a spent budget has more to give")
	}
}

func TestTimedBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := NewBudget(t.Context(), nil, time.Now().Add(10*time.Second), 0)
		time.Sleep(2 * time.Second)
		part := b.Share(0.25)
		if b.Counted() || b.Spent() != 2e9 || part.Left() != 2e9 || b.Split(4)[3].Left() != 8e9 || !part.Spend(1e15) {
			t.Errorf("after 2 s of 10, %d ns are spent and a quarter of the rest is %d", b.Spent(), part.Left())
		}
		time.Sleep(2 * time.Second)
		if !part.Done() || b.Done() {
			t.Error("only the part must have ended")
		}
		time.Sleep(6 * time.Second)
		if !b.OutOfTime() || b.OutOfWork() || !b.Take(1e9).Done() {
			t.Error("the whole must have ended by the clock")
		}
	})
}

func TestDeadlineAlsoEndsACountedBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		part := NewBudget(t.Context(), nil, time.Now().Add(time.Second), 1000).Share(0.5)
		time.Sleep(time.Second)
		if !part.Done() || part.OutOfWork() {
			t.Error("the part outlives the deadline")
		}
	})
}

func TestBudgetEndsWithTheContextOrTheProof(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	tracker := New(gears(), 0, nil)
	cancelled, proven := NewBudget(ctx, nil, time.Time{}, 0).Share(1), NewBudget(t.Context(), tracker, time.Time{}, 0).Share(1)
	tracker.Offer(models.Plan{{1}, {0, 2}})
	if cancelled.Done() || proven.Done() {
		t.Error("a budget with no limit has ended")
	}
	cancel()
	tracker.Raise(tracker.Cost())
	if !cancelled.Done() || !proven.Done() {
		t.Errorf("done is %t after the cancel and %t after the proof", cancelled.Done(), proven.Done())
	}
}
