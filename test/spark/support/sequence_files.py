"""Reads FOLDER/ours/* with Hadoop's reader, and writes FOLDER/pairs.json to FOLDER/theirs/*."""

import json
import sys
from pathlib import Path

from pyspark import SparkConf, SparkContext

IO = "org.apache.hadoop.io"
OUTPUT = "mapreduce.output.fileoutputformat.compress"
SYNC_BYTES = 16
WRITTEN = [
    (None, "NONE"),
    ("DefaultCodec", "RECORD"),
    ("DefaultCodec", "BLOCK"),
    ("SnappyCodec", "BLOCK"),
    ("BZip2Codec", "BLOCK"),
]

folder = Path(sys.argv[1])
pairs = [tuple(pair) for pair in json.loads((folder / "pairs.json").read_text("utf-8"))]
conf = SparkConf().set("spark.ui.enabled", "false").set("spark.driver.host", "127.0.0.1")
conf.set("spark.driver.defaultJavaOptions", "-XX:TieredStopAtLevel=1")


def count_syncs(part):
    data = part.read_bytes()
    start = data.index(b"\xff\xff\xff\xff")
    return data.count(data[start : start + 4 + SYNC_BYTES])


with SparkContext("local[1]", "sequence files", conf=conf) as context:
    # In several splits, so that Hadoop must also find its way by our sync marks.
    read = {
        path.name: {
            "isEqual": context.sequenceFile(str(path), minSplits=3).collect() == pairs,
            "syncs": count_syncs(path / "part-00000"),
        }
        for path in (folder / "ours").iterdir()
    }
    for codec, kind in WRITTEN:
        settings = {OUTPUT: str(codec is not None).lower(), f"{OUTPUT}.type": kind}
        if codec:
            settings[f"{OUTPUT}.codec"] = f"{IO}.compress.{codec}"
        context.parallelize(pairs, 1).saveAsNewAPIHadoopFile(
            str(folder / "theirs" / f"{codec} {kind}"),
            "org.apache.hadoop.mapreduce.lib.output.SequenceFileOutputFormat",
            f"{IO}.Text",
            f"{IO}.LongWritable",
            conf=settings,
        )
print(json.dumps(read))
