#!/usr/bin/env bash
# Runs the recipes for real, against this checkout's build: check.sh [parallel] [spark]
# Each must give what one process gives, and must fail when one part holds a bad record.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin
ln -s "$here/../../dist/pxi.cjs" bin/pxi
export PATH=$work/bin:$PATH HOME=$work

fail() {
  echo "FAILED: $1" >&2
  tail -n 30 log >&2
  exit 1
}

same() {
  [[ -s $2 ]] && cmp "$2" "$3" || fail "$1"
  echo "ok: $1"
}

# The command must fail, and for the bad record rather than for any other reason.
refused() {
  local title=$1
  shift
  if "$@" > output 2> log || ! grep -q 'pxi: line [0-9]' log; then fail "$title"; fi
  echo "ok: $title"
}

seq 40000 | pxi 'n => ({service: ["web", "café", "pay"][n % 3], req: {path: `/${n}`, ms: (n * 37 % 4000) / 4}})' > requests.jsonl
seq 40000 | pxi 'n => ({region: ["north", "south, far"][n % 2], qty: n % 7})' --to csv > sales.csv
sed '30000s/}}$//' requests.jsonl > broken.jsonl

pxi filter '.req.ms > 900' pick service,req.path,req.ms requests.jsonl > slow.expected
pxi aggregate '{service: .service, requests: count(), ms: sum(Math.round(.req.ms))}' requests.jsonl > totals.expected
pxi aggregate '{region: .region, units: sum(.qty)}' sales.csv --to csv > units.expected

check_parallel() {
  for job in slow:requests.jsonl totals:requests.jsonl units:sales.csv; do
    "$here/parallel.sh" "${job%:*}" "${job#*:}" --jobs 4 > output 2> log || fail "parallel: ${job%:*}"
    same "parallel: ${job%:*}" "${job%:*}.expected" output
  done
  for job in slow totals; do
    refused "parallel: a bad part fails $job" "$here/parallel.sh" $job broken.jsonl --jobs 4
  done
}

# Two executors of one core and 512 MB, each a process of its own, that listen on the loopback address only.
submit() {
  SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1 spark-submit --master 'local-cluster[2,1,512]' \
    --conf spark.executor.memory=512m --conf spark.ui.enabled=false \
    --conf spark.scheduler.minRegisteredResourcesRatio=1 --conf spark.task.maxFailures=2 \
    --conf spark.driver.host=127.0.0.1 --conf spark.driver.bindAddress=127.0.0.1 \
    "$here/spark.py" "$1" "$work/$2" "$work/$1-$2.out" >&2
}

check_spark() {
  cp slow.expected slow.spark
  pxi sortBy .service < totals.expected > totals.spark
  for job in slow totals; do
    submit $job requests.jsonl 2> log || fail "spark: $job"
    cat $job-requests.jsonl.out/part-* > output
    same "spark: $job" $job.spark output
    submit $job broken.jsonl 2> log && fail "spark: a bad partition fails $job"
    grep -q 'Pipe function .* exited with error code 1' log || fail "spark: a bad partition fails $job"
    echo "ok: spark: a bad partition fails $job"
  done
}

[[ $# -gt 0 ]] || set -- parallel spark
for recipe in "$@"; do "check_$recipe"; done
