/**
 * The part of the Spark Connect protocol that we use. Names and numbers are the protocol's, and a
 * test holds them against the descriptors in pyspark.
 */
export const SCHEMA = `
syntax = "proto2";
package spark.connect;

service SparkConnectService {
  rpc ExecutePlan(ExecutePlanRequest) returns (stream ExecutePlanResponse);
  rpc ReattachExecute(ReattachExecuteRequest) returns (stream ExecutePlanResponse);
  rpc ReleaseExecute(ReleaseExecuteRequest) returns (ReleaseExecuteResponse);
  rpc Interrupt(InterruptRequest) returns (InterruptResponse);
  rpc AnalyzePlan(AnalyzePlanRequest) returns (AnalyzePlanResponse);
  rpc Config(ConfigRequest) returns (ConfigResponse);
  rpc AddArtifacts(stream AddArtifactsRequest) returns (AddArtifactsResponse);
  rpc FetchErrorDetails(FetchErrorDetailsRequest) returns (FetchErrorDetailsResponse);
  rpc ReleaseSession(ReleaseSessionRequest) returns (ReleaseSessionResponse);
}

message UserContext { string user_id = 1; }
message Plan { Relation root = 1; Command command = 2; }
message Command { WriteOperation write_operation = 2; }

message ExecutePlanRequest {
  string session_id = 1; UserContext user_context = 2; Plan plan = 3;
  repeated RequestOption request_options = 5; string operation_id = 6;
  string client_observed_server_side_session_id = 8;
  message RequestOption { ReattachOptions reattach_options = 1; }
}
message ReattachOptions { bool reattachable = 1; }
message ExecutePlanResponse {
  ArrowBatch arrow_batch = 2; string response_id = 13; ResultComplete result_complete = 14;
  ExecutionProgress execution_progress = 18;
  message ArrowBatch { int64 row_count = 1; bytes data = 2; }
  message ResultComplete {}
  message ExecutionProgress {
    repeated StageInfo stages = 1;
    message StageInfo { int64 num_tasks = 2; int64 num_completed_tasks = 3; }
  }
}
message ReattachExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string operation_id = 3;
  string last_response_id = 5; string client_observed_server_side_session_id = 6;
}
message ReleaseExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string operation_id = 3;
  ReleaseAll release_all = 5;
  message ReleaseAll {}
}
message ReleaseExecuteResponse {}
message InterruptRequest {
  string session_id = 1; UserContext user_context = 2; InterruptType interrupt_type = 4;
  string operation_id = 6;
  enum InterruptType { INTERRUPT_TYPE_OPERATION_ID = 3; }
}
message InterruptResponse {}
message ReleaseSessionRequest { string session_id = 1; UserContext user_context = 2; }
message ReleaseSessionResponse {}

message AnalyzePlanRequest {
  string session_id = 1; UserContext user_context = 2; Explain explain = 5;
  SparkVersion spark_version = 10; Persist persist = 14; Unpersist unpersist = 15;
  string client_observed_server_side_session_id = 17;
  message Explain {
    Plan plan = 1; ExplainMode explain_mode = 2;
    enum ExplainMode { EXPLAIN_MODE_SIMPLE = 1; }
  }
  message SparkVersion {}
  message Persist { Relation relation = 1; }
  message Unpersist { Relation relation = 1; }
}
message AnalyzePlanResponse {
  Explain explain = 3; SparkVersion spark_version = 8; string server_side_session_id = 15;
  message Explain { string explain_string = 1; }
  message SparkVersion { string version = 1; }
}

message KeyValue { string key = 1; string value = 2; }
message ConfigRequest {
  string session_id = 1; UserContext user_context = 2; Operation operation = 3;
  message Operation { Set set = 1; }
  message Set { repeated KeyValue pairs = 1; }
}
message ConfigResponse {}

message AddArtifactsRequest {
  string session_id = 1; UserContext user_context = 2; Batch batch = 3;
  BeginChunkedArtifact begin_chunk = 4; ArtifactChunk chunk = 5;
  string client_observed_server_side_session_id = 7;
  message ArtifactChunk { bytes data = 1; int64 crc = 2; }
  message SingleChunkArtifact { string name = 1; ArtifactChunk data = 2; }
  message Batch { repeated SingleChunkArtifact artifacts = 1; }
  message BeginChunkedArtifact {
    string name = 1; int64 total_bytes = 2; int64 num_chunks = 3; ArtifactChunk initial_chunk = 4;
  }
}
message AddArtifactsResponse {
  repeated ArtifactSummary artifacts = 1;
  message ArtifactSummary { bool is_crc_successful = 2; }
}

message FetchErrorDetailsRequest {
  string session_id = 1; UserContext user_context = 2; string error_id = 3;
}
message FetchErrorDetailsResponse {
  repeated Error errors = 2;
  message Error { string message = 2; SparkThrowable spark_throwable = 5; }
  message SparkThrowable { string error_class = 1; string sql_state = 4; }
}

message Relation {
  Read read = 2; Project project = 3; Filter filter = 4; Join join = 5; SetOperation set_op = 6;
  Sort sort = 7; Limit limit = 8; Aggregate aggregate = 9; Sample sample = 12; Offset offset = 13;
  Range range = 15; Repartition repartition = 17; Hint hint = 24;
  RepartitionByExpression repartition_by_expression = 27; MapPartitions map_partitions = 28;
  ChunkedCachedLocalRelation chunked_cached_local_relation = 45;
}
message Read {
  DataSource data_source = 2;
  message DataSource {
    string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4;
  }
}
message Project { Relation input = 1; repeated Expression expressions = 3; }
message Filter { Relation input = 1; Expression condition = 2; }
message Join {
  Relation left = 1; Relation right = 2; Expression join_condition = 3; JoinType join_type = 4;
  enum JoinType {
    JOIN_TYPE_INNER = 1; JOIN_TYPE_FULL_OUTER = 2; JOIN_TYPE_LEFT_OUTER = 3;
    JOIN_TYPE_RIGHT_OUTER = 4; JOIN_TYPE_LEFT_ANTI = 5; JOIN_TYPE_LEFT_SEMI = 6;
  }
}
message SetOperation {
  Relation left_input = 1; Relation right_input = 2; SetOpType set_op_type = 3; bool is_all = 4;
  enum SetOpType { SET_OP_TYPE_UNION = 2; }
}
message Sort { Relation input = 1; repeated Expression.SortOrder order = 2; bool is_global = 3; }
message Limit { Relation input = 1; int32 limit = 2; }
message Offset { Relation input = 1; int32 offset = 2; }
message Aggregate {
  Relation input = 1; GroupType group_type = 2; repeated Expression grouping_expressions = 3;
  repeated Expression aggregate_expressions = 4;
  enum GroupType { GROUP_TYPE_GROUPBY = 1; }
}
message Sample { Relation input = 1; double upper_bound = 3; int64 seed = 5; }
message Range { int64 end = 2; int64 step = 3; int32 num_partitions = 4; }
message Repartition { Relation input = 1; int32 num_partitions = 2; bool shuffle = 3; }
message Hint { Relation input = 1; string name = 2; }
message RepartitionByExpression {
  Relation input = 1; repeated Expression partition_exprs = 2; int32 num_partitions = 3;
}
message MapPartitions { Relation input = 1; CommonInlineUserDefinedFunction func = 2; }
message ChunkedCachedLocalRelation { repeated string dataHashes = 1; }

message Expression {
  ExpressionString expression_string = 4; SortOrder sort_order = 9;
  DirectShufflePartitionID direct_shuffle_partition_id = 22;
  message ExpressionString { string expression = 1; }
  message DirectShufflePartitionID { Expression child = 1; }
  message SortOrder {
    Expression child = 1; SortDirection direction = 2; NullOrdering null_ordering = 3;
    enum SortDirection { SORT_DIRECTION_ASCENDING = 1; SORT_DIRECTION_DESCENDING = 2; }
    enum NullOrdering { SORT_NULLS_FIRST = 1; SORT_NULLS_LAST = 2; }
  }
}
message CommonInlineUserDefinedFunction {
  string function_name = 1; bool deterministic = 2; repeated Expression arguments = 3;
  PythonUDF python_udf = 4;
}
message PythonUDF {
  DataType output_type = 1; int32 eval_type = 2; bytes command = 3; string python_ver = 4;
}
message DataType {
  Unparsed unparsed = 24;
  message Unparsed { string data_type_string = 1; }
}

message WriteOperation {
  Relation input = 1; string source = 2; string path = 3; SaveMode mode = 5;
  repeated string partitioning_columns = 7; map<string, string> options = 9;
  enum SaveMode { SAVE_MODE_APPEND = 1; SAVE_MODE_OVERWRITE = 2; }
}
`.replace(/(?<=[{;]\s+)(?!repeated |message |enum |rpc )(?=[\w.]+ \w+ = )/g, 'optional ');
