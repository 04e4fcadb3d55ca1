#!/usr/bin/env bash
# Joins the shards of array.sbatch into one table, or says which are missing. It leaves the shards in place.
#SBATCH --job-name=dbar-merge
#SBATCH --output=%x-%j.log
#SBATCH --ntasks=1
#SBATCH --time=0:30:00
set -euo pipefail

output=table.h5 # as in array.sbatch

# Slurm runs a copy of this file, so it is asked where the original is.
script=${SLURM_JOB_ID:+$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %o | sed -n 1p)}
for site in {"$(dirname "${script:-$0}")",.,jobs,"$(dirname "$(command -v dbar)")"/../{share/dbar/,}jobs}/site.sh; do
    [ ! -f "$site" ] || break
done
# shellcheck source=jobs/site.sh
source "${DBAR_SITE:-$site}"
job_begin "$@"

job_launch merge --resume -o "$output" "$output".shards/*.h5
