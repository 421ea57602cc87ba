package celltext

import "testing"

func TestFormOf(t *testing.T) {
	for want, texts := range map[Form][]string{
		Whole:    {"0", "-007", "+12"},
		Decimal:  {"1.", ".5", "-1e5", "2.5E-300", "1e999"},
		Infinite: {"inf", "+Inf", "-Infinity"},
		Gap:      {"", "NA", "n/a", "#N/A", "NaN", "-nan(ind)", "NULL", "None", "-", "–"},
		Word:     {".", "+", "e5", "1e", "1e+", "1.2.3", "0x10", "1_000", "--1", " 1", "1,5", "-3dB", "nano"},
	} {
		for _, text := range texts {
			if got := FormOf(text); got != want {
				t.Errorf("%q has the form %d, want %d", text, got, want)
			}
		}
	}
}
