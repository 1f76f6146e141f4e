package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

const diffHelp = `Measure how far picture A is from the reference B.

The pictures must be of one size, in any format that scenes may use. They are
compared in linear sRGB, without alpha, and means run over all pixels and channels:

  MSE               mean((A - B)^2)
  relative MSE      mean(((A - B) / s)^2), where s = g + 0.1 mean(min(g, g90))
  brightness ratio  mean(A) / mean(B)

g is the brightness of B's pixel, max((R + G + B) / 3, 0), and g90 is its 90th
percentile (or its maximum, if that percentile is black). No outliers are left out.

The heat map shows each pixel's relative error on a fixed logarithmic scale, from
0.1% (black) to 100% (white).`

func newDiffCommand() *cobra.Command {
	var heatMap string
	cmd := &cobra.Command{
		Use:     "diff A B",
		Short:   "Measure how far a picture is from a reference",
		Long:    diffHelp,
		Example: "  metrolight diff out/door.exr reference.exr -o out/heat.png",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("diff needs two files, a picture and its reference, and was given %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if heatMap != "" && !strings.EqualFold(filepath.Ext(heatMap), ".png") {
				return fmt.Errorf("cannot write %s: the heat map is a PNG, so its name must end in .png", heatMap)
			}
			if err := checkOverwrites(usesOf("a picture to compare", args...), usesOf("the heat map", heatMap)); err != nil {
				return err
			}
			difference, err := compare.Files(args[0], args[1])
			if err != nil {
				return err
			}
			if _, err := fmt.Fprint(cmd.OutOrStdout(), difference); err != nil || heatMap == "" {
				return err
			}
			return atomicfile.Write(heatMap, difference.WriteHeatMap)
		},
	}
	cmd.Flags().StringVarP(&heatMap, "output", "o", "", "write a heat map of the error to this PNG `file`")
	return cmd
}
