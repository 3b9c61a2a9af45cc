-- Precedence
SELECT 1 + 2 * 3 AS a, 10 - 4 - 3 AS b, -2 * -3 AS c, NOT 1 = 2 AND false OR true AS d, 1 + 1 BETWEEN 2 AND 3 AND true AS e
----
a | b | c | d | e
7 | 3 | 6 | true | true

-- Division
SELECT 7 / 2 AS a, 7 DIV 2 AS b, -7 DIV 2 AS c, -7 % 2 AS d
----
a | b | c | d
3.5 | 3 | -3 | -1

-- Comparisons
SELECT 1 == 1 AS a, 1 <> 1 AS b, NULL = NULL AS c, NULL <=> NULL AS d, 1 IS DISTINCT FROM NULL AS e, NULL IS NOT TRUE AS f
----
a | b | c | d | e | f
true | false | NULL | true | true | true

-- Three-valued logic
SELECT NULL AND false AS a, NULL OR false AS b, NOT NULL AS c
----
a | b | c
false | NULL | NULL

-- Numbers
SELECT 1e3 AS a, .5 AS b, 9007199254740993 AS c, -9223372036854775808 AS d, 0.1BD + 0.2BD AS e, 5L AS f
----
a | b | c | d | e | f
1000 | 0.5 | 9007199254740993 | -9223372036854775808 | 0.3 | 5

-- Strings
SELECT 'it\'s' AS a, "two" ' parts' AS b, r'\d' AS c, '\u00e9' AS d, 'a' || 1 || 'b' AS e, CAST(x'4142' AS STRING) AS f
----
a | b | c | d | e | f
it's | two parts | \d | é | a1b | AB

-- CASE
SELECT name, CASE WHEN pay > 250 THEN 'high' WHEN pay > 0 THEN 'low' END AS band,
  CASE team WHEN 10 THEN 'core' ELSE 'other' END AS kind
FROM people
----
name | band | kind
Ann | high | core
Bob | low | core
Cyd | low | other
Dee | NULL | other
Eli | low | other
Fay | high | other

-- CASE computes only the branch that it takes
SELECT CASE WHEN id = 0 THEN 0 ELSE 2 / id END AS n FROM range(2)
----
n
0
2

-- CAST
SELECT CAST('12' AS INT) AS a, CAST(2.7 AS BIGINT) AS b, '1.005'::DECIMAL(4, 2) AS c, TRY_CAST('x' AS INT) AS d,
  CAST(array(1) AS ARRAY<STRING>) AS e, string(true) AS f
----
a | b | c | d | e | f
12 | 2 | 1.01 | NULL | ["1"] | true

-- A bad cast is an error
SELECT CAST(name AS INT) AS n FROM people WHERE id = 1
----
DataError INVALID_CAST: Cannot cast 'Ann' to int. Use tryCast to get null instead. (column "col2")

-- So is overflow
SELECT 2147483647 + id AS n FROM people WHERE id = 1
----
DataError ARITHMETIC_OVERFLOW: The result does not fit int. Cast an operand to a wider type. (column "(2147483647 + col1)")

-- BETWEEN includes its ends
SELECT id FROM people WHERE pay BETWEEN 200 AND 300 AND id NOT BETWEEN 2 AND 2
----
id
1
3

-- IN
SELECT 1 IN (1, NULL) AS a, 2 IN (1, NULL) AS b, 2 NOT IN (1, 3) AS c, 2 IN (1, 1 + 1) AS d, (1, 'a') IN ((1, 'b'), (1, 'a')) AS e
----
a | b | c | d | e
true | NULL | true | true | true

-- IN reads strings as dates
SELECT name FROM people WHERE joined IN ('2020-01-31', '2024-02-29')
----
name
Ann
Fay

-- LIKE
SELECT 'abc' LIKE 'a_c' AS a, 'abc' NOT LIKE 'A%' AS b, 'abc' ILIKE 'A%' AS c, 'a%' LIKE 'a!%' ESCAPE '!' AS d,
  'ab' LIKE 'a\%' AS e, 'abc' RLIKE 'b.$' AS f, 'abc' LIKE ANY ('x%', '%c') AS g, 'abc' LIKE ALL ('x%', '%c') AS h
----
a | b | c | d | e | f | g | h
true | true | true | true | false | true | true | false

-- Dates and timestamps
SELECT DATE '2024-02-29' AS a, TIMESTAMP '2024-02-29 12:30:00+01:00' AS b, DATE '2024-02-29' + 1 AS c, DATE '2024-02-29' > '2024-01-01' AS d
----
a | b | c | d
2024-02-29 | 2024-02-29T11:30:00.000Z | 2024-03-01 | true

-- Intervals move dates
SELECT joined + INTERVAL 1 MONTH AS a, joined - INTERVAL '2' DAYS AS b, joined + INTERVAL '1-1' YEAR TO MONTH AS c,
  joined + INTERVAL 1 WEEK * 2 AS d
FROM people WHERE id = 1
----
a | b | c | d
2020-02-29 | 2020-01-29 | 2021-02-28 | 2020-02-14

-- Intervals move timestamps
SELECT t + INTERVAL '1 day 2 hours' AS a, t - INTERVAL 1 MINUTE 1.5 SECONDS AS b, t + INTERVAL '-1 12:30' DAY TO MINUTE AS c
FROM (SELECT TIMESTAMP '2024-01-01 00:00:00' AS t)
----
a | b | c
2024-01-02T02:00:00.000Z | 2023-12-31T23:58:58.500Z | 2023-12-30T11:30:00.000Z

-- An interval compares with a difference
SELECT name FROM people WHERE DATE '2024-03-01' - joined < INTERVAL 100 DAYS
----
name
Dee
Fay

-- An interval is no value of its own
SELECT INTERVAL 1 DAY
----
AnalysisError UNSUPPORTED_SQL: An INTERVAL is not supported as a value. It can be added to or taken from a date or a timestamp, be compared with the difference of two, or bound a RANGE frame.

-- Functions with words for commas
SELECT EXTRACT(YEAR FROM DATE '2024-02-29') AS a, SUBSTRING('hello' FROM 2 FOR 3) AS b, POSITION('l' IN 'hello') AS c,
  TRIM(LEADING 'x' FROM 'xax') AS d, TRIM(BOTH FROM ' a ') AS e, timestampdiff(DAY, DATE '2024-01-01', DATE '2024-02-01') AS f
----
a | b | c | d | e | f
2024 | ell | 3 | ax | a | 31

-- Functions for nulls
SELECT coalesce(NULL, 2) AS a, nvl(NULL, 3) AS b, nullif(1, 1) AS c, if(NULL, 1, 2) AS d, nvl2(1, 'a', 'b') AS e
----
a | b | c | d | e
2 | 3 | NULL | 2 | a

-- Lists and structs
SELECT array(1, 2)[1] AS a, named_struct('x', 1).x AS b, struct(id, name AS who) AS c, array(1) || array(2) AS d
FROM people WHERE id = 1
----
a | b | c | d
2 | 1 | {"id":1,"who":"Ann"} | [1,2]

-- One moment holds throughout a statement
SELECT current_timestamp = now() AS a, current_date = to_date(now()) AS b
----
a | b
true | true
