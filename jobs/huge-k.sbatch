#!/usr/bin/env bash
# A few values at a |k| whose grid is too large for one rank: groups of ranks share each solve.
# A solve that is stopped starts again, so --time must cover one. `dbar sweep --dry-run` gives its size.
#SBATCH --job-name=dbar-huge-k
#SBATCH --output=%x-%j.log
#SBATCH --ntasks=64
#SBATCH --mem-per-cpu=2G
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

potential=(--q '1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2')
points=(--line 5000:20000:16)
options=(--method iterative) # auto would take the asymptotic formula wherever that meets the tolerance
output=huge-k.h5
ranks_per_k=${DBAR_RANKS_PER_K:-16}

# Slurm runs a copy of this file, so it is asked where the original is.
script=${SLURM_JOB_ID:+$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %o | sed -n 1p)}
for site in {"$(dirname "${script:-$0}")",.,jobs,"$(dirname "$(command -v dbar)")"/../{share/dbar/,}jobs}/site.sh; do
    [ ! -f "$site" ] || break
done
# shellcheck source=jobs/site.sh
source "${DBAR_SITE:-$site}"
job_begin "$@"

job_run "$output" sweep --ranks-per-k "$ranks_per_k" "${potential[@]}" "${points[@]}" "${options[@]}"
