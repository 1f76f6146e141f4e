package atomicfile

import (
	"errors"
	"io"
	"os"
)

// CheckpointSignature starts every checkpoint. A checkpoint may hold weeks of work, so
// Write and Check refuse to replace one, whoever asks.
const CheckpointSignature = "METROCKP"

// WriteCheckpoint is like Write, and may replace a checkpoint.
func WriteCheckpoint(path string, fill func(io.Writer) error) error { return write(path, fill) }

// CheckCheckpoint is to WriteCheckpoint as Check is to Write.
func CheckCheckpoint(path string) error { return check(path) }

func refuseCheckpoint(path string) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // opening a pipe may never return
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	start := make([]byte, len(CheckpointSignature))
	if _, err := io.ReadFull(file, start); err == nil && string(start) == CheckpointSignature {
		return describe(path, errors.New("it is a checkpoint, and would be lost"))
	}
	return nil
}
