package estimator

import (
	"os"
	"strconv"
)

func knob(name string, value float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return x
	}
	return value
}
