package classic

import (
	"context"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/track"
)

// A proof runs first on the same budget. If its time counted, the beam would be far too narrow.
func TestAMeterIgnoresTheTimeBeforeIt(t *testing.T) {
	b := track.NewBudget(context.Background(), nil, time.Now().Add(time.Hour), 0)
	time.Sleep(20 * time.Millisecond)
	if m := newMeter(b); m.before < int64(20*time.Millisecond) {
		t.Errorf("the meter leaves out only %d ns", m.before)
	}
}
