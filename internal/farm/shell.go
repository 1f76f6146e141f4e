package farm

import (
	"fmt"
	"regexp"
	"strings"
)

// Script returns a shell script that does what Submit does.
func (j *Job) Script() string {
	return "#!/bin/sh\nset -e\nmkdir -p " + quote(j.folder()) + "\n\n" +
		"submit_shards() {\n" + j.array().command("") + "}\n\n" +
		"submit_merge() {\n" + j.merge().command(` "`+after+`$1"`) + "}\n\n" +
		"array=$(submit_shards)\nsubmit_merge \"${array%%;*}\"\n"
}

// command returns a call of sbatch, with the script as a here-document.
func (b batch) command(more string) string {
	end := "END"
	for strings.Contains(b.script, "\n"+end) {
		end += "_"
	}
	return fmt.Sprintf("sbatch %s%s <<'%s'\n%s%[3]s\n", quoteAll(b.flags), more, end, b.script)
}

var plain = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote returns a word that a POSIX shell reads as text, whatever is in it.
func quote(text string) string {
	if plain.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func quoteAll(texts []string) string {
	words := make([]string, len(texts))
	for i, text := range texts {
		words[i] = quote(text)
	}
	return strings.Join(words, " ")
}
