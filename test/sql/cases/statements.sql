-- A view, which a later statement reads
CREATE TEMPORARY VIEW rich AS SELECT name FROM people WHERE pay > 400;
SELECT * FROM rich
----
name
Fay

-- A view keeps what its names meant when it was made
CREATE TEMP VIEW base (n) AS VALUES (1);
CREATE TEMP VIEW above AS SELECT n FROM base;
CREATE OR REPLACE TEMP VIEW base AS SELECT n + 1 AS n FROM base;
SELECT above.n AS old, base.n AS new FROM above, base
----
old | new
1 | 2

-- A view is not replaced by accident
CREATE TEMP VIEW people AS SELECT 1
----
AnalysisError VIEW_EXISTS: The view "people" exists already. Use CREATE OR REPLACE.

-- A view is checked when it is made
CREATE TEMP VIEW broken AS SELECT nmae FROM people
----
AnalysisError UNKNOWN_COLUMN: Unknown column "nmae": did you mean "name"? The columns are "id", "name", "team", "pay", "joined".

-- DROP VIEW
CREATE TEMP VIEW people2 AS SELECT 1;
DROP VIEW people2;
DROP VIEW IF EXISTS people2;
DROP VIEW people2
----
AnalysisError UNKNOWN_TABLE: There is no view "people2" to drop.

-- EXPLAIN
EXPLAIN SELECT id FROM range(10) WHERE id > 1 + 2
----
plan
Filter (id > 3)
  Scan range(10) [id]
