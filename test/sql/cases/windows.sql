-- Ranks
SELECT name, row_number() OVER (ORDER BY pay, id) AS n, rank() OVER (ORDER BY pay) AS r,
  dense_rank() OVER (ORDER BY pay) AS d, ntile(2) OVER (ORDER BY id) AS half
FROM people
----
name | n | r | d | half
Ann | 5 | 5 | 4 | 1
Bob | 3 | 3 | 3 | 1
Cyd | 4 | 3 | 3 | 1
Dee | 1 | 1 | 1 | 2
Eli | 2 | 2 | 2 | 2
Fay | 6 | 6 | 5 | 2

-- With no order, the frame is the partition
SELECT name, sum(pay) OVER (PARTITION BY team) AS team, count(*) OVER () AS n FROM people
----
name | team | n
Ann | 500 | 6
Bob | 500 | 6
Cyd | 200 | 6
Dee | 200 | 6
Eli | 100 | 6
Fay | 500 | 6

-- With an order, it ends at the last tie
SELECT name, sum(pay) OVER (ORDER BY pay) AS running FROM people
----
name | running
Ann | 800
Bob | 500
Cyd | 500
Dee | NULL
Eli | 100
Fay | 1300

-- ROWS
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) AS around,
  sum(id) OVER (ORDER BY id ROWS 2 PRECEDING) AS behind,
  sum(id) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS ahead
FROM people
----
id | around | behind | ahead
1 | 3 | 1 | 21
2 | 6 | 3 | 20
3 | 9 | 6 | 18
4 | 12 | 9 | 15
5 | 15 | 12 | 11
6 | 11 | 15 | 6

-- RANGE
SELECT name, count(*) OVER (ORDER BY pay RANGE BETWEEN 100 PRECEDING AND CURRENT ROW) AS n FROM people
----
name | n
Ann | 3
Bob | 3
Cyd | 3
Dee | 1
Eli | 1
Fay | 1

-- RANGE of time
SELECT name, count(*) OVER (ORDER BY joined RANGE INTERVAL 1 DAY PRECEDING) AS dates,
  count(*) OVER (ORDER BY CAST(joined AS TIMESTAMP) RANGE INTERVAL 23 HOURS PRECEDING) AS times
FROM people
----
name | dates | times
Ann | 1 | 1
Bob | 1 | 1
Cyd | 2 | 1
Dee | 1 | 1
Eli | 1 | 1
Fay | 1 | 1

-- Named windows
SELECT id, lag(name) OVER w AS before, lead(name, 2, '-') OVER w AS later FROM people WINDOW w AS (ORDER BY id)
----
id | before | later
1 | NULL | Cyd
2 | Ann | Dee
3 | Bob | Eli
4 | Cyd | Fay
5 | Dee | -
6 | Eli | -

-- One window builds on another
SELECT name, row_number() OVER (t ORDER BY id DESC) AS n FROM people WINDOW t AS (PARTITION BY team)
----
name | n
Ann | 2
Bob | 1
Cyd | 2
Dee | 1
Eli | 1
Fay | 1

-- IGNORE NULLS
SELECT id, last(pay) IGNORE NULLS OVER (ORDER BY id) AS filled FROM people WHERE id IN (3, 4, 5)
----
id | filled
3 | 200
4 | 200
5 | 100

-- FILTER
SELECT id, count(*) FILTER (WHERE pay = 200) OVER (ORDER BY id) AS n FROM people
----
id | n
1 | 0
2 | 1
3 | 2
4 | 2
5 | 2
6 | 2

-- Over aggregates
SELECT team, sum(sum(pay)) OVER (ORDER BY team) AS running FROM people GROUP BY team
----
team | running
10 | 600
20 | 800
40 | 1300
NULL | 100

-- QUALIFY
SELECT name FROM people QUALIFY row_number() OVER (PARTITION BY team ORDER BY pay DESC) = 1
----
name
Ann
Cyd
Eli
Fay

-- QUALIFY, with an alias
SELECT name, rank() OVER (ORDER BY pay DESC) AS place FROM people QUALIFY place = 3
----
name | place
Bob | 3
Cyd | 3

-- In ORDER BY
SELECT name FROM people ORDER BY count(*) OVER (PARTITION BY team), id LIMIT 3
----
name
Eli
Fay
Ann

-- A window cannot stand in WHERE
SELECT id FROM people WHERE rank() OVER (ORDER BY id) = 1
----
AnalysisError MISPLACED_FUNCTION: A window function belongs in select, withColumn, agg or QUALIFY, and not in another.

-- A name must be defined
SELECT rank() OVER v FROM people WINDOW w AS (ORDER BY id)
----
AnalysisError UNKNOWN_WINDOW: Unknown window "v". The named windows are "w". (line 1, column 20)
SELECT rank() OVER v FROM people WINDOW w AS (ORDER BY id)
                   ^
