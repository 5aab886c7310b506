//go:build unix

package outfile

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/flowbatch/flowbatch/internal/testkit"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func do(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantFile(t *testing.T, path, want string) {
	t.Helper()
	if got := string(testkit.Must(os.ReadFile(path))); got != want {
		t.Errorf("%s holds %.40q, want %q", path, got, want)
	}
}

func wantEntries(t *testing.T, want int) {
	t.Helper()
	if entries := testkit.Must(os.ReadDir(".")); len(entries) != want {
		t.Errorf("the folder holds %v, want %d entries", entries, want)
	}
}

func TestWriteKeepsModeAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	do(t, os.Mkdir("sub", 0o777), os.WriteFile("old", []byte("old"), 0o600), os.Chmod("old", 0o640),
		os.Symlink("../old", "sub/link"), os.Symlink("new", "dangling"), os.WriteFile("usual", nil, 0o666))
	do(t, Write("sub/link", text("one")), Write("dangling", text("two")))
	wantFile(t, "old", "one")
	wantFile(t, "new", "two")
	mode := func(path string) os.FileMode { return testkit.Must(os.Lstat(path)).Mode() }
	if mode("old") != 0o640 || mode("new") != mode("usual") || mode("sub/link")&os.ModeSymlink == 0 {
		t.Errorf("modes: old %v, new %v, link %v", mode("old"), mode("new"), mode("sub/link"))
	}
	wantEntries(t, 5)
}

func TestUnfinishedWriteLeavesTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	do(t, os.WriteFile("plan", []byte("old"), 0o666))
	broken := errors.New("broken")
	err := Write("plan", func(w io.Writer) error { return errors.Join(text(strings.Repeat("x", 1<<20))(w), broken) })
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the content's error", err)
	}
	wantEntries(t, 1)
	err = Write("plan", func(io.Writer) error {
		Abandon()
		wantEntries(t, 1)
		return nil
	})
	if err == nil || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v, want an error that names the user's file", err)
	}
	wantFile(t, "plan", "old")
}

func TestPipesAndDevicesAreWrittenInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	do(t, syscall.Mkfifo("pipe", 0o600))
	do(t, Check([]string{"pipe", os.DevNull, os.DevNull}, nil), Write(os.DevNull, text("gone")))
	written := make(chan error)
	go func() { written <- Write("pipe", text("through")) }()
	wantFile(t, "pipe", "through")
	do(t, <-written)
	if !IsStream("pipe") || !IsStream(os.DevNull) {
		t.Error("a stream was replaced by a file")
	}
}

func TestCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	do(t, os.WriteFile("in", []byte("input"), 0o666), os.Symlink("in", "soft"), os.Link("in", "hard"),
		os.Mkdir("folder", 0o777), os.Symlink("folder", "door"), os.Symlink("loop", "loop"), os.WriteFile("locked", nil, 0o444))
	refused := map[string]string{
		"in": "is the input", "./folder/../in": "is the input", "soft": "is the input", "hard": "is the input",
		"folder": "is a folder", "missing/plan": "folder missing does not exist", "missing/": "does not exist",
		"in/plan": "not a directory", "loop": "links", strings.Repeat("n", 300): "too long", "": "empty name",
		"folder/a door/a": "same file", "- /dev/stdout": "same file",
	}
	if os.Geteuid() != 0 {
		refused["locked"] = "permission denied"
	}
	for outputs, want := range refused {
		if err := Check(strings.Split(outputs, " "), []string{"in"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", outputs, err, want)
		}
	}
	do(t, Check([]string{"plan", strings.Repeat("n", 255), "folder/plan", Standard}, []string{"in", "absent", Standard}))
	wantFile(t, "in", "input")
	wantEntries(t, 7)
}
