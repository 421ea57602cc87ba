package script

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// Origin is where the code that calls programs starts.
var Origin = []string{reflect.TypeFor[Program]().PkgPath()}

// A Program is a script with what its placeholders stand for.
type Program struct {
	Script    *Script
	Params    []schema.Param // with Run last, if the script has runs
	Constants map[string]string
	Taken     []string // the columns that the sweep has

	// Digest returns the hash that a file had when the work was planned.
	Digest func(file string) (string, error)
	// Verify fails if the file no longer has it.
	Verify func(file string) error
}

// Declare returns the program as a model.
func (p *Program) Declare(name string) *schema.Model {
	m := &schema.Model{Name: name, Params: p.Params, Origin: Origin}
	m.Program = &schema.Program{
		RunParam: m.ParamIndex(Run), Cost: p.Script.Cost(), Identify: p.identify, Call: p.run,
		Combine: func(outputs [][]byte, name func(int) string) ([]table.Column, []schema.Rows, error) {
			return Combine(outputs, p.Taken, name)
		},
	}
	return m
}

func (p *Program) call(point schema.Point, seed int) Call {
	c := Call{Values: map[string]string{}, Seed: seed, Run: 1}
	maps.Copy(c.Values, p.Constants)
	for i, param := range p.Params {
		if param.Name == Run {
			c.Run = int(point.Values[i].Float())
		} else {
			c.Values[param.Name] = point.Values[i].String()
		}
	}
	return c
}

func (p *Program) identify(point schema.Point, seed int) (string, error) {
	c := p.call(point, seed)
	files, err := p.Script.Files(c)
	if err != nil {
		return "", err
	}
	argv := p.Script.Argv(c)
	parts := slices.Concat([]string{fmt.Sprint(c.Run, len(argv))}, argv)
	for _, file := range files {
		digest, err := p.Digest(file)
		if err != nil {
			return "", err
		}
		parts = append(parts, file, digest)
	}
	return cache.KeyOf(parts...).String(), nil
}

// run checks the files before and after the call, since what an edited program
// prints must not be kept under the old one's hash.
func (p *Program) run(ctx context.Context, point schema.Point, seed int) ([]byte, error) {
	c := p.call(point, seed)
	files, err := p.Script.Files(c)
	if err == nil {
		err = p.verify(files)
	}
	if err != nil {
		return nil, err
	}
	output, err := p.Script.Run(ctx, c, p.Taken)
	if err != nil {
		return nil, err
	}
	return output, p.verify(files)
}

func (p *Program) verify(files []string) error {
	for _, file := range files {
		if err := p.Verify(file); err != nil {
			return err
		}
	}
	return nil
}
