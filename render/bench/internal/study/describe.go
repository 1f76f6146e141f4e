package study

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/metrolight/metrolight/mlt"
)

// describeMutation says what a caller's mutation is, for a caption: "30% Large + 70% Cauchy (Scale 0.01)".
// A type with a String method speaks for itself. A long description is cut short.
func describeMutation(m mlt.Mutation) string {
	const most, deepest = 300, 6
	text := []rune(describeValue(reflect.ValueOf(m), deepest))
	if len(text) > most {
		text = append(text[:most], '…')
	}
	return string(text)
}

// describeValue describes a mutation or a parameter, to some depth, so that it ends even if one holds itself.
// What a reader could make nothing of, such as a table or a function, is left out.
func describeValue(v reflect.Value, depth int) string {
	if !v.IsValid() || depth == 0 {
		return ""
	}
	if v.Kind() == reflect.Interface {
		return describeValue(v.Elem(), depth)
	}
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return ""
	}
	if v.CanInterface() {
		if s, ok := reflect.TypeAssert[fmt.Stringer](v); ok {
			return s.String()
		}
	}
	var name, parameters string
	if v.Kind() != reflect.Pointer && reflect.PointerTo(v.Type()).Implements(reflect.TypeFor[mlt.Mutation]()) {
		name, _, _ = strings.Cut(v.Type().Name(), "[")
	}
	switch {
	case v.Kind() == reflect.Pointer:
		return describeValue(v.Elem(), depth-1)
	case v.Type() == reflect.TypeFor[mlt.Mixture]():
		return describeMixture(v, depth-1)
	case v.Kind() == reflect.Struct:
		parameters = describeFields(v, depth-1)
	case v.CanFloat():
		parameters = fmt.Sprintf("%.6g", v.Float())
	case v.CanInt(), v.CanUint(), v.Kind() == reflect.Bool, v.Kind() == reflect.String:
		parameters = fmt.Sprint(v)
	}
	switch {
	case parameters == "":
		return name
	case name == "" && v.Kind() != reflect.Struct:
		return parameters
	}
	return strings.TrimSpace(name + " (" + parameters + ")")
}

func describeFields(v reflect.Value, depth int) string {
	var fields []string
	for i := range v.NumField() {
		if text := describeValue(v.Field(i), depth); text != "" {
			fields = append(fields, v.Type().Field(i).Name+" "+text)
		}
	}
	return strings.Join(fields, ", ")
}

func describeMixture(v reflect.Value, depth int) string {
	var total float64
	for _, part := range v.Seq2() {
		total += part.FieldByName("Weight").Float()
	}
	var parts []string
	for _, part := range v.Seq2() {
		m := part.FieldByName("Mutation").Elem()
		text := describeValue(m, depth)
		if m.Kind() == reflect.Slice {
			text = "(" + text + ")"
		}
		parts = append(parts, fmt.Sprintf("%.3g%% %s", 100*part.FieldByName("Weight").Float()/total, text))
	}
	return strings.Join(parts, " + ")
}
