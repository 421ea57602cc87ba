#!/bin/sh
exec "$1" task "$2" "$SLURM_ARRAY_TASK_ID"
