#!/usr/bin/env bash
# What differs from one cluster to the next. Every job template reads this file, and prefers a copy of it
# that stands beside the template. Each setting yields to the same variable in the environment.

# The modules that dbar was built with, such as 'gcc/12 openmpi/4.1 petsc/3.18-complex'.
: "${DBAR_MODULES:=}"

# sbatch takes these two from its own environment, before any job runs. So either submit with
# `bash sweep.sbatch`, or source this file once in your shell and then use plain sbatch.
: "${SBATCH_PARTITION:=}"
: "${SBATCH_ACCOUNT:=}"

# 'srun --mpi=pmix' or 'mpirun', with any options but the number of ranks.
: "${DBAR_LAUNCHER:=srun --mpi=pmix}"

# The program. Left empty, it is the one built or installed with this file, or else the one on PATH.
: "${DBAR_PROGRAM:=}"

# A Python that has h5py. Only the scaling studies need it.
: "${DBAR_PYTHON:=python3}"

# A job gives up once it has been requeued this often.
: "${DBAR_MAX_REQUEUES:=100}"

# ---- No settings below this line. ----

[ -z "$SBATCH_PARTITION" ] || export SBATCH_PARTITION
[ -z "$SBATCH_ACCOUNT" ] || export SBATCH_ACCOUNT
# shellcheck disable=SC2086 # a list of names
[ -z "$DBAR_MODULES" ] || module load $DBAR_MODULES

dbar_jobs=$(dirname "${BASH_SOURCE[0]}")
if [ -z "$DBAR_PROGRAM" ]; then
    DBAR_PROGRAM=$(PATH=$dbar_jobs/../build:$dbar_jobs/../../../bin:$PATH command -v dbar || echo dbar)
fi

# A copy of this file finds the rest of jobs/ from the program.
for dbar_jobs in "$dbar_jobs" "$(dirname "$(command -v "$DBAR_PROGRAM")")"/../{share/dbar/jobs,jobs} ""; do
    [ ! -f "$dbar_jobs/common.sh" ] || break
done
if [ -z "$dbar_jobs" ]; then
    echo "site.sh: cannot find jobs/common.sh; set DBAR_PROGRAM, or copy common.sh beside site.sh" >&2
    return 2
fi
# shellcheck source=jobs/common.sh
source "$dbar_jobs/common.sh"
