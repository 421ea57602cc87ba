package plan

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// MostPoints is the limit on the points of one experiment's sweep.
const MostPoints = 1_000_000

// An axis is the values that a definition gives one parameter.
type axis struct {
	param  int
	values []table.Value
	swept  bool // written as a list or a range, even of one value
	node   tomlfile.Node
}

func readAxis(node tomlfile.Node, param *schema.Param) (a axis, err error) {
	a.node = node
	items, isList := node.Items()
	if _, isRange := node.Entries(); isRange {
		a.swept = true
		a.values, err = readRange(node, param)
		return a, err
	}
	if a.swept = isList; !isList {
		items = []tomlfile.Node{node}
	} else if len(items) == 0 {
		return a, node.Errorf("the list is empty; expected %s", param.Expected())
	}
	for _, item := range items {
		value, err := readValue(item, param)
		if err != nil {
			return a, item.Errorf("%v", err)
		}
		a.values = append(a.values, value)
	}
	return a, nil
}

func readValue(node tomlfile.Node, param *schema.Param) (table.Value, error) {
	if x, ok := node.Number(); ok {
		return param.Number(x)
	}
	if text, ok := node.Text(); ok {
		return param.Word(text)
	}
	if b, ok := node.Bool(); ok {
		return param.Truth(b)
	}
	return table.Value{}, fmt.Errorf("expected %s, found %s", param.Expected(), node.Describe())
}

type span struct {
	From   *float64 `toml:"from"`
	To     *float64 `toml:"to"`
	Step   *float64 `toml:"step"`
	Points *int     `toml:"points"`
	Log    bool     `toml:"log"`
}

func readRange(node tomlfile.Node, param *schema.Param) ([]table.Value, error) {
	var s span
	if err := node.Decode(&s); err != nil {
		return nil, err
	}
	if s.Step == nil && s.Points == nil && param.Type == schema.Integer && !s.Log {
		s.Step = new(1.0)
	}
	numbers, err := s.expand(param.Type == schema.Integer)
	values := make([]table.Value, len(numbers))
	for i := 0; i < len(numbers) && err == nil; i++ {
		values[i], err = param.Number(numbers[i])
	}
	if err != nil {
		return nil, node.Errorf("%v", err)
	}
	return values, nil
}

// expand lists the numbers of a range. It steps in decimal, as the user wrote
// it, so that 0.2 + 10 × 0.01 is the same 0.3 that a list would give.
func (s span) expand(whole bool) ([]float64, error) {
	switch {
	case s.From == nil || s.To == nil || (s.Step == nil) == (s.Points == nil):
		return nil, fmt.Errorf("a range has from, to, and either step or points")
	case s.Points != nil && (*s.Points < 2 || *s.Points > MostPoints):
		return nil, fmt.Errorf("points = %d is outside the valid range [2, %d], the limit of a sweep", *s.Points, MostPoints)
	case s.Log:
		return s.expandLog(whole)
	case s.Step != nil && *s.Step == 0:
		return nil, fmt.Errorf("a step of 0 never ends; the limit is %d points", MostPoints)
	}
	at, step := decimal(*s.From), new(big.Rat)
	length := new(big.Rat).Sub(decimal(*s.To), at)
	if s.Step != nil {
		step = decimal(*s.Step)
		steps := length.Quo(length, step)
		if steps.Sign() < 0 {
			return nil, fmt.Errorf("a step of %v leads away from %v", *s.Step, *s.To)
		}
		count, _ := new(big.Int).Quo(steps.Num(), steps.Denom()).Float64()
		if count+1 > MostPoints {
			return nil, tooManyPoints(count + 1)
		}
		s.Points = new(int(count) + 1)
	} else {
		step.Quo(length, big.NewRat(int64(*s.Points-1), 1))
	}
	numbers := make([]float64, *s.Points)
	for i := range numbers {
		numbers[i], _ = at.Float64()
		at.Add(at, step)
	}
	return numbers, nil
}

// expandLog rounds inner points to eight digits, because a parameter seeds
// random streams and so must not depend on the last bit of a power.
func (s span) expandLog(whole bool) ([]float64, error) {
	if s.Points == nil || *s.From <= 0 || *s.To <= 0 {
		return nil, fmt.Errorf("a range with log = true has points, and from and to above 0")
	}
	numbers := []float64{*s.From}
	for i := 1; i < *s.Points-1; i++ {
		share := float64(i) / float64(*s.Points-1)
		x := math.Pow(*s.From, 1-share) * math.Pow(*s.To, share)
		if x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 8, 64), 64); whole {
			x = math.Round(x)
		}
		if x != numbers[len(numbers)-1] && x != *s.To {
			numbers = append(numbers, x)
		}
	}
	return append(numbers, *s.To), nil
}

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

func tooManyPoints(count float64) error {
	return fmt.Errorf("the sweep has %.7g points, past the limit of %d for one experiment", count, MostPoints)
}
