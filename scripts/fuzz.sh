#!/usr/bin/env bash
# Usage: scripts/fuzz.sh [SECONDS [READER...]]
# Fuzzes each reader for SECONDS (30) with libFuzzer, under AddressSanitizer and
# UndefinedBehaviorSanitizer. Corpora and findings stay in build-fuzz/; to replay a finding, pass it
# to build-fuzz/tests/fuzz_readers.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

seconds=${1:-30}
readers=("${@:2}")
((${#readers[@]})) || readers=(text mps lp dec smps multistage xpansion solution start transport)
work=$root/build-fuzz
models=$root/tests/models/formats
seeds=$root/tests/fuzz/seeds
solutions=$root/tests/coordinator/solution/data

# seed OPTIONS [NAME=]FILE...: adds an input to the corpus, as tests/fuzz/readers.c describes it.
seed() {
    local file name
    {
        printf '%b' "\\0$(printf %o "$1")"
        for file in "${@:2}"; do
            name=${file%%=*}
            printf '\n=== %s\n' "${name##*/}"
            cat "${file#*=}"
        done
    } >"$corpus/seed-$((++seed_count))"
}

seed_reader() {
    case $1 in
    text)
        seed 0 m.mps=<(gzip -n <"$models/bakery.mps")
        for packer in bzip2 xz zstd; do
            if command -v "$packer" >/dev/null; then seed 1 m=<("$packer" <"$seeds/forms.lp"); fi
        done
        seed 0 m.mps=<(iconv -t UTF-16 "$models/portfolio.qps")
        seed 1 m.mps=<(LC_ALL=C sed 's/Y/\xe9/; s/$/\r/' "$seeds/fixed.mps")
        ;;
    mps)
        seed 0 "$models/bakery.mps"
        seed 32 "$models/portfolio.qps"
        seed 1 "$seeds/fixed.mps"
        seed 1 "$seeds/sets.mps" sets.dec="$seeds/notes.dec"
        ;;
    lp)
        seed 1 "$seeds/forms.lp"
        seed 0 "$seeds/names.lp"
        seed 32 "$solutions/mills.lp"
        ;;
    dec) seed 0 "$solutions"/mills.{lp,dec} ;;
    smps)
        seed 0 "$models"/kiosk.*
        seed 16 "$models"/kiosk.*
        seed 8 "$models"/kiosk.{cor,tim} kiosk.sto="$seeds/laws.sto"
        seed 0 kiosk.cor=<(sed 's/^ENDATA/QUADOBJ\n order order 1 sell 1\n sell sell 2\n&/' \
            "$models/kiosk.cor") "$models"/kiosk.{tim,sto}
        ;;
    multistage)
        seed 0 "$models"/reservoir.{smps,cor,tim,sto}
        seed 0 "$models"/{tree.smps,reservoir.cor,reservoir.tim,tree.sto}
        ;;
    xpansion)
        seed 0 "$seeds"/{study.json,structure.txt,weights.txt,master.mps,week.mps}
        seed 0 "$seeds"/{resumed.json,structure.txt,saved.mps,week.mps}
        ;;
    solution)
        seed 0 "$models"/kiosk.* solution="$seeds/kiosk.txt"
        seed 0 "$models"/kiosk.* solution="$seeds/kiosk.csv"
        ;;
    start)
        seed 0 "$models"/kiosk.* start=<(echo "order 40")
        seed 0 "$models"/kiosk.* start="$seeds/start.csv"
        seed 0 "$models"/kiosk.* start="$seeds/start.json"
        ;;
    transport)
        seed 64 "$root/examples/transport/three_by_four.csv"
        seed 64 "$seeds/notes.csv"
        ;;
    *)
        echo "There is no reader named $1" >&2
        exit 2
        ;;
    esac
}

need_test_packages
need clang libclang-rt-dev
configure "$work" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Fuzz -DRAVINE_SANITIZE=ON \
    -DCMAKE_C_FLAGS="-O1 -gline-tables-only -fsanitize=fuzzer-no-link"
compile "$work" --target fuzz_readers

# Each run writes its files, which is fastest in memory.
[[ -w /dev/shm ]] && export TMPDIR=/dev/shm
status=0
for reader in "${readers[@]}"; do
    corpus=$work/corpus/$reader seed_count=0
    mkdir -p "$corpus"
    seed_reader "$reader"
    if OPENBLAS_NUM_THREADS=1 nice "$work/tests/fuzz_readers" "$corpus" -max_len=4096 -timeout=20 \
        -max_total_time="$seconds" -artifact_prefix="$work/$reader-" 2>"$work/$reader.log"; then
        echo "$reader: $(tail -n 1 "$work/$reader.log")"
    else
        echo "$reader: a finding; see $work/$reader.log"
        status=1
    fi
done
exit "$status"
