// Package inputflags gives a command the flags that say how a network file is
// read. It stands apart from package input so that no model imports a flag.
package inputflags

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/flagvalue"
	"wsnlab/experiments/network/internal/input"
	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
	"wsnlab/pipeline/model"
	"wsnlab/pipeline/model/formulas"
	"wsnlab/reliability/graphfile"
)

// Help describes the argument FILE, for a command's long help.
var Help = "FILE is a list of links, a matrix, positions with --range or --link-success, or the file of a graph or\nmesh tool; " +
	"- is standard input, and any may be gzipped. The formats, as --input-format names them:\n" +
	"  " + strings.Join(graphfile.Formats()[:8], " ") + "\n  " + strings.Join(graphfile.Formats()[8:], " ") + "\n" +
	"A column or attribute called failure or reliability gives a link or node its own probability."

// A Set of flags fills the parameters that it was made with.
type Set struct {
	files    *input.Files
	reading  *input.Reading
	failures *input.Failures
	help     map[string]string
	risks    *input.Risks

	nodeList, groups string // the names of their files
}

// New takes the help of each flag from the parameter of the same name.
func New(files *input.Files, reading *input.Reading, failures *input.Failures, risks *input.Risks) *Set {
	type all struct {
		input.Files
		input.Reading
		input.Failures
		input.Risks
	}
	s := &Set{files: files, reading: reading, failures: failures, risks: risks, help: map[string]string{}}
	for _, parameter := range model.Describe[all]() {
		s.help[strings.ReplaceAll(parameter.Name, "_", "-")] = parameter.Doc
	}
	return s
}

// AddCommon adds the flags that most runs need, which belong near the top of the help.
func (s *Set) AddCommon(command *cobra.Command) {
	s.add(command, "link-failure", flagvalue.Probability(&s.failures.LinkFailure))
	s.add(command, "node-failure", flagvalue.Probability(&s.failures.NodeFailure))
	s.add(command, "range", flagvalue.Positive(&s.reading.Range, ""))
	s.add(command, "link-success", flagvalue.Parsed("FORMULA", func(text string) error {
		law, err := formulas.Compile(text, "d")
		s.failures.LinkSuccess = &law
		return err
	}))
	command.Flags().Var(flagvalue.Parsed("FILE", func(name string) error {
		if s.groups = name; name == "" {
			return errors.New("the name is empty")
		}
		return nil
	}), "groups", s.help["groups"])
}

// AddRare adds the flags that settle what a file leaves open.
func (s *Set) AddRare(command *cobra.Command) {
	r := s.reading
	command.Flags().StringVar(&s.nodeList, "node-list", "", strings.Replace(s.help["node-list"], "list", "`FILE`", 1))
	s.add(command, "input-format", shownAs{flagvalue.Choice(&r.InputFormat, append([]string{input.Auto}, graphfile.Formats()...)...), "NAME"})
	s.add(command, "source-column", flagvalue.Name(&r.SourceColumn))
	s.add(command, "target-column", flagvalue.Name(&r.TargetColumn))
	s.add(command, "header", flagvalue.Choice(&r.Header, input.Auto, graphfile.Yes, graphfile.No))
	s.add(command, "columns", shownAs{flagvalue.Name(&r.Columns), "LIST"})
	s.add(command, "third-column", flagvalue.Choice(&r.ThirdColumn, input.Auto, graphfile.Failure, graphfile.Success, graphfile.Weight))
	s.help["both-directions"] += ": merge, parallel, product, mean or worst"
	rules := flagvalue.Choice(&r.BothDirections, input.Auto, graphfile.Merge, graphfile.Parallel, graphfile.Product, graphfile.Mean, graphfile.Worst)
	s.add(command, "both-directions", shownAs{rules, "RULE"})
	s.add(command, "repeated", flagvalue.Choice(&r.Repeated, input.Auto, graphfile.Parallel, graphfile.Mean))
	s.add(command, "down-links", flagvalue.Choice(&r.DownLinks, graphfile.Drop, graphfile.Keep))
	s.add(command, "undeclared-nodes", flagvalue.Choice(&r.UndeclaredNodes, input.Refuse, graphfile.Add, graphfile.Drop))
	s.add(command, "coordinates", flagvalue.Choice(&r.Coordinates, input.Auto, graphfile.Plane, graphfile.Degrees))
	s.add(command, "failure-attribute", flagvalue.Name(&s.failures.FailureAttribute))
	s.add(command, "success-attribute", flagvalue.Name(&s.failures.SuccessAttribute))
	command.Flags().BoolVar(&s.failures.Uniform, "uniform", false, s.help["uniform"])
}

func (s *Set) add(command *cobra.Command, flag string, value flagValue) {
	command.Flags().Var(value, flag, s.help[flag])
}

type flagValue interface {
	Type() string
	String() string
	Set(string) error
}

// shownAs gives a flag's value a short name in the help.
type shownAs struct {
	flagValue
	name string
}

func (s shownAs) Type() string { return s.name }

// Open reads the file that a command's argument names, and the lists that go with it, once the flags are parsed.
func (s *Set) Open(name string, stdin io.Reader) (err error) {
	switch {
	case name == "-" && s.nodeList == "-":
		return fault.Inputf("FILE and --node-list cannot both be standard input")
	case s.groups == "-" && (name == "-" || s.nodeList == "-"):
		return fault.Inputf("--groups and another file cannot both be standard input")
	}
	optional := func(name string) (file *model.File) {
		if err == nil && name != "" {
			file = new(model.File)
			*file, err = readFile(name, stdin)
		}
		return file
	}
	s.files.File, err = readFile(name, stdin)
	s.files.NodeList, s.risks.Groups = optional(s.nodeList), optional(s.groups)
	return err
}

// readFile reads just enough beyond the limit on size for the reader to refuse it.
func readFile(name string, stdin io.Reader) (model.File, error) {
	refuse := func(err error) (model.File, error) {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return model.File{}, textfile.Errorf(name, 0, "%v", err)
	}
	input := stdin
	if name == "-" {
		name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return refuse(err)
		}
		defer file.Close()
		input = file
	}
	data, err := io.ReadAll(io.LimitReader(input, graphfile.MaxBytes+1))
	if err != nil {
		return refuse(err)
	}
	return model.File{Name: name, Data: data}, nil
}
