-- Nulls come first, ascending
SELECT name, pay FROM people ORDER BY pay, name
----
name | pay
Dee | NULL
Eli | 100
Bob | 200
Cyd | 200
Ann | 300
Fay | 500

-- Nulls come last, descending
SELECT name, pay FROM people ORDER BY pay DESC, name DESC
----
name | pay
Fay | 500
Ann | 300
Cyd | 200
Bob | 200
Eli | 100
Dee | NULL

-- NULLS LAST
SELECT DISTINCT n FROM a ORDER BY n ASC NULLS LAST
----
n
1
2
3
NULL

-- NULLS FIRST
SELECT DISTINCT n FROM a ORDER BY n DESC NULLS FIRST
----
n
NULL
3
2
1

-- By position
SELECT name, id FROM people ORDER BY 2 DESC LIMIT 2
----
name | id
Fay | 6
Eli | 5

-- An alias comes before a column
SELECT -id AS id FROM people ORDER BY id LIMIT 2
----
id
-6
-5

-- By what is not selected
SELECT name FROM people ORDER BY id % 3, id
----
name
Cyd
Fay
Ann
Dee
Bob
Eli

-- By an aggregate that is not selected
SELECT team FROM people GROUP BY team ORDER BY sum(pay) DESC, team
----
team
10
40
20
NULL

-- By every column
SELECT team, name FROM people ORDER BY ALL DESC
----
team | name
40 | Fay
20 | Dee
20 | Cyd
10 | Bob
10 | Ann
NULL | Eli

-- LIMIT and OFFSET
SELECT id FROM people ORDER BY id LIMIT 2 OFFSET 3
----
id
4
5

-- OFFSET alone
SELECT id FROM people ORDER BY id OFFSET 4
----
id
5
6

-- LIMIT ALL
SELECT id FROM people WHERE id > 4 ORDER BY id LIMIT ALL
----
id
5
6

-- LIMIT 0
SELECT id FROM people LIMIT 0
----
id

-- DISTRIBUTE BY and SORT BY keep the rows
SELECT team, name FROM people DISTRIBUTE BY team SORT BY name DESC
----
team | name
10 | Ann
10 | Bob
20 | Cyd
20 | Dee
40 | Fay
NULL | Eli

-- SORT BY orders each partition
SELECT collect_list(id) AS ids FROM (SELECT id FROM people DISTRIBUTE BY 'one' SORT BY id DESC)
----
ids
[6,5,4,3,2,1]

-- CLUSTER BY does both
SELECT team, name FROM people CLUSTER BY team
----
team | name
10 | Ann
10 | Bob
20 | Cyd
20 | Dee
40 | Fay
NULL | Eli

-- DISTINCT can order only by what it keeps
SELECT DISTINCT team FROM people ORDER BY pay
----
AnalysisError UNKNOWN_COLUMN: With SELECT DISTINCT, rows can be ordered only by what is selected, and "pay" is not.

-- A position must exist
SELECT id FROM people ORDER BY 2
----
AnalysisError UNKNOWN_COLUMN: There is no column at position 2. The SELECT list has 1.
