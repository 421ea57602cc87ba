// Package input has the parameters that say how a network file is read, and
// reads it. The commands and the models share it.
package input

import (
	"context"
	"fmt"
	"strings"
	"time"

	"wsnlab/internal/textfile"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/graphfile"
)

// The choices that settle nothing.
const (
	Auto   = "auto"
	Refuse = "refuse"
)

// Files hold a network.
type Files struct {
	File     model.File  `param:"file" doc:"the network: GraphML, GML, JSON, DOT, a list of links or positions, or another format that input_format lists"`
	NodeList *model.File `param:"node_list" doc:"a list of nodes to go with a list of links, with their labels, probabilities and positions"`
}

// Reading settles what the files leave open.
type Reading struct {
	Range          float64 `param:"range" default:"0" range:"[0, inf)" doc:"for positions: link nodes at most this far apart"`
	BothDirections string  `param:"both_directions" default:"auto" choices:"auto,merge,parallel,product,mean,worst" doc:"whether A to B with B to A is one link or two, and how two probabilities make one"`
	ThirdColumn    string  `param:"third_column" default:"auto" choices:"auto,failure,success,weight" doc:"what a matrix holds, or the column beside the ends in a list of links"`
	Header         string  `param:"header" default:"auto" choices:"auto,yes,no" doc:"whether a list's first row names its columns, or counts its nodes and links"`

	InputFormat  string  `param:"input_format" default:"auto" choices:"auto,adjacency,batadv-vis,dimacs,dot,gexf,gml,graphml,links,matrix,meshviewer,node-link,olsr,positions,sndlib,stp,zigbee2mqtt" doc:"the file's format, if it is not recognised"`
	SourceColumn *string `param:"source_column" doc:"the column with one end of each link, by name or by number from 1"`
	TargetColumn *string `param:"target_column" doc:"the column with the other end"`
	Columns      *string `param:"columns" doc:"names for a list's columns, with commas between, in place of its header"`

	Repeated        string `param:"repeated" default:"auto" choices:"auto,parallel,mean" doc:"whether several rows of one pair are parallel links, or measurements to average"`
	DownLinks       string `param:"down_links" default:"drop" choices:"drop,keep" doc:"what becomes of links that the file marks as down"`
	UndeclaredNodes string `param:"undeclared_nodes" default:"refuse" choices:"refuse,add,drop" doc:"for a link to a node that is not declared: add the node, or drop the link"`
	Coordinates     string `param:"coordinates" default:"auto" choices:"auto,plane,degrees" doc:"whether x and y lie in a plane, or are longitude and latitude"`
}

// Failures say how likely the parts of a network are to be down.
type Failures struct {
	LinkFailure      *float64 `param:"link_failure" range:"[0, 1]" doc:"failure probability of each link that has none in the file"`
	NodeFailure      *float64 `param:"node_failure" range:"[0, 1]" doc:"failure probability of each node that has none in the file, terminals too"`
	FailureAttribute *string  `param:"failure_attribute" doc:"attribute or column with failure probabilities, if its name is unusual"`
	SuccessAttribute *string  `param:"success_attribute" doc:"attribute or column with success probabilities, if its name is unusual"`
	Uniform          bool     `param:"uniform" default:"false" doc:"ignore the probabilities in the file"`

	LinkSuccess *model.Formula `param:"link_success" of:"d" doc:"for positions: a formula for the probability that a link of length d works"`
}

// Risks are shared among the parts of a network.
type Risks struct {
	Groups *model.File `param:"groups" doc:"a list of shared risks, with the columns group and failure; a part names its own in the attribute groups"`
}

// Read returns the network in the files.
func Read(files Files, r Reading, f Failures, risks Risks, spelling Spelling) (*graphfile.Network, error) {
	options := graphfile.Options{
		LinkFailure: orZero(f.LinkFailure), NodeFailure: orZero(f.NodeFailure), Uniform: f.Uniform,
		FailureAttribute: orZero(f.FailureAttribute), SuccessAttribute: orZero(f.SuccessAttribute),

		Format: chosen(r.InputFormat), SourceColumn: orZero(r.SourceColumn), TargetColumn: orZero(r.TargetColumn),
		Header: chosen(r.Header), ThirdColumn: chosen(r.ThirdColumn),
		BothDirections: chosen(r.BothDirections), Repeated: chosen(r.Repeated), DownLinks: r.DownLinks, UndeclaredNodes: chosen(r.UndeclaredNodes),
		Range: r.Range, Coordinates: chosen(r.Coordinates),

		NodeListName: orZero(files.NodeList).Name, NodeList: orZero(files.NodeList).Data,
		GroupListName: orZero(risks.Groups).Name, GroupList: orZero(risks.Groups).Data,
		Spell: spelling.setting,
	}
	if f.LinkSuccess != nil {
		// Reading cannot be cancelled, so a limit on time stands in for that.
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		law, err := f.LinkSuccess.Open(ctx)
		if err != nil {
			return nil, err
		}
		options.LinkSuccess = func(d float64) (float64, error) { return law(d) }
	}
	if r.Columns != nil {
		options.Columns = strings.Split(*r.Columns, ",")
	}
	return graphfile.Read(files.File.Name, files.File.Data, options)
}

func orZero[T any](optional *T) (value T) {
	if optional != nil {
		value = *optional
	}
	return value
}

func chosen(choice string) string {
	if choice == Auto || choice == Refuse {
		return ""
	}
	return choice
}

// Check refuses to take a link for perfect unless only nodes are said to fail.
func (f Failures) Check(file *graphfile.Network, spelling Spelling) (notes []string, err error) {
	linkFailure, nodeFailure, uniform := spelling.Option("link_failure"), spelling.Option("node_failure"), spelling.Option("uniform")
	switch without := len(file.Graph.Links) - file.LinksGiven; {
	case f.LinkFailure != nil || without == 0:
	case file.LinksGiven > 0:
		return nil, textfile.Errorf(file.Name, file.FirstLinkWithout, "this link has no failure probability, though %d others do; add one, or give %s for such links", file.LinksGiven, linkFailure)
	case f.NodeFailure == nil && file.NodesGiven == 0:
		return nil, textfile.Errorf(file.Name, 0, "%s", strings.Join(append([]string{"no link has a failure probability; give one with " + linkFailure}, file.Notes...), "; "))
	default:
		notes = append(notes, "no link has a failure probability, so only nodes fail")
	}
	if f.LinkFailure != nil && f.LinkSuccess == nil && file.LinksGiven > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d links keep their probability from the file; %s gives %s to all", file.LinksGiven, len(file.Graph.Links), uniform, linkFailure))
	}
	if f.NodeFailure != nil && file.NodesGiven > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d nodes keep their probability from the file; %s gives %s to all", file.NodesGiven, len(file.Graph.Nodes), uniform, nodeFailure))
	}
	return notes, nil
}
