-- UNION
SELECT n FROM a UNION SELECT n FROM b
----
n
1
2
3
4
NULL

-- UNION ALL goes by position, and widens types
SELECT 1 AS x, 'a' AS y UNION ALL SELECT 2.5 AS y, NULL AS x UNION ALL SELECT 1, 'a'
----
x | y
1 | a
1 | a
2.5 | NULL

-- INTERSECT
SELECT n FROM a INTERSECT SELECT n FROM b
----
n
1
2
NULL

-- INTERSECT ALL
SELECT n FROM a INTERSECT ALL SELECT n FROM b
----
n
1
2
2
NULL

-- EXCEPT
SELECT n FROM a EXCEPT SELECT n FROM b
----
n
3

-- EXCEPT ALL
SELECT n FROM a EXCEPT ALL SELECT n FROM b
----
n
1
3
NULL

-- MINUS is EXCEPT
TABLE b MINUS TABLE a
----
n
4

-- INTERSECT binds more tightly
SELECT 9 AS n UNION SELECT n FROM a INTERSECT SELECT 3
----
n
3
9

-- The others go from left to right
SELECT 1 AS n UNION ALL SELECT 1 UNION DISTINCT SELECT 2 UNION ALL SELECT 2
----
n
1
2
2

-- ORDER BY and LIMIT belong to the whole, unless in parentheses
(SELECT id FROM people ORDER BY id LIMIT 2) UNION ALL ((SELECT 0)) ORDER BY id DESC LIMIT 2
----
id
2
1

-- The sides must be equally wide
SELECT 1 UNION SELECT 1, 2
----
AnalysisError COLUMN_MISMATCH: union needs the same number of columns, but got (1) and (1, 2).
