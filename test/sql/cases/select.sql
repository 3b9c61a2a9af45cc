-- No FROM
SELECT 1 AS one, 'x' two
----
one | two
1 | x

-- Every column
SELECT * FROM teams
----
team | title
10 | core
20 | docs
30 | sales
NULL | none

-- The columns of one table
SELECT t.*, p.name FROM people p JOIN teams t ON p.team = t.team WHERE p.id = 1
----
team | title | name
10 | core | Ann

-- All columns but some
SELECT * EXCEPT (joined, pay) FROM people WHERE id < 3
----
id | name | team
1 | Ann | 10
2 | Bob | 10

-- The fields of a struct
SELECT s.*, s.x + 1 AS z FROM (SELECT named_struct('x', 1, 'y', 'b') AS s)
----
x | y | z
1 | b | 2

-- DISTINCT treats nulls as equal
SELECT DISTINCT n FROM a
----
n
1
2
3
NULL

-- ALL is the default
SELECT ALL team FROM people WHERE id < 3
----
team
10
10

-- A later column may use an alias
SELECT pay * 2 AS twice, twice + 1 AS more FROM people WHERE id = 1
----
twice | more
600 | 601

-- WHERE drops the rows where it is null
SELECT name FROM people WHERE pay < 300
----
name
Bob
Cyd
Eli

-- Keywords and names ignore case, and the output keeps the column's spelling
sElEcT NAME, P.Pay FrOm PEOPLE p wHeRe `ID` = 1
----
name | pay
Ann | 300

-- An exact match comes first
SELECT x AS lower, X AS upper FROM (SELECT 1 AS x, 2 AS X)
----
lower | upper
1 | 2

-- Backticks quote any name
SELECT `a.b`, `two words`, `tick``s`, `select` FROM VALUES (1, 2, 3, 4) AS t(`a.b`, `two words`, `tick``s`, `select`)
----
a.b | two words | tick`s | select
1 | 2 | 3 | 4

-- Common words are names
SELECT key, value, date, user, index, time, timestamp, year, first, rows, range, interval, values, filter, end, left
FROM VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
  AS t(key, value, date, user, index, time, timestamp, year, first, rows, range, interval, values, filter, end, left)
WHERE date < user
----
key | value | date | user | index | time | timestamp | year | first | rows | range | interval | values | filter | end | left
1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15 | 16

-- Names that JavaScript objects have are ordinary
SELECT 1 AS constructor, 2 AS __proto__, 3 AS `then`
----
constructor | __proto__ | then
1 | 2 | 3

-- Comments, which nest
SELECT /* one /* two */ three */ 1 AS n -- the rest
, '-- /* kept */' AS s;
----
n | s
1 | -- /* kept */

-- A hint is a comment
SELECT /*+ BROADCAST(teams) */ count(*) AS n FROM teams
----
n
4

-- Columns with no alias are named after their expression
SELECT id + 1, upper(name) FROM people WHERE id = 1
----
(id + 1) | upper(name)
2 | ANN

-- VALUES is a query, and finds a common type
VALUES (1, 'a'), (2.5, NULL)
----
col1 | col2
1 | a
2.5 | NULL

-- VALUES may compute
SELECT * FROM VALUES (1 + 1, upper('a')), (3, 'b') AS t(n, s)
----
n | s
2 | A
3 | b

-- TABLE is a query
TABLE teams
----
team | title
10 | core
20 | docs
30 | sales
NULL | none

-- A subquery in FROM, with names for its columns
SELECT x FROM (SELECT id, name FROM people) AS t(x, y) WHERE y = 'Cyd'
----
x
3

-- WITH builds on earlier names, and hides a view
WITH teams AS (SELECT team FROM people WHERE pay > 200), sizes (n) AS (SELECT count(*) FROM teams)
SELECT * FROM teams, sizes
----
team | n
10 | 2
40 | 2

-- An inner WITH hides an outer one
WITH t AS (SELECT 1 AS n) SELECT * FROM (WITH t AS (SELECT n + 1 AS n FROM t) SELECT * FROM t)
----
n
2

-- range
SELECT * FROM range(10, 0, -4)
----
id
10
2
6

-- explode in the SELECT list
SELECT id, explode(array(pay, team)) AS n FROM people WHERE id = 4
----
id | n
4 | 20
4 | NULL

-- posexplode gives two columns
SELECT posexplode(array('a', 'b')) AS (i, s)
----
i | s
0 | a
1 | b

-- explode as a table
SELECT * FROM explode(array(1, 2))
----
col
1
2
