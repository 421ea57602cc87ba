#!/bin/sh
"$1" task --help >/dev/null
status=$?
case $status in
0) exec "$1" task "$2" "$SLURM_ARRAY_TASK_ID" ;;
130 | 137 | 143) ;;
*) echo "wsnlab cannot start on this node ($(uname -n), $(uname -m)): exit status $status" ;;
esac
exit $status
