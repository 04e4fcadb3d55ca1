#!/usr/bin/env bash
# Installs what is missing, builds dbar, computes a table on the cores at hand, and draws it.
set -euo pipefail
# Slurm runs a copy of a batch script, so there the checkout is where it was submitted.
here=$(dirname "${BASH_SOURCE[0]}")
[ -f "$here/setup.sh" ] || here=${SLURM_SUBMIT_DIR:-.}/jobs
# shellcheck source=jobs/setup.sh
source "$here/setup.sh"

install_packages "${build_packages[@]}"
build_into build

results=$root/build/quickstart
mkdir -p "$results"
ranks=$(env -u OMP_NUM_THREADS nproc)
mpirun -n "$((ranks < 16 ? ranks : 16))" --oversubscribe --bind-to none "$root/build/dbar" sweep \
    --q '1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2' --grid 128 --kmax 8 -o "$results/skew.h5" --force </dev/null
"$root/build/dbar" plot "$results/skew.h5" -o "$results/skew.png" --force

cat <<END

The table is   $results/skew.h5
Its picture is $results/skew.png
The program is $root/build/dbar; try --help, or: build/dbar info build/quickstart/skew.h5
END
