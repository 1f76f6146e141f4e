package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/internal/system/spelling"
)

// lenientFlag takes what people type, and hands a plain flag what Go would have printed.
type lenientFlag[T any] struct {
	pflag.Value
	parse func(string) (T, error)
}

func (f lenientFlag[T]) Set(text string) error {
	value, err := f.parse(text)
	if err != nil {
		return err
	}
	return f.Value.Set(fmt.Sprint(value))
}

// makeLenient lets all of a command's times and numbers be written as package quantity reads them.
func makeLenient(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		switch kind := flag.Value.Type(); {
		case flag.Name == "noise":
			flag.Value = lenientFlag[float64]{flag.Value, quantity.Fraction}
		case kind == "float64":
			flag.Value = lenientFlag[float64]{flag.Value, quantity.Number}
		case kind == "int":
			flag.Value = lenientFlag[int64]{flag.Value, quantity.Count}
		case kind == "duration":
			flag.Value = lenientFlag[time.Duration]{flag.Value, quantity.Duration}
		default:
			return
		}
		if flag.DefValue == "0s" { // the help leaves out a zero, but knows this one only by the type that is now hidden
			flag.DefValue = "0"
		}
	})
}

// explainFlagError says what is wrong with a flag in a user's terms.
func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		name, dashes := unknown.GetSpecifiedName(), "--"
		if letters := unknown.GetSpecifiedShortnames(); letters != "" {
			name, _, _ = strings.Cut(letters, "=")
			dashes = "-"
		}
		if meant := nearestFlag(cmd, name); meant != "" {
			return fmt.Errorf("unknown flag %s%s; did you mean --%s?", dashes, name, meant)
		}
		return fmt.Errorf("unknown flag %s%s; %q lists the flags", dashes, name, cmd.CommandPath()+" --help")
	}
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	flag, cause := invalid.GetFlag(), invalid.Unwrap()
	switch _, raw := errors.AsType[*strconv.NumError](cause); {
	case raw && flag.Value.Type() == "bool":
		cause = errors.New("want true or false, or no value at all")
	case raw:
		cause = errors.New("want a whole number that is not negative")
	}
	return fmt.Errorf("--%s cannot be %q: %w", flag.Name, invalid.GetValue(), cause)
}

// synonyms has our names for what other renderers' flags are called.
var synonyms = map[string]string{
	"samples": "spp", "pixelsamples": "spp", "outfile": "output", "width": "resolution", "height": "resolution", "size": "resolution",
	"hdri": "sky", "env": "sky", "envmap": "sky", "background": "sky", "floor": "ground", "resume": "checkpoint", "depth": "max-depth",
	"bounces": "max-depth", "j": "threads", "jobs": "threads",
}

// nearestFlag returns the flag that a name may have meant, or "".
func nearestFlag(cmd *cobra.Command, name string) string {
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if slices.Contains(names, synonyms[name]) {
		return synonyms[name]
	}
	if i := slices.IndexFunc(names, func(known string) bool { return strings.HasPrefix(known, name) }); i >= 0 {
		return names[i]
	}
	return spelling.Correct(name, names)
}
