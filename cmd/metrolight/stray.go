package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
)

// explainStrayWords makes a command, whose arguments are scenes or files, check for stray words before it counts them.
func explainStrayWords(cmd *cobra.Command) {
	check := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if err := checkStrayWords(cmd, args, os.Args[1:]); err != nil || check == nil {
			return err
		}
		return check(cmd, args)
	}
}

// checkStrayWords reports one of several arguments that names nothing, and that stands in the
// command line after a flag that needs no value. It was meant for a value that the flag cannot take.
func checkStrayWords(cmd *cobra.Command, args, line []string) error {
	for i := 1; i < len(line) && line[i-1] != "--" && len(args) > 1; i++ {
		name, isFlag := strings.CutPrefix(line[i-1], "--")
		flag, word := cmd.Flag(name), line[i]
		if !isFlag || flag == nil || flag.NoOptDefVal == "" || !slices.Contains(args, word) || isFile(word) || isBuiltIn(word) {
			continue
		}
		var err error
		switch {
		case flag.Value.Type() == "bool":
			return fmt.Errorf("--%s takes no value after a space, and there is no file %q; --%[1]s=false turns it off", name, word)
		case name == "preview":
			_, _, err = preview.ParseAddress(word)
		default:
			err = flag.Value.Set(word)
		}
		if err != nil {
			return fmt.Errorf("--%s cannot be %q: %w", name, word, err)
		}
	}
	return nil
}

func isBuiltIn(name string) bool {
	return slices.ContainsFunc(catalogue.BuiltIn(), func(e catalogue.Entry) bool { return e.Name == name })
}
