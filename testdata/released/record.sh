#!/bin/sh
# Records what the tests in internal/e2e hold today's code against:
#
#   record.sh COMMIT CHECKOUT BINARY
#
# CHECKOUT and BINARY are those of the released COMMIT. A failing test is no reason
# to run this: mend the code, unless the released result was wrong.
#
#   COMMIT/project/     a user's project, with its goldens, manifest, cache and a Slurm submission
#   COMMIT/networks/    if there is one, a project with the goldens of the network models
#   COMMIT/program/     if there is one, a user's Go program, with its goldens and what it printed
#   COMMIT/surface.txt  commands, flags, Mage targets, models, columns, and TOML and JSON keys
#   COMMIT/api.export   the exported Go API, for apidiff
#   slurm/              stand-ins for a cluster that accepts jobs and loses them
set -eu
release=$(realpath "$2")
wsnlab=$(realpath "$3")
cd "$(dirname "$0")"
here=$PWD
record=$here/$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
case $1 in # the experiment that the profile paper changes
aea27e6) profiled=polyhex/split ;;
*) profiled=sim/runs ;;
esac

# A submission records its folder, which should not be that of anyone's checkout.
rm -rf "$record/project/out" "$record/project/data/golden"
cp -R "$record/project" "$scratch"
cd "$scratch/project"
"$wsnlab" accept --profile paper "$profiled"
rm -rf out # or there would be nothing to submit
"$wsnlab" accept
PATH="$here/slurm:$PATH" "$wsnlab" run --profile paper --executor slurm --detach "$profiled"
"$wsnlab" check --strict
rm -rf squeue.log out/.cache/slurm/bin-*
find out \( -name '*.png' -o -name '*.pdf' -o -name '*.svg' \) -delete
cp -R . "$record/project"

if [ -d "$record/networks" ]; then
  cd "$record/networks"
  rm -rf data
  "$wsnlab" accept --out "$scratch/networks-out"
fi

if [ -d "$record/program" ]; then
  cp "$record/program/main.go" "$scratch"
  cd "$scratch"
  go mod init program
  go work init . "$release"
  go build -o program .
  cd "$record/program"
  rm -rf data
  "$scratch/program" accept --out "$scratch/program-out"
  "$scratch/program" tour >tour.txt
fi

cd "$here/../.."
go build -o "$scratch/apidiff" golang.org/x/exp/cmd/apidiff
(cd "$release" && GOFLAGS=-trimpath "$scratch/apidiff" -m -w "$record/api.export" wsnlab)
go test ./internal/e2e -run '^TestReleasedSurfaceIsKept$' \
  -record-surface="$record/surface.txt" -record-program="$wsnlab" -record-magefile="$release/magefile.go"
