// Package network analyses a user's own network, as the commands reliability, reach and plan,
// and as the network.* models.
package network

import (
	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/command"
	"wsnlab/experiments/network/internal/models"
	"wsnlab/pipeline/model"
)

// Models returns the network.* models.
func Models() []model.Model { return models.All() }

// Command returns the command "reliability FILE".
func Command() *cobra.Command { return command.Reliability() }

// ReachCommand returns the command "reach FILE".
func ReachCommand() *cobra.Command { return command.Reach() }

// PlanCommand returns the command "plan FILE".
func PlanCommand() *cobra.Command { return command.Plan() }
