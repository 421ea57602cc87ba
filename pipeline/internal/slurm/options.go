package slurm

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
)

var (
	// ourOptions are those that wsnlab sets, and those under which sbatch leaves no job to follow.
	ourOptions = strings.Fields("array job-name output error chdir wrap wait test-only help usage version")

	// valueOptions are those of sbatch(1) that take the next argument if they have
	// no =. Others may be bare, since a site's plugins add options of their own.
	valueOptions = strings.Fields(`account acctg-freq batch bb bbf begin cluster-constraint comment constraint
		container core-spec cores-per-socket cpu-freq cpus-per-gpu cpus-per-task deadline delay-boot dependency
		distribution exclude export export-file extra-node-info gid gpu-bind gpu-freq gpus gpus-per-node
		gpus-per-socket gpus-per-task gres gres-flags hint input kill-on-invalid-dep licenses mail-type mail-user
		mcs-label mem mem-bind mem-per-cpu mem-per-gpu mincpus network nodefile nodelist nodes ntasks
		ntasks-per-core ntasks-per-gpu ntasks-per-node ntasks-per-socket open-mode partition power prefer priority
		profile qos reservation signal sockets-per-node switches thread-spec threads-per-core time time-min tmp
		uid wait-all-nodes wckey`)

	longOption = lazy.Regexp(`(?s)^--([a-z][-_a-z0-9]*)(=.*)?$`)
	// Letters that take no value may come before the one that does, as in -Hvpmain.
	shortOption = lazy.Regexp(`(?s)^-[HOQsv]*([A-Za-z])(.*)$`)
)

// checkOption refuses an option that would take another argument for its value,
// or hide the job. Like sbatch, it takes any start of a long option for the whole.
func checkOption(option string) error {
	var isOurs, choosesCluster, lacksValue bool
	if match := longOption().FindStringSubmatch(option); match != nil {
		abbreviates := func(full string) bool { return strings.HasPrefix(full, match[1]) }
		isOurs, choosesCluster = slices.ContainsFunc(ourOptions, abbreviates), abbreviates("clusters")
		lacksValue = match[2] == "" && slices.ContainsFunc(valueOptions, abbreviates)
	} else if match := shortOption().FindStringSubmatch(option); match != nil {
		isOurs, choosesCluster = strings.Contains("aJoeDWhV", match[1]), match[1] == "M"
		lacksValue = match[2] == "" && !strings.Contains("HOQsvk", match[1])
	} else {
		lacksValue = true
	}
	switch {
	case choosesCluster:
		return fmt.Errorf("wsnlab could not follow jobs submitted with %q; name the cluster in the variable SLURM_CLUSTERS", option)
	case isOurs:
		return fmt.Errorf("wsnlab could not follow jobs submitted with %q", option)
	case lacksValue:
		return fmt.Errorf("%q is not an sbatch option with its value, such as --mem=4G", option)
	}
	return nil
}
