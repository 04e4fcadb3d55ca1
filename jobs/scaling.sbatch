#!/usr/bin/env bash
# Strong and weak scaling on 1, 2, 4, ... of the job's ranks: a CSV, a plot and a table in the log.
#SBATCH --job-name=dbar-scaling
#SBATCH --output=%x-%j.log
#SBATCH --ntasks=64
#SBATCH --exclusive
#SBATCH --time=1:00:00
set -euo pipefail

potential=(--q '1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2')
points=(--grid 256 --kmax 30) # of the strong study, and of the weak study on one rank
options=(strong weak)
output=scaling # a folder

# Slurm runs a copy of this file, so it is asked where the original is.
script=${SLURM_JOB_ID:+$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %o | sed -n 1p)}
for site in {"$(dirname "${script:-$0}")",.,jobs,"$(dirname "$(command -v dbar)")"/../{share/dbar/,}jobs}/site.sh; do
    [ ! -f "$site" ] || break
done
# shellcheck source=jobs/site.sh
source "${DBAR_SITE:-$site}"
job_begin "$@"

"$DBAR_PYTHON" "$dbar_jobs/../bench/scaling/scaling.py" --dbar "$DBAR_PROGRAM" --launcher "$DBAR_LAUNCHER" \
    --max-ranks "${SLURM_NTASKS:-1}" --output "$output" "${potential[@]}" "${points[@]}" "${options[@]}"
