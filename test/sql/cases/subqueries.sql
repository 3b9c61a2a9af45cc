-- A value
SELECT name FROM people WHERE pay > (SELECT avg(pay) FROM people)
----
name
Ann
Fay

-- No row gives null
SELECT (SELECT id FROM people WHERE false) AS id
----
id
NULL

-- Several rows are an error
SELECT (SELECT id FROM people) AS id
----
DataError TOO_MANY_ROWS: A subquery that stands for one value gave 6 rows. Aggregate them, or add LIMIT 1.

-- Several columns are an error
SELECT (SELECT id, name FROM people) AS id
----
AnalysisError COLUMN_MISMATCH: The subquery that stands for a value must have 1 column, but has 2.

-- A correlated count of no rows is 0
SELECT title, (SELECT count(*) FROM people p WHERE p.team = t.team) AS n FROM teams t
----
title | n
core | 2
docs | 2
none | 0
sales | 0

-- A correlated value with no aggregate
SELECT name, (SELECT title FROM teams t WHERE t.team = p.team) AS title FROM people p
----
name | title
Ann | core
Bob | core
Cyd | docs
Dee | docs
Eli | NULL
Fay | NULL

-- A correlation that is no equality
SELECT name, (SELECT count(*) + 1 FROM people o WHERE o.pay > p.pay) AS place FROM people p
----
name | place
Ann | 2
Bob | 3
Cyd | 3
Dee | 1
Eli | 5
Fay | 1

-- A correlated LIMIT
SELECT title, (SELECT name FROM people p WHERE p.team = t.team ORDER BY id DESC LIMIT 1) AS newest FROM teams t
----
title | newest
core | Bob
docs | Dee
none | NULL
sales | NULL

-- IN
SELECT title FROM teams WHERE team IN (SELECT team FROM people)
----
title
core
docs

-- NOT IN keeps nothing when a candidate is null
SELECT title FROM teams WHERE team NOT IN (SELECT team FROM people)
----
title

-- NOT IN drops a null
SELECT title FROM teams WHERE team NOT IN (SELECT team FROM people WHERE team IS NOT NULL)
----
title
sales

-- NOT IN keeps even a null when there is no candidate
SELECT count(*) AS n FROM teams WHERE team NOT IN (SELECT team FROM people WHERE false)
----
n
4

-- IN as a value has three results
SELECT title, team IN (SELECT team FROM people) AS doubtful, team IN (SELECT 10) AS sure FROM teams
----
title | doubtful | sure
core | true | true
docs | true | false
none | NULL | NULL
sales | NULL | false

-- Correlated NOT IN
SELECT title FROM teams t WHERE 300 NOT IN (SELECT pay FROM people p WHERE p.team = t.team)
----
title
none
sales

-- IN with several columns
SELECT name FROM people WHERE (team, pay) IN (SELECT team, max(pay) FROM people GROUP BY team)
----
name
Ann
Cyd
Fay

-- NOT IN with several columns
SELECT name FROM people WHERE (team, pay) NOT IN (SELECT 10, NULL UNION ALL SELECT 40, 1)
----
name
Cyd
Dee
Fay

-- EXISTS
SELECT title FROM teams t WHERE EXISTS (SELECT * FROM people p WHERE p.team = t.team AND pay > 200)
----
title
core

-- NOT EXISTS, beside OR
SELECT title FROM teams t WHERE team = 10 OR NOT EXISTS (SELECT 1 FROM people p WHERE p.team = t.team)
----
title
core
none
sales

-- A correlation two levels up
SELECT title FROM teams t WHERE EXISTS (
  SELECT 1 FROM b WHERE n IN (SELECT id FROM people p WHERE p.team = t.team AND pay IS NULL))
----
title
docs

-- In HAVING
SELECT team FROM people p GROUP BY team HAVING count(*) > (SELECT count(*) FROM teams t WHERE t.team = p.team)
----
team
10
20
40
NULL

-- In an aggregate
SELECT sum((SELECT count(*) FROM b WHERE n = id)) AS total FROM people
----
total
5

-- Parentheses around a subquery, or around a union of them
SELECT ((SELECT 1) + 1) AS x, ((SELECT 2) UNION (SELECT 2)) AS y
----
x | y
2 | 2

-- An aggregate of only outer columns is refused
SELECT (SELECT max(p.pay) FROM teams) FROM people p
----
AnalysisError UNSUPPORTED_SQL: An aggregate of only the enclosing query's columns is not supported: max in a subquery.
