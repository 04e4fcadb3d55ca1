#!/usr/bin/env bash
# One sweep as an array of small jobs, each of which computes a shard and requeues itself until that is done.
#     array=$(sbatch --parsable array.sbatch)
#     sbatch --dependency=afterany:$array merge.sbatch
#SBATCH --job-name=dbar-array
#SBATCH --output=%x-%A_%a.log
#SBATCH --array=0-15
#SBATCH --ntasks=8
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

potential=(--q '1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2')
points=(--grid 4096 --kmax 100)
options=(--tol 1e-12)
output=table.h5 # as in merge.sbatch
# As many as --array has above. Stated apart, so that `sbatch --array=3` can repeat one shard.
shards=${DBAR_SHARDS:-16}

# Slurm runs a copy of this file, so it is asked where the original is.
script=${SLURM_JOB_ID:+$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %o | sed -n 1p)}
for site in {"$(dirname "${script:-$0}")",.,jobs,"$(dirname "$(command -v dbar)")"/../{share/dbar/,}jobs}/site.sh; do
    [ ! -f "$site" ] || break
done
# shellcheck source=jobs/site.sh
source "${DBAR_SITE:-$site}"
job_begin "$@"

mkdir -p "$output.shards"
job_run "$output.shards/$((SLURM_ARRAY_TASK_ID % shards)).h5" sweep --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    "${potential[@]}" "${points[@]}" "${options[@]}"
