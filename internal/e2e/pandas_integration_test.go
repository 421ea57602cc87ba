//go:build integration && unix

package e2e

import (
	"os/exec"
	"testing"
)

func TestIntegrationTheManualsLoaderKeepsEveryValue(t *testing.T) {
	const awkward = `
cat >data/awkward.csv <<'END'
x,label,n
0.30000000000000004,-3dB,1
5e-324,NA,
inf,'tis,3
END
printf '[[experiment]]\nid = "awkward"\nmodel = "data.csv"\nparams.file = "data/awkward.csv"\n' >>experiments.toml
wsnlab run awkward
/usr/bin/python3 -c 'from load import load; print(load("awkward").to_dict("list"))'
`
	shell := exec.Command("sh", "-ec", script(t, "docs/results.md")+awkward)
	shell.Dir = t.TempDir()
	wantAll(t, succeed(t, shell), "loss_high",
		`{'x': [0.30000000000000004, 5e-324, inf], 'label': ['-3dB', 'NA', "'tis"], 'n': [1.0, nan, 3.0]}`)
}
