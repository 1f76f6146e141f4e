package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// resolutionFlag is a flag of the form WxH.
type resolutionFlag struct{ width, height *int }

func (f resolutionFlag) Type() string { return "WxH" }

func (f resolutionFlag) String() string {
	if *f.width == 0 {
		return ""
	}
	return fmt.Sprintf("%dx%d", *f.width, *f.height)
}

func (f resolutionFlag) Set(text string) error {
	w, h, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(text), "×", "x"), "x")
	width, errW := strconv.Atoi(w)
	height, errH := strconv.Atoi(h)
	if errW != nil || errH != nil || width < 1 || height < 1 {
		return errors.New("want a width and a height in pixels, such as 1280x720")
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

func (f pointFlag) Set(text string) (err error) {
	var p [3]float64
	words := strings.Fields(strings.ReplaceAll(text, ",", " "))
	for i := 0; len(words) == len(p) && i < len(p) && err == nil; i++ {
		p[i], err = strconv.ParseFloat(words[i], 64)
	}
	if len(words) != len(p) || err != nil {
		return errors.New("want three numbers, such as 0,1.5,-4")
	}
	*f.point = &p
	return nil
}

// refuseZeros reports a flag that was set to zero, which the library would take for "not set".
func refuseZeros(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		if flag := cmd.Flag(name); flag.Changed && (flag.Value.String() == "0" || flag.Value.String() == "0s") {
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
