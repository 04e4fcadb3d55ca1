#!/usr/bin/env bash
# One sweep, which requeues itself until its table is written. Copy it, edit it, and submit it with sbatch.
#SBATCH --job-name=dbar-sweep
#SBATCH --output=%x-%j.log
#SBATCH --ntasks=64
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Single quotes keep spaces, *, " and $ as they are.
potential=(--q '1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2')
points=(--grid 4096 --kmax 100)
options=(--tol 1e-12)
output=table.h5

# Slurm runs a copy of this file, so it is asked where the original is.
script=${SLURM_JOB_ID:+$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %o | sed -n 1p)}
for site in {"$(dirname "${script:-$0}")",.,jobs,"$(dirname "$(command -v dbar)")"/../{share/dbar/,}jobs}/site.sh; do
    [ ! -f "$site" ] || break
done
# shellcheck source=jobs/site.sh
source "${DBAR_SITE:-$site}"
job_begin "$@"

job_run "$output" sweep "${potential[@]}" "${points[@]}" "${options[@]}"
