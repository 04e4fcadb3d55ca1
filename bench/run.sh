#!/usr/bin/env bash
# Installs what is missing, builds dbar, and prints the tables of docs/performance.md. Name sections to run
# only those; --help lists them. Nothing else should be running.
set -euo pipefail
# shellcheck source=jobs/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../jobs/setup.sh"

install_packages "${build_packages[@]}" python3-numpy python3-scipy python3-h5py
build_into build -Db_ndebug=if-release >&2
meson compile -C "$root/build" transform >&2

OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "$debian_python" "$root/bench/speed.py" "$@"
