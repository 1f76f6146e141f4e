package farm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
)

// Submit queues the job, and returns the IDs of its array and of any merge. What
// sbatch has to say goes to messages.
func (j *Job) Submit(ctx context.Context, messages io.Writer) (array, merge string, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return "", "", errors.New("there is no sbatch on the PATH: submit needs Slurm, and --dry-run shows what it would do")
	}
	if err := os.MkdirAll(j.folder(), 0o777); err != nil {
		return "", "", err
	}
	var refusal strings.Builder
	if array, err = j.array().submit(ctx, io.MultiWriter(&refusal, messages)); err != nil {
		if strings.Contains(refusal.String(), "Invalid job array specification") {
			err = fmt.Errorf("%w: %s", err, j.ArraySizeAdvice())
		}
		return "", "", err
	}
	if j.Animated {
		return array, "", nil
	}
	last := j.merge()
	last.flags = append(last.flags, after+array)
	if merge, err = last.submit(context.WithoutCancel(ctx), messages); err != nil {
		return "", "", fmt.Errorf("the shards are queued as job %s, but not their merge: %w", array, err)
	}
	return array, merge, nil
}

// DefaultMaxArraySize is what Slurm's indices of tasks must be less than, unless a site says otherwise.
const DefaultMaxArraySize = 1001

// ArraySizeAdvice explains why Slurm may refuse the array.
func (j *Job) ArraySizeAdvice() string {
	return fmt.Sprintf(`%d shards need Slurm's MaxArraySize to be at least %d, and it is %d by default ("scontrol show config" has this cluster's); `+
		"use fewer --shards, with more --cpus-per-task", j.Shards, j.Shards+1, DefaultMaxArraySize)
}

// jobNumber matches the line that sbatch answers with, in which the name of a cluster may follow the number. A
// site's wrapper may print other lines around it, or drop --parsable. It means the same to Go and to sed -E.
const jobNumber = `^[[:space:]]*(Submitted batch job )?([0-9]+)(;.*| on cluster .*)?[[:space:]]*$`

var jobNumberLine = regexp.MustCompile(jobNumber)

func (b batch) submit(ctx context.Context, messages io.Writer) (id string, err error) {
	sbatch := exec.CommandContext(ctx, "sbatch", b.flags...)
	sbatch.Stdin, sbatch.Stderr = strings.NewReader(b.script), messages
	output, err := sbatch.Output()
	for line := range strings.Lines(string(output)) {
		if match := jobNumberLine.FindStringSubmatch(line); match != nil {
			id = match[2]
		} else {
			fmt.Fprintln(messages, strings.TrimRight(line, "\r\n"))
		}
	}
	switch _, refused := errors.AsType[*exec.ExitError](err); {
	case err != nil && ctx.Err() != nil:
		return "", ctx.Err()
	case refused:
		return "", errors.New("sbatch refused the job")
	case err != nil:
		return "", fmt.Errorf("cannot run sbatch: %w", err)
	case id == "":
		return "", errors.New(noNumber)
	}
	return id, nil
}

const noNumber = "sbatch did not print the number of a job; see with squeue whether it queued one"
