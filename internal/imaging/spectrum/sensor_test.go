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
	names := SensorNames()
	if _, ok := MeasuredSensor("box_brownie", 6500); ok || len(names) != 17 {
		t.Fatalf("the sensors are %v", names)
	}
	for i, name := range names {
		kelvin := []float32{3000, 5000, 6500}[i%3]
		sensor, _ := MeasuredSensor(name, kelvin)
		for _, want := range []RGB{{0.5, 0.5, 0.5}, {0.55, 0.3, 0.22}, {0.1, 0.2, 0.35}} {
			if got := photograph(sensor, SRGB.Table(want, Albedo), daylight(kelvin)); !(got.Add(want.Scale(-1)).Size() < 0.015) {
				t.Errorf("%s at %v K shows %v as %v", name, kelvin, want, got)
			}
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
