-- Null keys form a group, and aggregates skip nulls
SELECT team, count(*) AS n, count(pay) AS paid, sum(pay) AS total, avg(pay) AS mean FROM people GROUP BY team
----
team | n | paid | total | mean
10 | 2 | 2 | 500 | 250
20 | 2 | 1 | 200 | 200
40 | 1 | 1 | 500 | 500
NULL | 1 | 1 | 100 | 100

-- No keys and no rows give one row
SELECT count(*) AS n, sum(pay) AS total FROM people WHERE false
----
n | total
0 | NULL

-- By an expression
SELECT id % 2 + 10 AS odd, max(name) AS last FROM people GROUP BY id % 2
----
odd | last
10 | Fay
11 | Eli

-- By position
SELECT year(joined) AS y, count(*) AS n FROM people GROUP BY 1
----
y | n
2020 | 1
2021 | 2
2023 | 1
2024 | 1
NULL | 1

-- By alias
SELECT pay >= 300 AS high, count(*) AS n FROM people GROUP BY high
----
high | n
NULL | 1
false | 3
true | 2

-- A column comes before an alias
SELECT id % 2 AS id, count(*) AS n FROM people WHERE id < 4 GROUP BY id
----
id | n
0 | 1
1 | 1
1 | 1

-- By all that is no aggregate
SELECT team, pay IS NULL AS unpaid, count(*) AS n FROM people GROUP BY ALL
----
team | unpaid | n
10 | false | 2
20 | false | 1
20 | true | 1
40 | false | 1
NULL | false | 1

-- HAVING, with an aggregate of its own
SELECT team FROM people GROUP BY team HAVING count(*) > 1
----
team
10
20

-- HAVING, with an alias
SELECT team, sum(pay) AS total FROM people GROUP BY team HAVING total = 500
----
team | total
10 | 500
40 | 500

-- HAVING with no GROUP BY
SELECT count(*) AS n FROM people HAVING min(id) > 1
----
n

-- FILTER
SELECT count(*) FILTER (WHERE pay > 100) AS n, sum(pay) FILTER (WHERE team = 10) AS core,
  min_by(name, pay) FILTER (WHERE team IS NOT NULL AND id != 3) AS least, count_if(pay = 200) AS same
FROM people
----
n | core | least | same
4 | 500 | Bob | 2

-- FILTER keeps a null that first would return
SELECT first(pay) FILTER (WHERE id = 4) AS pay, last(name) FILTER (WHERE id = 2) AS name FROM people
----
pay | name
NULL | Bob

-- DISTINCT in aggregates
SELECT count(DISTINCT pay) AS n, sum(DISTINCT pay) AS total, count(DISTINCT team, pay) AS pairs,
  count(DISTINCT pay) FILTER (WHERE id < 4) AS early
FROM people
----
n | total | pairs | early
4 | 1100 | 4 | 2

-- Other aggregates
SELECT median(pay) AS mid, percentile(pay, array(0, 1)) AS ends, sort_array(collect_set(team)) AS teams,
  bool_and(pay > 100) AS every, bool_or(pay > 100) AS some
FROM people
----
mid | ends | teams | every | some
200 | [100,500] | [10,20,40] | false | true

-- A column must be grouped or aggregated
SELECT name, count(*) FROM people GROUP BY team
----
AnalysisError NOT_AGGREGATED: The column "name" is neither a grouping key nor inside an aggregate. Group by it, wrap it in one such as first(), or give the aggregate a window.

-- An aggregate cannot stand in WHERE
SELECT id FROM people WHERE count(*) > 1
----
AnalysisError MISPLACED_FUNCTION: The aggregate count belongs in agg, select or HAVING, or over a window, and not in another aggregate.

-- Keys between parentheses
SELECT team, pay, count(*) AS n FROM people WHERE team = 10 GROUP BY (team, pay)
----
team | pay | n
10 | 200 | 1
10 | 300 | 1
