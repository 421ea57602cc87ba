package workspace

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schedule"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// An Evaluation is one experiment, given on a command line.
type Evaluation struct {
	Model   string
	Params  []string // each KEY=VALUE
	Columns []string // each NAME=FORMULA
	Stream  string
}

// Evaluate computes an experiment that no file defines, and leaves nothing behind.
func Evaluate(ctx context.Context, options Options, evaluation Evaluation) (*table.Table, error) {
	all, err := kinds.All(options.Models)
	if err != nil {
		return nil, err
	}
	kind, err := plan.FindKind(all, evaluation.Model)
	if err != nil {
		return nil, err
	}
	definition, err := evaluation.definition(kind)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "wsnlab-eval-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	w := newWorkspace(options, nil)
	w.Root, w.Out = defs.Root{Dir: ".", Builtin: options.Builtin}, filepath.Join(scratch, "out")
	if err := w.load(ctx, "", []byte(definition)); err != nil {
		return nil, err
	}
	err = w.Run(ctx, w.Selected, schedule.Local{}, nil)
	step := w.Step(w.Selected[0])
	if err = errors.Join(err, step.Err); err != nil {
		return nil, fmt.Errorf("%v", err)
	}
	return step.Result.Table()
}

// definition writes the experiment as TOML, so that it is checked and computed like any other.
func (e Evaluation) definition(kind plan.Kind) (string, error) {
	m := kind.Model()
	if m.Compute == nil && m.Simulation == nil {
		return "", fault.Inputf("the model %s needs a definitions file; see wsnlab init", m.Name)
	}
	if kind.Traits().AnyParams && len(e.Columns) == 0 {
		return "", fault.Inputf("the model %s needs at least one --column NAME=FORMULA", m.Name)
	}
	lines := []string{"[[experiment]]", `id = "eval"`, "model = " + quote(m.Name)}
	if e.Stream != "" {
		lines = append(lines, "stream = "+quote(e.Stream))
	}
	for _, section := range []struct {
		key   string
		pairs []string
	}{{"params", e.Params}, {"columns", e.Columns}} {
		var names []string
		for _, pair := range section.pairs {
			name, text, ok := strings.Cut(pair, "=")
			if name = strings.TrimSpace(name); !ok || name == "" {
				return "", fault.Inputf("%q is not written as NAME=VALUE", pair)
			}
			if slices.Contains(names, name) {
				return "", fault.Inputf("%s is given twice; a list is written as %[1]s=1,2,3", name)
			}
			names = append(names, name)
			value := quote(text)
			if section.key == "params" {
				var err error
				if value, err = paramValue(m, name, text); err != nil {
					return "", fault.Inputf("%s: %v", name, err)
				}
			}
			lines = append(lines, fmt.Sprintf("%s.%s = %s", section.key, quote(name), value))
		}
	}
	return strings.Join(lines, "\n"), nil
}

// paramValue turns a value as one types it in a shell into TOML. Commas make a
// list, except in free text and paths, where they may belong to the value.
func paramValue(m *schema.Model, name, text string) (string, error) {
	var param schema.Param
	if i := m.ParamIndex(name); i >= 0 {
		param = m.Params[i]
	}
	isFreeText := param.Type == schema.File || param.Type == schema.Formula || param.Type == schema.Text && param.Choices == nil
	trimmed := strings.TrimSpace(text)
	if strings.HasPrefix(trimmed, "[") || strings.HasPrefix(trimmed, "{") {
		var parsed map[string]toml.Primitive
		if _, err := toml.Decode("value = "+trimmed, &parsed); err == nil && len(parsed) == 1 && !strings.Contains(trimmed, "\n") {
			return trimmed, nil
		}
		inside, isList := strings.CutSuffix(strings.TrimPrefix(trimmed, "["), "]")
		switch {
		case isList && trimmed[0] == '[':
			return "[" + listValue(inside, isFreeText) + "]", nil
		case !isFreeText:
			return "", fmt.Errorf("%s is neither a list such as [1, 2] nor a range such as {from=1, to=9, step=2}", trimmed)
		}
	}
	if isFreeText {
		return quote(text), nil
	}
	if strings.Contains(text, ",") {
		return "[" + listValue(text, false) + "]", nil
	}
	return listValue(text, param.Type == schema.Text), nil
}

var integer = lazy.Regexp(`^[-+]?\d{1,18}$`)

func listValue(list string, isText bool) string {
	items := strings.Split(list, ",")
	for i, item := range items {
		item = strings.TrimSpace(item)
		x, err := strconv.ParseFloat(item, 64)
		switch {
		case isText:
			items[i] = quote(item)
		case integer().MatchString(item):
			whole, _ := strconv.ParseInt(item, 10, 64)
			items[i] = fmt.Sprint(whole)
		case err == nil:
			items[i] = strings.ToLower(strconv.FormatFloat(x, 'e', -1, 64))
		case item == "true" || item == "false":
			items[i] = item
		default:
			items[i] = quote(item)
		}
	}
	return strings.Join(items, ", ")
}

// quote writes text as a TOML string.
func quote(text string) string {
	line, _ := toml.Marshal(map[string]string{"v": text})
	return strings.TrimSpace(strings.TrimPrefix(string(line), "v = "))
}
