package formula

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

func checkAccuracy(t testing.TB, tolerance float64, cases map[string]float64) {
	for text, want := range cases {
		got := outcome(text, nil)
		if x, err := strconv.ParseFloat(got, 64); err != nil || !(math.Abs(x-want) <= tolerance*math.Abs(want)) {
			t.Errorf("%s = %s, want %v", text, got, want)
		}
	}
}

// The values are from mpmath 1.3.0 at 60 digits, or are closed forms.
func TestAccuracy(t *testing.T) {
	checkAccuracy(t, 3e-13, map[string]float64{
		"950^1000 / factorial(1000) / sum(k, 0, 1000, 950^k / factorial(k))": 0.0036492936889424099,
		"poisson_pmf(100, 2000) / poisson_cdf(100, 2000)":                    0.95002628668066642,
		"1e5^1e5 / factorial(1e5) * exp(-1e5)":                               0.0012615652097053006,
		"factorial(170)":                                                     7.257415615307999e+306,
		"factorial(3000) / factorial(2998)":                                  8997000.0,
		"choose(1000, 500)":                                                  2.7028824094543657e+299,
		"choose(1e6, 5e5) / 2^1e6":                                           0.00079788436133175009,
		"choose(1e18, 40) / 1e18^40":                                         1.2256174391283849e-48,
		"choose(2000, 1000) * 0.3^1000 * 0.7^1000":                           3.3935702094771917e-78,
		"gamma(0.5)":                                     1.772453850905516,
		"gamma(-2.5)":                                    -0.94530872048294188,
		"gamma(500.5) / gamma(500)":                      22.355090304698624,
		"lgamma(1e6)":                                    12815504.569147612,
		"beta(400, 600.5)":                               6.4995773139538334e-294,
		"log(factorial(1e4))":                            82108.927836814353,
		"(10^400)^0.3":                                   9.9999999999998977e+119,
		"2.5^-3.7":                                       0.033699384430956472,
		"sqrt(10^401) / 10^200":                          3.1622776601683793,
		"cbrt(10^-600)":                                  1.0e-200,
		"sinh(800) / exp(799)":                           1.3591409142295226,
		"hypot(3e200, 4e200)":                            4.9999999999999998e+200,
		"zeta(3)":                                        1.2020569031595943,
		"j0(2)":                                          0.22389077914123567,
		"log2(1.0000001)":                                1.4426949695965584e-7,
		"erfc(10)":                                       2.0884875837625448e-45,
		"1 - erf(10)":                                    2.0884875837625448e-45,
		"erfcinv(1e-100)":                                15.065574702592646,
		"erfinv(0.3)":                                    0.27246271472675435,
		"normal_tail(10)":                                7.6198530241605261e-24,
		"normal_cdf(-37)":                                5.7255712225245768e-300,
		"1 - normal_cdf(26, 2, 3)":                       6.2209605742717841e-16,
		"log10(normal_tail(100))":                        -2173.8715428690344,
		"normal_pdf(1, 2, 3)":                            0.12579440923099772,
		"normal_quantile(1e-20)":                         -9.2623400897984076,
		"binomial_tail(50, 100, 0.01)":                   6.1028155129924444e-74,
		"binomial_cdf(3, 1000, 0.4)":                     7.0061767366728559e-215,
		"binomial_cdf(400.5, 1000, 0.4)":                 0.51372985828714344,
		"binomial_tail(0, 1e9, 1e-30)":                   1.0000000000000001e-21,
		"binomial_tail(1300, 1e9, 1e-6)":                 5.2802850479597285e-20,
		"binomial_cdf(9, 10, 0.999999999)":               9.999999672180688e-9,
		"binomial_pmf(7, 20, 0.3)":                       0.16426198521723649,
		"poisson_tail(100, 1)":                           3.9414758906375201e-161,
		"poisson_cdf(2, 500)":                            8.9414146362243808e-213,
		"poisson_tail(0, 1e-20)":                         9.9999999999999995e-21,
		"poisson_tail(1005000, 1e6)":                     2.9188924670030269e-7,
		"gamma_tail(200, 2.5)":                           2.9666446590828849e-84,
		"gamma_cdf(1e-10, 3, 2)":                         2.0833333332552086e-32,
		"gamma_cdf(1, 0.5)":                              0.84270079294971487,
		"gamma_pdf(900, 500, 2)":                         0.00067929589628741533,
		"1 - exp(-1e-20)":                                9.9999999999999995e-21,
		"exp(1e-12) - 1":                                 1.0000000000005e-12,
		"1 - (1 - 1e-20)^1000":                           9.9999999999999994e-18,
		"(1 - 1e-12)^1e13":                               4.5399929762257861e-5,
		"(1 + 1e-9)^1e9":                                 2.7182818270999045,
		"log(1 - 1e-18)":                                 -1.0000000000000001e-18,
		"integral(x, 0, pi, sin(x))":                     2.0,
		"integral(x, 1, 0, x^2)":                         -0.33333333333333333,
		"integral(x, -inf, inf, exp(-x^2))":              1.772453850905516,
		"integral(x, 0, 1, 1/sqrt(x))":                   2.0,
		"integral(x, 0, 1, log(x))":                      -1.0,
		"integral(x, 0, inf, x^3 / (exp(x) - 1))":        6.4939394022668291,
		"integral(x, 0, inf, 1 / (1 + x^2))":             1.5707963267948966,
		"integral(x, 0, 1e9, exp(-x))":                   1.0,
		"integral(x, 20, inf, normal_pdf(x))":            2.7536241186062337e-89,
		"integral(x, -inf, inf, normal_pdf(x, 1000, 1))": 1.0,
		"integral(x, 0, inf, x^1000 * exp(-x)) / factorial(1000)": 1.0,
		"integral(x, -inf, inf, exp(x) / (1 + exp(x))^2)":         1.0,
		"integral(x, 0, 100, sin(x) / x)":                         1.5622254668890563,
		"integral(x, 0, 1, integral(y, 0, x, x * y))":             0.125,
		"integral(x, 0, 1, (x - 1) / log(x))":                     0.69314718055994531,
		"integral(x, 0, inf, exp(-1e-9 * x))":                     999999999.99999994,
		"root(x, 0, 1, x * exp(x) - 1)":                           0.56714329040978387,
		"root(p, 0, 1, p^3 - 1e-90)":                              1.0e-30,
	})
}

// The values are the first terms of the series; the next are too small to count.
func TestDistanceFromOneSurvivesNesting(t *testing.T) {
	checkAccuracy(t, 1e-13, map[string]float64{
		"(1 - (1 - 1e-20)^10)^3":                1e-57,
		"1 - (1 - (1 - (1 - 1e-20)^10)^3)^5":    5e-57,
		"(1 - exp(-1e-20))^2":                   1e-40,
		"log(1 - exp(-1e-20))":                  -20 * math.Ln10,
		"log10(1 - (1 - 1e-20)^100)":            -18,
		"(1 - normal_cdf(20))^2":                2.7536241186062337e-89 * 2.7536241186062337e-89,
		"1 - normal_cdf(20)^4":                  4 * 2.7536241186062337e-89,
		"log(normal_cdf(20))":                   -2.7536241186062337e-89,
		"1 - pow(1 - 1e-20, 8)":                 8e-20,
		"1 - (1 - 1e-20) * (1 - 2e-20)^2":       5e-20,
		"1 - (1 - 1e-20 - 2e-20) * exp(-1e-20)": 4e-20,
		"1 - product(k, 1, 4, 1 - k * 1e-20)":   1e-19,
		"1 - sqrt(1 - 1e-20)":                   5e-21,
		"1 - 1 / (1 + 1e-20)":                   1e-20,
		"1 - cos(1e-10)":                        5e-21,
		"1 - if(2 > 1, 1 - 1e-20, 1)":           1e-20,
		"log2(1 + 1e-20)":                       1e-20 / math.Ln2,
		"2^1e-20 - 1":                           1e-20 * math.Ln2,
		"exp(-1e-20) - exp(-3e-20)":             2e-20,
		"(1 - 1e-20)^2 - (1 - 1e-20)^3":         1e-20,
	})
	checkAccuracy(t, 0, map[string]float64{
		"1 - 0.1 - 0.9": 0, "1 - (1 - 0.1) / 0.9": 0, "1 - 0.75^2": 0.4375, "1 - (-1)^2": 0, "1 - 0^0": 0, "1 - 1^inf": 0,
		"log2(1 + 1)": 1, "1 - product(k, 1, 0, k)": 0, "1 - product(k, 1, 2, if(k == 1, 4, 0.25))": 0,
	})
}

func TestAwkwardIntegrals(t *testing.T) {
	checkAccuracy(t, 1e-9, map[string]float64{
		"integral(x, 0, 1, if(x < 0.3137, 1, 0))":             0.3137,
		"integral(x, 0, 10, floor(x))":                        45,
		"integral(x, 0, 3, abs(x - 1))":                       2.5,
		"integral(x, 0, 1, x^-0.9)":                           10,
		"integral(x, 0, 1000, if(x > 500 and x < 510, 1, 0))": 10,
		"integral(x, 0, 1000, 1 + normal_pdf(x, 400, 1))":     1001,
		"integral(x, 0, 200 * pi, sin(x)^2)":                  100 * math.Pi,
		"1 + integral(x, -1, 1, x^3)":                         1,
		"1 + integral(x, 2, 2, x)":                            1,
	})
	checkAccuracy(t, 1e-7, map[string]float64{"integral(x, -1, 1, 1 / sqrt(1 - x^2))": math.Pi})
}

func TestEdgesOfLaws(t *testing.T) {
	for want, texts := range map[string][]string{
		"0": {"binomial_tail(5, 5, 0.5)", "binomial_cdf(-1, 5, 0.5)", "binomial_tail(0, 5, 0)", "binomial_cdf(4, 5, 1)", "binomial_pmf(1.5, 5, 0.5)",
			"poisson_tail(0, 0)", "poisson_tail(inf, 3)", "poisson_tail(1e300, 3)", "poisson_cdf(-inf, 3)", "gamma_cdf(-1, 2)", "gamma_tail(inf, 2.5)", "gamma_tail(1e300, 2)",
			"normal_tail(inf)", "normal_tail(1e200)", "normal_pdf(inf)", "exp(-1e300)", "0.5^1e18", "0.5^1e300", "1 / 10^1e17"},
		"1": {"binomial_pmf(0, 0, 0.5)", "binomial_pmf(0, 5, 0)", "binomial_pmf(5, 5, 1)", "binomial_tail(4, 5, 1)", "poisson_pmf(0, 0)", "poisson_cdf(3, 0)",
			"gamma_pdf(0, 1)", "gamma_cdf(1e300, 2.5)", "normal_cdf(inf)", "(1 - 0)^inf", "1 - (1 - 1)^3", "1 - (1 - 0.5)^inf", "(1 - 2)^2", "1 - (1 - 1)^0 + 1", "choose(0, 0)"},
	} {
		for _, text := range texts {
			if got := outcome(text, nil); got != want {
				t.Errorf("%s = %s, want %s", text, got, want)
			}
		}
	}
}

func TestValuesFromMpmath(t *testing.T) {
	text, err := os.ReadFile("testdata/values.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		formula, value, _ := strings.Cut(line, " → ")
		if value != "refused" {
			want, _ := strconv.ParseFloat(value, 64)
			checkAccuracy(t, 1e-10, map[string]float64{formula: want})
		} else if got := outcome(formula, nil); !strings.HasPrefix(got, "run: ") {
			t.Errorf("%s = %s, want a refusal", formula, got)
		}
	}
}

// BenchmarkTripleIntegral takes the mean rate of a link among interferers that follow a Poisson law.
func BenchmarkTripleIntegral(b *testing.B) {
	for b.Loop() {
		checkAccuracy(b, 1e-9, map[string]float64{`integral(r, 0, inf, pi/2*r*exp(-pi/4*r^2) * integral(t, 0, inf,
			exp(-r^4*expm1(t)/10 - pi/4*r^2*sqrt(expm1(t)) * integral(u, 1/sqrt(expm1(t)), inf, 1/(1 + u^2)))))`: 1.371370320986})
	}
}
