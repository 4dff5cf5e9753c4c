#!/usr/bin/env bash
# Runs pxi over the parts of one file with GNU parallel.
#
#   parallel.sh slow   requests.jsonl    each slow request, in the order of the file
#   parallel.sh totals requests.jsonl    requests and milliseconds for each service
#   parallel.sh units  sales.csv         units for each region, from CSV
#
# Further arguments go to parallel, such as --jobs 8, or --sshlogin for other machines.
set -euo pipefail

job=${1:?name a job: slow, totals or units}
file=${2:?name a file}
options=("${@:3}")

# One part for each job slot, cut at line ends. A part that fails makes this script fail. With `--halt now`, the
# report that says why could be lost.
each_part() {
  parallel --pipe-part --arg-file "$file" --block -1 --keep-order --halt soon,fail=1 \
    "${options[@]}" --quote pxi --threads 1 "$@"
}

case $job in
  slow)
    each_part filter '.req.ms > 900' pick service,req.path,req.ms
    ;;
  totals)
    # The parts' sums are held until every part has succeeded, so a failure prints no totals that look right.
    parts=$(each_part aggregate '{service: .service, requests: count(), ms: sum(Math.round(.req.ms))}')
    pxi aggregate '{service: .service, requests: sum(.requests), ms: sum(.ms)}' <<< "$parts"
    ;;
  units)
    # Each part gets a copy of the header, and writes JSON Lines, which has none. Only the last step writes CSV.
    options+=(--header :)
    parts=$(each_part --from csv aggregate '{region: .region, units: sum(.qty)}')
    pxi aggregate '{region: .region, units: sum(.units)}' --to csv <<< "$parts"
    ;;
  *)
    echo "unknown job: $job" >&2
    exit 2
    ;;
esac
