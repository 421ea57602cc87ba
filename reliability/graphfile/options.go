package graphfile

import (
	"slices"

	"wsnlab/internal/fault"
)

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	LinkFailure, NodeFailure float64 // for those that have no probability in the file
	Uniform                  bool    // use these two for all, whatever the file says

	// The attribute or column with probabilities, if it has none of the usual names.
	FailureAttribute, SuccessAttribute string

	Format string // one of [Formats], if the file is not to be recognised

	// The columns of a list that hold the ends of a link, by name or by number from 1.
	SourceColumn, TargetColumn string

	Header      string   // Yes or No: whether the first row of a list is no record
	Columns     []string // names for the columns of a list, in place of its header
	ThirdColumn string   // Failure, Success or Weight: what a list's unnamed column, or a matrix, holds

	BothDirections  string // for A→B with B→A: Merge, Parallel, Product, Mean or Worst
	Repeated        string // for several rows of one pair: Parallel or Mean
	DownLinks       string // for links that are marked as down: Drop, the default, or Keep
	UndeclaredNodes string // for a link to a node that is not declared: Add the node, or Drop the link

	Range       float64 // if positive, the file holds positions, and nodes at most this far apart are linked
	Coordinates string  // what x and y are: Plane or Degrees

	// LinkSuccess, unless nil, also says that the file holds positions. It gives the probability that
	// a link over a distance works. LinkFailure comes on top of it, and a Range limits the distance.
	LinkSuccess func(distance float64) (float64, error)

	// A list of shared risks, with the columns group and failure. It is read if it has a name.
	GroupListName string
	GroupList     []byte

	// A list of nodes, to go with a file that has only links. It is read if it has a name.
	NodeListName string
	NodeList     []byte

	// Spell words a setting for errors and notes, so that a program can name its
	// own flags or keys in them. If it is nil, [Setting.String] does.
	Spell func(Setting) string
}

// The choices in [Options].
const (
	Yes = "yes"
	No  = "no"

	Failure = "failure" // a probability of failure
	Success = "success" // a probability of success
	Weight  = "weight"  // neither, and ignored

	Merge    = "merge"    // one link; its probabilities must agree
	Parallel = "parallel" // a link each
	Product  = "product"  // one link, which works if both directions do
	Mean     = "mean"     // one link, with the mean probability
	Worst    = "worst"    // one link, with the higher probability of failure

	Add  = "add"
	Drop = "drop"
	Keep = "keep"

	Plane   = "plane"   // in the unit of the range
	Degrees = "degrees" // x is the longitude and y the latitude; the range is in metres
)

func (b *builder) checkOptions() {
	o := b.options
	for _, choice := range []struct {
		option, value string
		valid         []string
	}{
		{"Format", o.Format, Formats()},
		{"Header", o.Header, []string{Yes, No}},
		{"ThirdColumn", o.ThirdColumn, []string{Failure, Success, Weight}},
		{"BothDirections", o.BothDirections, []string{Merge, Parallel, Product, Mean, Worst}},
		{"Repeated", o.Repeated, []string{Parallel, Mean}},
		{"DownLinks", o.DownLinks, []string{Drop, Keep}},
		{"UndeclaredNodes", o.UndeclaredNodes, []string{Add, Drop}},
		{"Coordinates", o.Coordinates, []string{Plane, Degrees}},
	} {
		if choice.value != "" && !slices.Contains(choice.valid, choice.value) {
			b.refuse(0, "%s cannot be %.40q; %s", option(choice.option), choice.value, fault.Suggest(choice.value, choice.valid))
		}
	}
	switch {
	case !isProbability(o.LinkFailure) || !isProbability(o.NodeFailure):
		b.refuse(0, "%s and %s must lie between 0 and 1", option("LinkFailure"), option("NodeFailure"))
	case !(o.Range >= 0):
		b.refuse(0, "%s must be above 0", option("Range"))
	case o.FailureAttribute != "" && o.SuccessAttribute != "":
		b.refuse(0, "give %s or %s, not both", option("FailureAttribute"), option("SuccessAttribute"))
	case (o.SourceColumn == "") != (o.TargetColumn == ""):
		b.refuse(0, "give both %s and %s", option("SourceColumn"), option("TargetColumn"))
	case o.LinkSuccess != nil && o.Uniform:
		b.refuse(0, "give %s or %s, not both", option("LinkSuccess"), option("Uniform"))
	case o.Range > 0 && o.NodeListName != "":
		b.refuse(0, "%s goes with a list of links, but %s with positions alone", option("NodeList"), option("Range"))
	}
}

func isProbability(p float64) bool { return p >= 0 && p <= 1 }
