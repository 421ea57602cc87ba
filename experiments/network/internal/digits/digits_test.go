package digits

import (
	"testing"

	"wsnlab/reliability"
)

func TestNoDigitIsUnproven(t *testing.T) {
	const exact, bounded, simulated = reliability.Exact, reliability.Bounded, reliability.Simulated
	for n, want := range map[Number][2]string{
		{1.0 / 3, 1.0 / 3, 1.0 / 3, exact}:                {"0.3333333333333", "0.333"},
		{1.8e-33, 1.8e-33, 1.8000000000004e-33, exact}:    {"1.8e-33", "1.8e-33"},
		{0, 0, 1e-12, exact}:                              {"0", "0"},
		{0.14787, 0.147829, 0.147921, bounded}:            {"0.1479 (proven bounds 0.147829 to 0.147921)", "0.148"},
		{0.12345, 0.1234119, 0.1234881, bounded}:          {"0.12345 (proven bounds 0.123411 to 0.123489)", "0.123"},
		{0.30341, 0.3031, 0.30372, bounded}:               {"0.3034 (proven bounds 0.3031 to 0.30372)", "0.303 to 0.304"},
		{0.5, 1e-9, 0.991, bounded}:                       {"proven bounds 1e-09 to 1", "1e-09 to 1"},
		{2.01e-18, 2.0016e-18, 2.0213e-18, bounded}:       {"2.01e-18 (proven bounds 2.0016e-18 to 2.0213e-18)", "2e-18 to 2.03e-18"},
		{0.523456, 0.51234, 0.53451, simulated}:           {"0.523 (95% interval 0.512 to 0.535)", "0.523 (0.512 to 0.535)"},
		{250, 120.5, 379.5, simulated}:                    {"250 (95% interval 120 to 380)", "250 (120 to 380)"},
		{0, 0, 0.000031234, simulated}:                    {"0 (95% interval 0 to 3.2e-05)", "0 (0 to 3.2e-05)"},
		{0.25, 0.24999999999999, 0.25000000000001, exact}: {"0.25", "0.25"},
	} {
		if got := [2]string{n.String(), n.Brief(3)}; got != want {
			t.Errorf("%#v: got %q, want %q", n, got, want)
		}
	}
}
