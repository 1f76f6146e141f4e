package figures

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// A record says how a figure was made and what was measured. It lies beside the
// picture as NAME.json, so that the index of a later run can say so too.
type record struct {
	Title    string `json:"title"`
	Command  string `json:"command"` // makes the figure again
	Changes  string `json:"changes,omitempty"`
	Finding  string `json:"measured,omitempty"`
	Format   string `json:"format"`
	Animated bool   `json:"animated,omitempty"`
}

func (o Options) writeRecord(j job, s *figureResult) error {
	r := record{j.changedTitle(), j.command(o), j.changes.describe(), s.finding, o.Format, s.animation != nil}
	return atomicfile.Write(o.path(j.name, "json"), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	})
}

func (o Options) removeRecord(name string) error {
	if err := os.Remove(o.path(name, "json")); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// readRecord returns a figure's record, if the folder has both that and its picture.
func (o Options) readRecord(name string) (r record, ok bool) {
	data, err := os.ReadFile(o.path(name, "json"))
	if err != nil || json.Unmarshal(data, &r) != nil || !slices.Contains(chart.Formats, r.Format) {
		return r, false
	}
	_, err = os.Stat(o.path(name, r.Format))
	return r, err == nil
}

// command returns the one that makes the job's numbers.
func (j job) command(o Options) string {
	text := fmt.Sprintf("metrolight figures %s --seed %d", j.name, o.Seed)
	add := func(flag string, n, standard int) {
		if n != standard {
			text += fmt.Sprintf(" --%s %d", flag, n)
		}
	}
	add("steps", j.steps, j.defaults.steps)
	add("buckets", j.buckets, j.defaults.buckets)
	add("runs", j.runs, j.defaults.runs)
	return strings.TrimSpace(text + " " + j.changes.describe())
}
