package pbrt

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// rawLuminance is the luminance that pbrt-v4's film gives a spectrum of one, which is ∫ȳ dλ. Its lights are
// divided by that, and so is the "Le" of most media, but a temperature's black body and a grid of colours are not.
const rawLuminance = 106.856895

// uniformGlow reads "Le", at the brightness that a light would have. It returns nil if that is none.
func (e *element) uniformGlow(scale float32) *model.Glow {
	p := e.find("Le", typeColor)
	if p == nil {
		return nil
	}
	t := e.table(p, spectrum.Illuminant)
	if y := t.Luminance(); p.typ&(typeRGB|typeXYZ) == 0 && y > 0 {
		scale /= y
	}
	return e.glowOf(t.Scaled(scale))
}

func (e *element) glowOf(radiance *spectrum.Table) *model.Glow {
	if e.requireFinite(radiance.Max(), "brightness"); !(radiance.Max() > 0) {
		return nil
	}
	e.markChangedLook()
	return &model.Glow{Radiance: radiance}
}

// blackbodyGlow reads how the values of a grid become temperatures. The grid may be nil.
func (e *element) blackbodyGlow(values *model.Grid, scale float32) *model.Glow {
	offset := e.float("temperatureoffset", e.float("temperaturecutoff", 0, anyNumber), anyNumber)
	perUnit := e.float("temperaturescale", 1, anyNumber)
	if values == nil {
		return nil
	}
	g := e.glowOf(spectrum.Constant(rawLuminance * scale))
	if g != nil {
		g.Temperature, g.TemperatureOffset, g.TemperatureScale = values, offset, perUnit
	}
	return g
}

// gridGlow reads the emission of a "uniformgrid".
func (e *element) gridGlow(density *model.Grid) *model.Glow {
	values := func(name string) *model.Grid {
		p, g := e.find(name, typeFloat), *density
		if p == nil || !e.fillsGrid(p, density, 1) {
			return nil
		}
		g.Density = p.floats
		return &g
	}
	scale, temperature := values("Lescale"), values("temperature")
	g := e.blackbodyGlow(temperature, 1)
	if temperature == nil {
		g = e.uniformGlow(1)
	} else if e.has("Le") {
		e.fail(e.pos, `a medium takes "Le" or "temperature", but not both`)
	}
	if g == nil {
		return nil
	}
	if g.Scale = scale; scale == nil { // pbrt-v4 then has a grid of one cell, which falls to a half at each face
		g.Scale = &model.Grid{ToWorld: density.ToWorld, NX: 1, NY: 1, NZ: 1, Density: []float32{1}}
	}
	e.requireFinite(slices.Max(g.Scale.Density)*g.Radiance.Max(), "brightness")
	return g
}

// colourGlow reads the emission of an "rgbgrid".
func (e *element) colourGlow(grid *model.Grid) *model.Glow {
	colours, scale := e.gridColours("Le", grid), e.float("Lescale", 1, notNegative)
	if !slices.ContainsFunc(colours, func(c spectrum.RGB) bool { return c.Max() > 0 }) {
		return nil
	}
	if grid.Absorption == nil {
		e.fail(e.pos, `an "rgbgrid" with "Le" needs "rgb sigma_a"`)
	}
	g := e.glowOf(e.rgbTable(spectrum.SRGB, white, spectrum.Illuminant).Scaled(geom.Clamp(rawLuminance*scale, 0, anyNumber.hi)))
	if g != nil {
		g.Colours = colours
	}
	return g
}
