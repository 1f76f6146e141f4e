package blender

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// These start the lines that export_script.py prints.
const (
	startedPrefix = "metrolight: started: "
	tooOldPrefix  = "metrolight: too old: "
	refusedPrefix = "metrolight: refused: "
)

// errNotStarted is the fault of a program that never ran the script.
var errNotStarted = errors.New("does not run as Blender does")

// job is the export of one file.
type job struct {
	programs  []string // Blenders, to be tried until one is new enough
	path      string   // absolute
	savedBy   version
	arguments []string
}

func newJob(program, path string, s Settings) (j *job, err error) {
	j = &job{arguments: s.arguments()}
	if j.savedBy, err = savedBy(path); err != nil {
		return nil, err
	}
	if j.programs, err = find(program); err != nil {
		return nil, err
	}
	j.path, err = filepath.Abs(path)
	return j, err
}

// run exports into a folder.
func (j *job) run(ctx context.Context, folder string) (*Export, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	scratch := filepath.Join(folder, "scratch")
	defer os.RemoveAll(scratch)
	if err := unpackExporter(scratch); err != nil {
		return nil, err
	}
	var errOld error
	for _, program := range j.programs {
		out, errRun := j.call(ctx, program, folder, scratch)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if old, ok := out.after(tooOldPrefix); ok {
			errOld = cmp.Or(errOld, fmt.Errorf("%s is Blender %s, and %v or later is needed: install it, or give its path to --blender", program, old, oldest))
			continue
		}
		if e, err := readExport(folder); err == nil { // the manifest is written last, so a crash after that does no harm
			return e, nil
		}
		return nil, j.explain(program, out, errRun)
	}
	return nil, errOld
}

// call runs Blender with none of the user's add-ons, and with its temporary files in scratch.
func (j *job) call(ctx context.Context, program, folder, scratch string) (*transcript, error) {
	cmd := exec.CommandContext(ctx, program, slices.Concat([]string{
		"--background", "--factory-startup", "--disable-autoexec", "--python", filepath.Join(scratch, script), "--", j.path, folder, "--tied",
	}, j.arguments)...)
	out := new(transcript)
	cmd.Env = append(os.Environ(), "TMPDIR="+scratch, "TEMP="+scratch, "TMP="+scratch)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = out, out, time.Second

	// The script ends Blender when this pipe closes, as it does however this process ends.
	if _, err := cmd.StdinPipe(); err != nil {
		return out, err
	}
	return out, cmd.Run()
}

// explain says in a line why Blender left no export.
func (j *job) explain(program string, out *transcript, errRun error) error {
	refusal, refused := out.after(refusedPrefix)
	running := out.version()
	var exit *exec.ExitError
	switch {
	case errRun != nil && !errors.As(errRun, &exit):
		return fmt.Errorf("cannot run Blender: %w", errRun)
	case running != 0 && running < j.savedBy && (strings.Contains(refusal, "cannot open it") || errRun != nil):
		return fmt.Errorf("it was saved by Blender %v, and Blender %v cannot open it: give a newer one to --blender", j.savedBy, running)
	case refused:
		return errors.New(refusal)
	case out.traceback() != "":
		return fmt.Errorf("the exporter failed, which is a bug: %s", out.traceback())
	case running == 0:
		return fmt.Errorf("%s %w (%s)", program, errNotStarted, cmp.Or(out.lastLine(), fmt.Sprint(cmp.Or(errRun, errors.New("it printed nothing")))))
	case errRun != nil:
		return fmt.Errorf("the file may be damaged, or too large for this machine: Blender %v died on it (%w)", running, errRun)
	}
	return fmt.Errorf("nothing was exported by Blender %v (%s)", running, out.lastLine())
}
