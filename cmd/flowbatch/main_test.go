package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/flowbatch/flowbatch"
	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"flowbatch": main}) }

// TestScripts runs testdata/script. Each script starts with gears.json in its folder.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			file, err := os.Create(filepath.Join(env.WorkDir, "gears.json"))
			if err != nil {
				return err
			}
			return errors.Join(format.WriteInstance(file, testkit.Gears(), format.JSON), file.Close())
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "refused": refused, "onejson": oneJSON},
		// [missing:cbc] is true without that solver, except in CI, where the script must run and fail.
		Condition: func(condition string) (bool, error) {
			solver, ok := strings.CutPrefix(condition, "missing:")
			if !ok {
				return false, errors.New("unknown condition")
			}
			return os.Getenv("CI") == "" && flowbatch.CheckSolver(flowbatch.Solver(solver)) != nil, nil
		},
	})
}

// exits STATUS ARGS... runs flowbatch and wants that exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if got := status(ts.Exec("flowbatch", args[1:]...)); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// refused TEXT ARGS... runs flowbatch and wants status 2 and one line with that text, and no other output.
func refused(ts *testscript.TestScript, _ bool, args []string) {
	exits(ts, false, append([]string{"2"}, args[1:]...))
	if line := ts.ReadFile("stderr"); strings.Count(line, "\n") != 1 || !strings.Contains(line, args[0]) || ts.ReadFile("stdout") != "" {
		ts.Fatalf("want only one line, with %q", args[0])
	}
}

// onejson wants standard output to be exactly one JSON value.
func oneJSON(ts *testscript.TestScript, _ bool, _ []string) {
	if !json.Valid([]byte(ts.ReadFile("stdout"))) {
		ts.Fatalf("standard output is not one JSON value")
	}
}

func status(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

// split relies on this.
func TestANameTakesAValueEverywhereOrNowhere(t *testing.T) {
	takes := map[string]bool{}
	for _, command := range newApp().Commands {
		for _, flag := range command.Flags {
			for _, name := range flag.Names() {
				if other, seen := takes[name]; seen && other != takesValue(flag) {
					t.Errorf("%s --%s differs from its namesake", command.Name, name)
				}
				takes[name] = takesValue(flag)
			}
		}
	}
}

func TestTheManualHasEveryCommandAndFlag(t *testing.T) {
	manual := string(testkit.Must(os.ReadFile(filepath.Join("..", "..", "docs", "commands.md"))))
	for _, command := range newApp().Commands {
		if !strings.Contains(manual, "`"+command.Name) {
			t.Errorf("the manual lacks %s", command.Name)
		}
		for _, flag := range command.Flags {
			if !strings.Contains(manual, "`--"+flag.Names()[0]) {
				t.Errorf("the manual lacks %s --%s", command.Name, flag.Names()[0])
			}
		}
	}
}
