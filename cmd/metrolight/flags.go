package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/render"
)

// resolutionFlag is a flag of the form WxH, or a width alone, which leaves the height zero.
type resolutionFlag struct{ width, height *int }

func (f resolutionFlag) Type() string { return "WxH" }

func (f resolutionFlag) String() string {
	if *f.width == 0 {
		return ""
	}
	return strings.TrimSuffix(fmt.Sprintf("%dx%d", *f.width, *f.height), "x0")
}

// namedResolutions are those of video.
var namedResolutions = map[string]string{
	"720p": "1280x720", "1080p": "1920x1080", "1440p": "2560x1440", "2160p": "3840x2160", "4k": "3840x2160", "8k": "7680x4320",
}

func (f resolutionFlag) Set(text string) error {
	text = strings.NewReplacer("×", "x", "*", "x", " ", "").Replace(strings.ToLower(text))
	w, h, both := strings.Cut(cmp.Or(namedResolutions[text], text), "x")
	width, errW := strconv.Atoi(w)
	height, errH := strconv.Atoi(h)
	if errW != nil || width < 1 || both && (errH != nil || height < 1) {
		return errors.New("want a size in pixels, such as 1280x720, or a width alone")
	}
	*f.width, *f.height = width, height
	return nil
}

// pointFlag is a flag of the form X,Y,Z.
type pointFlag struct{ point **[3]float64 }

func (f pointFlag) Type() string { return "X,Y,Z" }

func (f pointFlag) String() string {
	if p := *f.point; p != nil {
		return fmt.Sprintf("%v,%v,%v", p[0], p[1], p[2])
	}
	return ""
}

func (f pointFlag) Set(text string) error {
	numbers := quantity.Numbers(text)
	if len(numbers) != 3 {
		return errors.New("want three numbers, such as 0,1.5,-4")
	}
	*f.point = (*[3]float64)(numbers)
	return nil
}

// shardFlag is a flag of the form I/N.
type shardFlag struct{ shard *render.Shard }

func (f shardFlag) Type() string { return "I/N" }

func (f shardFlag) String() string {
	if f.shard.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", f.shard.Index, f.shard.Count)
}

func (f shardFlag) Set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, errI := strconv.Atoi(i)
	count, errN := strconv.Atoi(n)
	if errI != nil || errN != nil || index < 1 || index > count {
		return errors.New("want I/N with I from 1 to N, such as 3/8")
	}
	*f.shard = render.Shard{Index: index, Count: count}
	return nil
}

// previewFlag is --preview, whose address may be left out.
type previewFlag string

func (f *previewFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "preview", "", "show the render in a browser, at `ADDRESS` or a free port of this machine")
	cmd.Flag("preview").NoOptDefVal = preview.DefaultAddress
}

// takeAddress returns a command's arguments without the address. After a space, the
// value of a flag that needs none is parsed as an argument.
func (f *previewFlag) takeAddress(args []string) []string {
	if *f != preview.DefaultAddress || len(args) != 2 {
		return args
	}
	for _, i := range []int{1, 0} {
		if _, _, err := preview.ParseAddress(args[i]); err == nil {
			*f = previewFlag(args[i])
			return []string{args[1-i]}
		}
	}
	return args
}

// refuseZeros reports a flag that was set to zero, which the library would take for "not set".
func refuseZeros(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		if flag := cmd.Flag(name); flag != nil && flag.Changed && (flag.Value.String() == "0" || flag.Value.String() == "0s") {
			return fmt.Errorf("--%s must be more than zero", name)
		}
	}
	return nil
}

// suggest gives the shell the values of a flag.
func suggest[T ~string](cmd *cobra.Command, flag string, values ...T) {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = string(value)
	}
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
}
