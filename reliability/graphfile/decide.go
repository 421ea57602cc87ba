package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

// A rule is one guess about a list. The table in rules.go has them all.
type rule struct {
	condition string // in words
	holds     func(*list) bool
	outcomes  []outcome
}

type (
	outcome = func(*list)
	place   = func(*list) textfile.Row // the row that a message is about
)

func when(condition string, holds func(*list) bool, outcomes ...outcome) rule {
	return rule{condition, holds, outcomes}
}

func otherwise(outcomes ...outcome) rule {
	return rule{"otherwise", func(*list) bool { return true }, outcomes}
}

// decide applies the first of a question's rules that holds, and reports whether there was one.
func (l *list) decide(q question) bool {
	for _, r := range l.rules[q] {
		if r.holds(l) {
			for _, apply := range r.outcomes {
				apply(l)
			}
			return true
		}
	}
	return false
}

// accept leaves the list as it is.
func accept(*list) {}

func ask(q question) outcome { return func(l *list) { l.decide(q) } }

func refuse(at place, message string) outcome {
	return func(l *list) {
		format, args := l.fillIn(message, at(l))
		l.refuse(at(l).Line, format, args...)
	}
}

func note(at place, message string) outcome {
	return func(l *list) {
		format, args := l.fillIn(message, at(l))
		l.notef(format, args...)
	}
}

func wholeFile(*list) textfile.Row   { return textfile.Row{} }
func headerRow(l *list) textfile.Row { return l.header }
func firstRow(l *list) textfile.Row  { return l.rows[0] }
func lastRow(l *list) textfile.Row   { return l.rows[len(l.rows)-1] }

// rowWhere returns the first row that passes a test, or else a row without cells, on line 0.
func (l *list) rowWhere(test func(textfile.Row) bool) textfile.Row {
	if i := slices.IndexFunc(l.rows, test); i >= 0 {
		return l.rows[i]
	}
	return textfile.Row{}
}

// hasRow is the condition that the list has such a row.
func hasRow(at place) func(*list) bool { return func(l *list) bool { return at(l).Line > 0 } }

var placeholder = lazy.Regexp(`\{[^}]+\}`)

// fillIn makes a format and its arguments of a rule's message. In the message,
// {Range} and {Header=yes} are settings, and a word in lower case is one of the facts below.
func (l *list) fillIn(message string, row textfile.Row) (format string, args []any) {
	first := l.rows[0]
	facts := map[string]any{
		"line": row.Line, "cells": count(len(row.Cells), "cell"),
		"cell 1": quote(row.Cell(0)), "cell 2": quote(row.Cell(1)),
		"first line": first.Line, "first cells": count(len(first.Cells), "cell"),
		"first width": len(first.Cells), "width": l.width(), "header width": len(l.columns),
		"nodes below": count(len(l.counts.names), "node"), "links below": count(len(l.counts.body), "link"),
		"source": l.describeColumn(l.source), "target": l.describeColumn(l.target), "ends": l.ends,
		"target cell": quote(row.Cell(l.target)), "third cell": quote(row.Cell(l.third)),
		"third": l.describeColumn(l.third), "third name": fmt.Sprintf("%q", l.name(l.third)),
	}
	format = placeholder().ReplaceAllStringFunc(message, func(match string) string {
		name := strings.Trim(match, "{}")
		arg, isFact := facts[name]
		if !isFact {
			field, value, _ := strings.Cut(name, "=")
			arg = set(field, value)
		}
		args = append(args, arg)
		return "%v"
	})
	return format, args
}

// every reports whether all items pass a test.
func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
