package farm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// Submit queues the job, and returns the IDs of its array and its merge. What
// sbatch has to say goes to messages.
func (j *Job) Submit(ctx context.Context, messages io.Writer) (array, merge string, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return "", "", errors.New("there is no sbatch on the PATH: submit needs Slurm, and --dry-run shows what it would do")
	}
	if err := os.MkdirAll(j.folder(), 0o777); err != nil {
		return "", "", err
	}
	if array, err = j.array().submit(ctx, messages); err != nil {
		return "", "", err
	}
	last := j.merge()
	last.flags = append(last.flags, after+array)
	if merge, err = last.submit(ctx, messages); err != nil {
		return "", "", fmt.Errorf("the shards are queued as job %s, but not their merge: %w", array, err)
	}
	return array, merge, nil
}

func (b batch) submit(ctx context.Context, messages io.Writer) (id string, err error) {
	sbatch := exec.CommandContext(ctx, "sbatch", b.flags...)
	sbatch.Stdin, sbatch.Stderr = strings.NewReader(b.script), messages
	output, err := sbatch.Output()
	if err != nil {
		return "", fmt.Errorf("sbatch: %w", err)
	}
	id, _, _ = strings.Cut(string(bytes.TrimSpace(output)), ";") // the name of a cluster may follow
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return "", fmt.Errorf("sbatch printed %q, and not the number of a job", output)
	}
	return id, nil
}
