"""Pipes each partition of a JSON Lines file through pxi, on Apache Spark.

    spark-submit spark.py slow   requests.jsonl OUTPUT_FOLDER    each slow request
    spark-submit spark.py totals requests.jsonl OUTPUT_FOLDER    requests and milliseconds for each service

Every executor needs node and pxi, at a place that is on the driver's PATH.
"""

import os
import shlex
import sys

from pyspark import SparkContext


def pxi(lines, *arguments):
    command = shlex.join(["pxi", "--threads", "1", *arguments])
    # By default Spark gives the command no environment, and takes a failed command for a finished one.
    return lines.pipe(command, env={"PATH": os.environ["PATH"]}, checkCode=True)


def slow(lines):
    return pxi(lines, "filter", ".req.ms > 900", "pick", "service,req.path,req.ms")


def totals(lines):
    parts = pxi(lines, "aggregate", "{service: .service, requests: count(), ms: sum(Math.round(.req.ms))}")
    # Without the shuffle, Spark would run the first step in one task too.
    gathered = parts.repartition(1)
    merge = "{service: .service, requests: sum(.requests), ms: sum(.ms)}"
    return pxi(gathered, "aggregate", merge, "sortBy", ".service")


if __name__ == "__main__":
    job, source, output = sys.argv[1:]
    with SparkContext(appName=f"pxi {job}") as spark:
        lines = spark.textFile(source, minPartitions=4)
        {"slow": slow, "totals": totals}[job](lines).saveAsTextFile(output)
