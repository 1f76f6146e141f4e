package farm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Script returns a shell script that does what Submit does.
func (j *Job) Script() string {
	start := "#!/bin/sh\nset -e\nmkdir -p " + Quote(j.folder()) + "\n\n"
	if j.Animated {
		return start + j.array().command("")
	}
	return start +
		"submit_shards() {\n" + j.array().command("") + "}\n\n" +
		"submit_merge() {\n" + j.merge().command(` "`+after+`$1"`) + "}\n\n" +
		"answer=$(submit_shards)\nprintf '%s\\n' \"$answer\"\n" +
		`array=$(printf '%s\n' "$answer" | sed -En ` + Quote("s/"+jobNumber+`/\2/p`) + " | tail -n 1)\n" +
		"submit_merge \"${array:?" + noNumber + "}\"\n"
}

// command returns a call of sbatch, with the script as a here-document.
func (b batch) command(more string) string {
	end := "END"
	for strings.Contains(b.script, "\n"+end) {
		end += "_"
	}
	return fmt.Sprintf("sbatch %s%s <<'%s'\n%s%[3]s\n", Quote(b.flags...), more, end, b.script)
}

var plain = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Quote returns a line that a POSIX shell reads as these words, whatever is in them.
func Quote(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plain.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
