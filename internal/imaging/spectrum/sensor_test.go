package spectrum

import "testing"

// photograph returns the colour that a sensor gives a reflectance in a light of unit luminance.
func photograph(s *Sensor, reflectance, light *Table) (sum RGB) {
	for set := range uint8(sets) {
		w := Wavelengths{Set: set}
		var radiance Sampled
		radiance.MulScale(reflectance.At(w), light.At(w), 1/light.Luminance()/sets)
		sum = sum.Add(s.RGB(w, &radiance))
	}
	return sum
}

func TestMeasuredSensorsShowOrdinaryColoursNearlyTrue(t *testing.T) {
	names, chart := SensorNames(), parseCurves(records(chartCSV))
	if _, ok := MeasuredSensor("box_brownie", 6500); ok || len(names) != 17 {
		t.Fatalf("the sensors are %v", names)
	}
	for i, name := range names {
		kelvin := []float32{3000, 5000, 6500}[i%3]
		sensor, _ := MeasuredSensor(name, kelvin)
		light := daylight(kelvin)
		miss := func(reflectance *Table) float32 {
			return photograph(sensor, reflectance, light).Add(photograph(Observer, reflectance, SRGB.illuminant).Scale(-1)).Size()
		}
		var mean float32
		for _, patch := range chart {
			mean += miss(patch.table()) / float32(len(chart))
		}
		if grey := miss(Constant(0.5)); !(mean < 0.015 && grey < 0.015) {
			t.Errorf("%s at %v K misses the chart by %v, and grey by %v", name, kelvin, mean, grey)
		}
	}
}

func TestMeasuredSensorIsNotTheObserver(t *testing.T) {
	sensor, _ := MeasuredSensor("canon_eos_5d", 6500)
	sodium, _ := Piecewise([]float32{585, 589, 593}, []float32{0, 1, 0})
	camera, eye := photograph(sensor, Constant(1), sodium), photograph(Observer, Constant(1), sodium)
	if camera.Add(eye.Scale(-1)).Size() < 0.05 {
		t.Errorf("a sodium lamp is %v to the camera and %v to the eye", camera, eye)
	}
}
