//go:build !unix

package outfile

import (
	"io/fs"
	"os"
)

// mayWrite opens the file, which also finds one that a spreadsheet program has locked.
func mayWrite(path string) error {
	if IsStream(path) {
		return nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

func keepOwner(*os.File, fs.FileInfo) {}
