#!/usr/bin/env bash
# Hunts for wrong values; --help lists the options. Unless --program names another dbar, it builds this one first.
set -euo pipefail
# shellcheck source=jobs/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../jobs/setup.sh"

install_packages python3-numpy python3-scipy python3-h5py python3-gmpy2 python3-mpmath
if [[ " $*" != *" --program"* && " $*" != *" --help"* ]]; then
    install_packages "${build_packages[@]}"
    build_into build >&2
fi

OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONPATH=$root/bench exec "$debian_python" -m hunt "$@"
