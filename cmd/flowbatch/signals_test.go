//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/flowbatch/flowbatch/internal/testkit"
)

func run(t *testing.T, args ...string) {
	t.Helper()
	if out, err := exec.Command("flowbatch", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
}

// startSolve starts a search that would take an hour, and returns once it has read its input.
func startSolve(t *testing.T, args ...string) (*exec.Cmd, io.ReadCloser) {
	t.Helper()
	t.Chdir(t.TempDir())
	run(t, "generate", "--jobs", "200", "--factories", "10", "--regime", "trucks", "--out", "in.json")
	cmd := exec.CommandContext(t.Context(), "flowbatch", append([]string{"solve", "in.json", "--time-limit", "1h", "--threads", "1"}, args...)...)
	cmd.Env = append(os.Environ(), "TMPDIR="+testkit.Must(os.Getwd()))
	stderr := testkit.Must(cmd.StderrPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if line, _ := bufio.NewReader(stderr).ReadString('\n'); !strings.HasPrefix(line, "read in.json") {
		t.Fatalf("the first line is %q", line)
	}
	return cmd, stderr
}

func stop(t *testing.T, cmd *exec.Cmd, signal syscall.Signal) {
	t.Helper()
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

func wantStatus(t *testing.T, cmd *exec.Cmd, want int) {
	t.Helper()
	if got := status(cmd.Wait()); got != want {
		t.Errorf("exit status %d, want %d", got, want)
	}
}

func TestASignalWritesEveryOutput(t *testing.T) {
	for signal, want := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		cmd, stderr := startSolve(t, "-o", "plan.json", "-o", "plan.csv", "-o", "plan.xlsx", "-o", "plan.html", "-o", "plan.svg")
		// Neither a reader that has left nor an echo of the signal may cost the plan.
		stderr.Close()
		stop(t, cmd, signal)
		stop(t, cmd, signal)
		wantStatus(t, cmd, want)
		for _, plan := range []string{"plan.json", "plan.csv", "plan.xlsx"} {
			run(t, "verify", "in.json", plan)
		}
		for file, text := range map[string]string{"plan.json": `"interrupted"`, "plan.html": "</html>", "plan.svg": "</svg>"} {
			if !strings.Contains(string(testkit.Must(os.ReadFile(file))), text) {
				t.Errorf("%v: %s lacks %s", signal, file, text)
			}
		}
	}
}

func TestASignalEndsARead(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := syscall.Mkfifo("in", 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "flowbatch", "solve", "in", "--out", "plan.json")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// This returns once the program has opened the other end.
	defer testkit.Must(os.OpenFile("in", os.O_WRONLY, 0)).Close()
	stop(t, cmd, syscall.SIGINT)
	wantStatus(t, cmd, 130)
	if entries := testkit.Must(os.ReadDir(".")); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
}

func TestAFailedWriteKeepsThePlan(t *testing.T) {
	cmd, stderr := startSolve(t, "--out", "plan.json", "--out", "plan.svg")
	if err := os.Mkdir("plan.json", 0o777); err != nil {
		t.Fatal(err)
	}
	stop(t, cmd, syscall.SIGINT)
	said := string(testkit.Must(io.ReadAll(stderr)))
	wantStatus(t, cmd, 130)
	_, rescued, _ := strings.Cut(said, "the plan is in ")
	if !strings.Contains(said, "cannot write plan.json") || !strings.Contains(said, "wrote plan.svg") {
		t.Errorf("it said:\n%s", said)
	}
	run(t, "verify", "in.json", strings.TrimSpace(rescued))
}
