package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Check refuses an output that cannot be written, that is one of the inputs
// by any name, or that is given twice. It leaves nothing behind.
func Check(outputs, inputs []string) error {
	taken := make(map[string]string, len(outputs))
	for _, path := range outputs {
		if path == "" {
			return errors.New("an output has an empty name")
		}
		if input, found := among(path, inputs); found {
			return fmt.Errorf("cannot write %s: it is the input %s", path, input)
		}
		target, err := probe(path)
		if err != nil {
			return failure(path, err)
		}
		if first, twice := taken[target]; twice && path != os.DevNull {
			return fmt.Errorf("the outputs %s and %s are the same file", first, path)
		}
		taken[target] = path
	}
	return nil
}

func among(path string, inputs []string) (input string, found bool) {
	info, err := os.Stat(path)
	if path == Standard || err != nil || !info.Mode().IsRegular() {
		return "", false
	}
	for _, input := range inputs {
		if input == Standard {
			if sameFile(path, os.Stdin) {
				return "on standard input", true
			}
		} else if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return input, true
		}
	}
	return "", false
}

// probe tries what Write will do, and returns the file's one true name.
func probe(path string) (string, error) {
	switch {
	case IsStdout(path):
		return Standard, nil
	case IsStream(path):
		// Opening a pipe would block, or end its reader's input.
		return path, mayWrite(path)
	}
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir():
		return "", errors.New("it is a folder")
	case err == nil:
		if err := mayWrite(path); err != nil {
			return "", err
		}
	case !errors.Is(err, fs.ErrNotExist):
		return "", err
	}
	target, err := resolve(path)
	if errors.Is(err, fs.ErrNotExist) {
		if _, missing := os.Stat(filepath.Dir(path)); missing != nil {
			return "", fmt.Errorf("the folder %s does not exist", filepath.Dir(path))
		}
	}
	if err != nil {
		return "", err
	}
	draft, err := newDraft(target)
	if err != nil {
		return "", err
	}
	discard(draft)
	return target, nil
}
