package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// registerFinish adds the flags that say what is made of a render besides its raw picture.
func (o *outputs) registerFinish(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&o.finish.Denoise, "denoise", false, "remove the noise from the picture")
	flags.Var(layersFlag{&o.finish.Layers}, "layers", "add a `LIST` of channels to an EXR: albedo,normal,depth,alpha,variance,raw,chains, or all of those; lights,objects,materials; or none")
	flags.Var(&lightFlag{outputs: o}, "light", "multiply the light group NAME by a number or a colour; may be repeated")
	flags.BoolVar(&o.finish.Transparent, "transparent", false, "give a PNG or EXR an alpha channel in place of the visible sky")
	flags.Var(&textFlag{parse: func(text string) (err error) { o.finish.WhiteBalance, err = parseKelvin(text); return err }}, "white-balance",
		"make light of this temperature in `KELVIN` look white: 2700 for a bulb, 5500 for the sun")
	suggest(cmd, "layers", render.KnownLayers()...)
}

// checkLayers reports layers that no file has room for, and that have no other use.
// Those that a scene's film asks for are then not made.
func (o *outputs) checkLayers() error {
	if len(o.files) == 0 || slices.ContainsFunc(o.files, func(f *picture.File) bool { return f.HoldsLayers }) {
		return nil
	}
	if slices.ContainsFunc(o.finish.Layers, func(l render.Layer) bool { return !o.hasOtherUse(l) }) {
		return errors.New("only an EXR holds layers: add -o FILE.exr")
	}
	o.finish.Layers = append([]render.Layer{}, o.finish.Layers...)
	return nil
}

// hasOtherUse reports whether a layer is light groups or a mask for a checkpoint to keep, or light groups for the preview's sliders.
func (o *outputs) hasOtherUse(l render.Layer) bool {
	return o.checkpointed && !slices.Contains(render.AllLayers(), l) || o.previewed && l == render.Lights
}

// channelsIn returns how many values a file has for each pixel.
func channelsIn(file *picture.File, layers []render.Layer) int64 {
	channels := 3
	for _, layer := range layers {
		if file.HoldsLayers {
			channels += len(layer.Channels())
		}
	}
	return int64(channels)
}

// layersFlag is names with commas between them. It may be repeated.
type layersFlag struct{ layers *[]render.Layer }

func (f layersFlag) Type() string { return "LIST" }

func (f layersFlag) String() string {
	if *f.layers != nil && len(*f.layers) == 0 {
		return "none"
	}
	var names []string
	for _, layer := range *f.layers {
		names = append(names, string(layer))
	}
	return strings.Join(names, ",")
}

func (f layersFlag) Set(text string) error {
	layers := append([]render.Layer{}, *f.layers...)
	for name := range strings.SplitSeq(text, ",") {
		switch name = strings.ToLower(strings.TrimSpace(name)); name {
		case "none":
		case "all":
			layers = append(layers, render.AllLayers()...)
		default:
			layers = append(layers, render.Layer(name))
		}
	}
	*f.layers = layers
	return (&render.Options{Layers: layers}).Check()
}
