-- A missing expression
SELECT id, FROM people
----
ParseError SYNTAX_ERROR: Expected an expression, but found "FROM". (line 1, column 12)
SELECT id, FROM people
           ^

-- The line and the column are counted from 1
SELECT id
FROM people
WHERE pay > AND id = 1
----
ParseError SYNTAX_ERROR: Expected an expression, but found "AND". (line 3, column 13)
WHERE pay > AND id = 1
            ^

-- The text ends early
SELECT (1 + 2
----
ParseError SYNTAX_ERROR: Expected ")", but the text ends here. (line 1, column 14)
SELECT (1 + 2
             ^

-- A misspelt keyword
SELEC 1
----
ParseError SYNTAX_ERROR: Expected a query, such as SELECT, but found "SELEC". Is "SELEC" meant to be SELECT? (line 1, column 1)
SELEC 1
^

-- A misspelt keyword that passes for an alias
SELECT * FORM people
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "people". Is "FORM" meant to be FROM? (line 1, column 15)
SELECT * FORM people
              ^

-- A missing comma
SELECT id name pay FROM people
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "pay". (line 1, column 16)
SELECT id name pay FROM people
               ^

-- Clauses out of order
SELECT id FROM people ORDER BY id WHERE id > 1
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "WHERE". (line 1, column 35)
SELECT id FROM people ORDER BY id WHERE id > 1
                                  ^

-- A missing BY
SELECT id FROM people GROUP id
----
ParseError SYNTAX_ERROR: Expected BY, but found "id". (line 1, column 29)
SELECT id FROM people GROUP id
                            ^

-- A missing table
SELECT id FROM WHERE id > 1
----
ParseError SYNTAX_ERROR: Expected a table, but found "WHERE". (line 1, column 16)
SELECT id FROM WHERE id > 1
               ^

-- A missing END
SELECT CASE WHEN true THEN 1 FROM people
----
ParseError SYNTAX_ERROR: Expected END, but found "FROM". (line 1, column 30)
SELECT CASE WHEN true THEN 1 FROM people
                             ^

-- An unclosed string
SELECT 'abc FROM people
----
ParseError SYNTAX_ERROR: This string is never closed. (line 1, column 8)
SELECT 'abc FROM people
       ^

-- A reserved word as a name
SELECT 1 FROM people AS select
----
ParseError SYNTAX_ERROR: Expected a name, but found "select". To use it as a name, put it between backticks. (line 1, column 25)
SELECT 1 FROM people AS select
                        ^

-- The caret allows for wide characters
SELECT '日本語' # 1
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "#". A comment begins with --. (line 1, column 14)
SELECT '日本語' # 1
                ^

-- A name that begins with a digit
SELECT 1st FROM people
----
ParseError SYNTAX_ERROR: This is not a number. A name that begins with a digit goes between backticks. (line 1, column 8)
SELECT 1st FROM people
       ^

-- An unknown column
SELECT nme FROM people
----
AnalysisError UNKNOWN_COLUMN: Unknown column "nme": did you mean "name"? The columns are "id", "name", "team", "pay", "joined".

-- An unknown table
SELECT * FROM peple
----
AnalysisError UNKNOWN_TABLE: Unknown table "peple": did you mean "people"? The views are "people", "teams", "a", "b". (line 1, column 15)
SELECT * FROM peple
              ^

-- An unknown function
SELECT uper(name) FROM people
----
AnalysisError UNKNOWN_FUNCTION: The function "uper" is unknown or not supported: did you mean "upper"? (line 1, column 8)
SELECT uper(name) FROM people
       ^

-- An unknown type
SELECT CAST(1 AS integr)
----
AnalysisError UNKNOWN_TYPE: Unknown type "integr". The types are boolean, tinyint, byte, smallint, short, int, integer, bigint, long, float, real, double, string, binary, date, timestamp, timestamp_ltz, decimal(p,s), array<t>, map<k,v>, struct<a:t>. (line 1, column 18)
SELECT CAST(1 AS integr)
                 ^

-- A wrong count of arguments
SELECT upper(name, name) FROM people
----
AnalysisError TYPE_MISMATCH: "upper" needs one string, but got name (string) and name (string).

-- A wrong type
SELECT joined * 2 FROM people
----
AnalysisError TYPE_MISMATCH: "*" needs numbers, but got joined (date) and 2 (int).

-- What Spark has and we lack is refused by name
SELECT * FROM people LATERAL VIEW explode(array(1)) t AS n
----
ParseError UNSUPPORTED_SQL: LATERAL VIEW is not supported. Put explode() in the SELECT list. (line 1, column 22)
SELECT * FROM people LATERAL VIEW explode(array(1)) t AS n
                     ^

-- ROLLUP
SELECT team FROM people GROUP BY ROLLUP (team)
----
ParseError UNSUPPORTED_SQL: ROLLUP is not supported. (line 1, column 34)
SELECT team FROM people GROUP BY ROLLUP (team)
                                 ^

-- A lambda
SELECT transform(array(1), x -> x + 1)
----
ParseError UNSUPPORTED_SQL: A lambda function (->) is not supported. Use session.registerFunction. (line 1, column 30)
SELECT transform(array(1), x -> x + 1)
                             ^

-- A statement that is no query
INSERT INTO people VALUES (1)
----
ParseError UNSUPPORTED_SQL: INSERT is not supported. The statements are queries, EXPLAIN, CREATE TEMPORARY VIEW and DROP VIEW. (line 1, column 1)
INSERT INTO people VALUES (1)
^

-- A reserved word where an expression belongs
SELECT from, to FROM people
----
ParseError SYNTAX_ERROR: Expected an expression, but found "from". To use it as a name, put it between backticks. (line 1, column 8)
SELECT from, to FROM people
       ^

-- A path with no quotes
SELECT * FROM events.csv
----
ParseError SYNTAX_ERROR: A path goes in quotes: 'events.csv'. (line 1, column 15)
SELECT * FROM events.csv
              ^

-- A path with a folder and no quotes
SELECT * FROM data/events.csv
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "/". A path goes in quotes, as in FROM 'data/events.csv'. (line 1, column 19)
SELECT * FROM data/events.csv
                  ^

-- A limit from another dialect
SELECT TOP 3 * FROM people
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "3". Use LIMIT, at the end of the query. (line 1, column 12)
SELECT TOP 3 * FROM people
           ^

-- An operator from JavaScript
SELECT * FROM people WHERE id > 1 && id < 3
----
ParseError SYNTAX_ERROR: Expected the end of the statement, but found "&&". Use AND. (line 1, column 35)
SELECT * FROM people WHERE id > 1 && id < 3
                                  ^

-- An alias in double quotes
SELECT 1 AS "the one"
----
ParseError SYNTAX_ERROR: Expected a name, but found the string "the one". A name goes between backticks. (line 1, column 13)
SELECT 1 AS "the one"
            ^

-- A key in double quotes would order nothing
SELECT * FROM people ORDER BY "pay"
----
ParseError UNSUPPORTED_SQL: A string in double quotes as a key is not supported. A column's name goes between backticks. (line 1, column 31)
SELECT * FROM people ORDER BY "pay"
                              ^

-- A star is no operand
SELECT 1 + * 2
----
ParseError SYNTAX_ERROR: Expected an expression, but found "*". (line 1, column 12)
SELECT 1 + * 2
           ^

-- A query that begins with FROM
FROM people SELECT name
----
ParseError UNSUPPORTED_SQL: A query that begins with FROM is not supported. Begin it with SELECT. (line 1, column 1)
FROM people SELECT name
^
