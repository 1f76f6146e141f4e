package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/render"
)

// registerView adds the flags that move the camera, and set its lens and its frame.
func registerView(cmd *cobra.Command, o *render.Options) {
	flags, v := cmd.Flags(), &o.View
	flags.Var(pointFlag{&v.From}, "look-from", "move the camera to this point")
	flags.Var(pointFlag{&v.At}, "look-at", "turn the camera to this point")
	flags.Float64Var(&v.FOV, "fov", 0, "the field of view across the shorter side, in `DEGREES`")
	flags.Var(&textFlag{parse: func(text string) error { return parseFStop(text, v) }}, "f-stop",
		"give depth of field, as a lens at f/`N` does on a 36 mm frame, in a scene in metres")
	flags.Var(&textFlag{parse: func(text string) error { return parseFocus(text, v) }}, "focus",
		"focus at a `DISTANCE`, or on a point X,Y,Z (default what is in the middle of the picture)")
	flags.Var(&textFlag{parse: func(text string) error { return parseShift(text, v) }}, "shift",
		"move the frame right and up by `X,Y` shares of its longer side, without turning the camera")
	flags.Var(&textFlag{parse: func(text string) (err error) { o.Crop, err = parseCrop(text); return err }}, "crop",
		"render only the part within `LEFT,TOP,RIGHT,BOTTOM`, in shares of the picture from its top left corner")
}

func parseFStop(text string, v *render.View) (err error) {
	number := strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(text), "f"), "/")
	if v.FStop, err = quantity.Number(number); err != nil || v.FStop <= 0 {
		return errors.New("want a number above zero, such as 2.8 or f/2.8")
	}
	return nil
}

func parseFocus(text string, v *render.View) error {
	switch x := quantity.Numbers(text); {
	case len(x) == 1 && x[0] > 0:
		v.FocusDistance, v.FocusOn = x[0], nil
	case len(x) == 3:
		v.FocusDistance, v.FocusOn = 0, (*[3]float64)(x)
	default:
		return errors.New("want a distance above zero, such as 2.5, or a point, such as 0,1.5,-4")
	}
	return nil
}

func parseShift(text string, v *render.View) error {
	x := parseShares(text)
	if len(x) != 2 {
		return errors.New("want two shares of the picture's longer side, such as 0,0.2")
	}
	v.Shift = [2]float64(x)
	return nil
}

func parseCrop(text string) (*render.Crop, error) {
	x := parseShares(text)
	if len(x) != 4 {
		return nil, errors.New("want the left, top, right and bottom edges in shares of the picture, such as 0.25,0,0.75,0.5")
	}
	return &render.Crop{Left: x[0], Top: x[1], Right: x[2], Bottom: x[3]}, nil
}

// parseShares reads a list of numbers, any of which may be a percentage.
func parseShares(text string) []float64 {
	if x := quantity.Numbers(text); x != nil {
		return x
	}
	var shares []float64
	for word := range strings.SplitSeq(text, ",") {
		x, err := quantity.Fraction(word)
		if err != nil {
			return nil
		}
		shares = append(shares, x)
	}
	return shares
}

func parseKelvin(text string) (float64, error) {
	kelvin, err := quantity.Number(strings.TrimSuffix(strings.ToLower(text), "k"))
	if err != nil || kelvin <= 0 {
		return 0, errors.New("want a temperature in kelvins, such as 3200")
	}
	return kelvin, nil
}
