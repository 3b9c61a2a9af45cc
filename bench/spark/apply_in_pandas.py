"""The job in PySpark: each group is sorted in pandas, and summed up with no loop over its rows."""

import json
import os
import sys

import numpy as np
import pandas as pd
from pyspark.sql import SparkSession

GAP = 30 * 60_000


def summarize(key, events):
    events = events.sort_values("ts")
    visits = 1 + np.count_nonzero(np.diff(events["ts"].to_numpy()) > GAP)
    weights = 0.1 * 0.9 ** np.arange(len(events) - 1, -1, -1)
    ema = weights @ events["value"].to_numpy()
    return pd.DataFrame({"uid": [key[0]], "visits": [visits], "ema": [ema]})


remote, path = sys.argv[1:]
spark = SparkSession.builder.remote(remote).getOrCreate()
groups = spark.read.parquet(path).groupBy("uid")
summaries = groups.applyInPandas(summarize, "uid int, visits int, ema double")

print("null", flush=True)
for command in sys.stdin:
    if command.strip() == "run":
        table = summaries.toArrow()
        print("null", flush=True)
    else:
        print(json.dumps(table.to_pylist()), flush=True)

# A normal exit releases the session, and retries for minutes if the server has stopped first.
os._exit(0)
