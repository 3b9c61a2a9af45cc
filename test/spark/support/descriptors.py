"""Prints the fields, enum values and methods of the Spark Connect protocol in pyspark."""

import json

from google.protobuf.descriptor import FieldDescriptor
from pyspark.sql.connect.proto import base_pb2

SCALARS = {v: k[5:].lower() for k, v in vars(FieldDescriptor).items() if k.startswith("TYPE_")}
facts = {}


def add_message(message):
    if message.full_name in facts:
        return
    facts[message.full_name] = "message"
    for field in message.fields:
        inner = field.message_type or field.enum_type
        kind = inner.full_name if inner else SCALARS[field.type]
        if field.message_type and inner.GetOptions().map_entry:
            kind = "map"
        elif field.is_repeated:
            kind += "[]"
        facts[f"{message.full_name}.{field.camelcase_name}"] = f"{kind} = {field.number}"
        if field.message_type:
            add_message(inner)
        elif field.enum_type:
            facts.update({f"{inner.full_name}.{v.name}": str(v.number) for v in inner.values})


for method in base_pb2.DESCRIPTOR.services_by_name["SparkConnectService"].methods:
    facts[method.full_name] = f"{method.input_type.full_name} -> {method.output_type.full_name}"
    add_message(method.input_type)
    add_message(method.output_type)
print(json.dumps(facts))
