package cli

import (
	"io"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/pipeline/internal/catalog"
	"wsnlab/pipeline/internal/workspace"
)

func offer(candidates []string, typed string) ([]string, cobra.ShellCompDirective) {
	return slices.DeleteFunc(candidates, func(c string) bool { return !strings.HasPrefix(c, typed) }), cobra.ShellCompDirectiveNoFileComp
}

// outline reads just enough of the project to complete its names, even if it has mistakes.
func (s *session) outline() (ids, profiles []string) {
	options, _ := s.options()
	options.Log = io.Discard
	return workspace.Outline(options)
}

func (s *session) completePattern(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	ids, _ := s.outline()
	var patterns []string
	for _, id := range ids {
		for ; id != "." && id != "/"; id = path.Dir(id) {
			patterns = append(patterns, id)
		}
	}
	slices.Sort(patterns)
	return offer(slices.Compact(patterns), typed)
}

func (s *session) completeProfile(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	_, profiles := s.outline()
	return offer(profiles, typed)
}

func (s *session) completeModel(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if models, _ := catalog.Choose(s.app.Models, nil); len(args) == 0 {
		for _, m := range models {
			names = append(names, m.Name+"\t"+catalog.Summary(m))
		}
	}
	slices.Sort(names)
	return offer(names, typed)
}

// completeEvaluation offers a model, and then its parameters with their choices.
func (s *session) completeEvaluation(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return s.completeModel(command, args, typed)
	}
	var pairs []string
	models, _ := catalog.Choose(s.app.Models, nil)
	for _, m := range models {
		if m.Name != args[0] {
			continue
		}
		for _, param := range m.Params {
			if !strings.HasPrefix(typed, param.Name+"=") {
				pairs = append(pairs, param.Name+"=\t"+param.Doc)
				continue
			}
			for _, choice := range param.Choices {
				pairs = append(pairs, param.Name+"="+choice)
			}
		}
	}
	pairs, directive := offer(pairs, typed)
	if !strings.Contains(typed, "=") {
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	return pairs, directive
}
