// Package outfile writes output files so that a file is only ever replaced by
// a complete one, and tells beforehand whether a path can be written.
package outfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Standard is the path of standard input or output.
const Standard = "-"

// maxLinks ends a loop of symbolic links, at the depth that Linux does.
const maxLinks = 40

// drafts holds the names of the temporary files that are being written.
var drafts sync.Map

// Write replaces the file at path with what content writes, or leaves it as
// it was. It keeps the file's mode and any symbolic link to it. Devices and
// pipes cannot be replaced, so they are written in place.
func Write(path string, content func(io.Writer) error) error {
	switch {
	case IsStdout(path):
		return buffered(os.Stdout, path, content)
	case IsStream(path):
		stream, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return failure(path, err)
		}
		defer stream.Close()
		return buffered(stream, path, content)
	}
	return replace(path, content)
}

// Abandon removes the temporary files of unfinished writes, for a program
// that is about to exit without waiting for them.
func Abandon() {
	for name := range drafts.Range {
		_ = os.Remove(name.(string))
	}
}

// IsStdout reports whether path leads to the program's standard output.
func IsStdout(path string) bool {
	if path == Standard || path == "/dev/stdout" {
		return true
	}
	return path != os.DevNull && sameFile(path, os.Stdout)
}

// IsStream reports whether path is a device, a pipe or an open descriptor.
func IsStream(path string) bool {
	if IsStdout(path) || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func sameFile(path string, open *os.File) bool {
	a, errA := os.Stat(path)
	b, errB := open.Stat()
	return errA == nil && errB == nil && os.SameFile(a, b)
}

func replace(path string, content func(io.Writer) error) error {
	target, err := resolve(path)
	if err != nil {
		return failure(path, err)
	}
	draft, err := newDraft(target)
	if err != nil {
		return failure(path, err)
	}
	defer discard(draft)
	if old, err := os.Stat(target); err == nil {
		// Before any content goes in, so that a private file is never open to
		// others. File systems without modes refuse this, which does no harm.
		keepOwner(draft, old)
		_ = draft.Chmod(old.Mode().Perm())
	}
	if err := buffered(draft, path, content); err != nil {
		return err
	}
	if err := draft.Sync(); err != nil {
		return failure(path, err)
	}
	if err := draft.Close(); err != nil {
		return failure(path, err)
	}
	return failure(path, os.Rename(draft.Name(), target))
}

// newDraft makes a file beside target. Unlike os.CreateTemp, it leaves the mode to the umask.
func newDraft(target string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(target), ".flowbatch-"+rand.Text()+".tmp")
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		drafts.Store(name, nil)
	}
	return draft, err
}

func discard(draft *os.File) {
	_ = draft.Close()
	_ = os.Remove(draft.Name())
	drafts.Delete(draft.Name())
}

// buffered tells a failure of the file from one of content's own, which it returns as it is.
func buffered(file *os.File, path string, content func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, 64<<10)
	err := content(w)
	if _, broken := w.Write(nil); broken != nil {
		return failure(path, broken)
	}
	if err != nil {
		return err
	}
	return failure(path, w.Flush())
}

// resolve returns the absolute path that a chain of links ends at, which need not exist.
func resolve(path string) (string, error) {
	for range maxLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		next, err := os.Readlink(path)
		if err != nil {
			return filepath.Abs(path)
		}
		if !filepath.IsAbs(next) {
			next = folder + string(filepath.Separator) + next
		}
		path = next
	}
	return "", errors.New("too many symbolic links")
}

// failure words an error by the user's path, not by the temporary file's.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	if path == Standard {
		path = "to standard output"
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
