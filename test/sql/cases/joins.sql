-- Inner: null keys match nothing
SELECT name, title FROM people p INNER JOIN teams t ON p.team = t.team
----
name | title
Ann | core
Bob | core
Cyd | docs
Dee | docs

-- Left
SELECT name, title FROM people p LEFT OUTER JOIN teams t ON p.team = t.team AND pay > 200
----
name | title
Ann | core
Bob | NULL
Cyd | NULL
Dee | NULL
Eli | NULL
Fay | NULL

-- Right
SELECT name, title FROM people p RIGHT JOIN teams t ON p.team = t.team
----
name | title
Ann | core
Bob | core
Cyd | docs
Dee | docs
NULL | none
NULL | sales

-- Full
SELECT name, title FROM people p FULL JOIN teams t ON p.team = t.team
----
name | title
Ann | core
Bob | core
Cyd | docs
Dee | docs
Eli | NULL
Fay | NULL
NULL | none
NULL | sales

-- Semi
SELECT title FROM teams t LEFT SEMI JOIN people p ON p.team = t.team
----
title
core
docs

-- Anti
SELECT title FROM teams ANTI JOIN people USING (team)
----
title
none
sales

-- Cross
SELECT count(*) AS n FROM people CROSS JOIN teams
----
n
24

-- Commas
SELECT name, title FROM people, teams WHERE people.team = teams.team AND id > 2
----
name | title
Cyd | docs
Dee | docs

-- Null-safe equality
SELECT name, title FROM people p JOIN teams t ON p.team <=> t.team WHERE id > 4
----
name | title
Eli | none

-- No equality
SELECT x.name, y.name AS above FROM people x JOIN people y ON y.pay > x.pay + 200
----
name | above
Bob | Fay
Cyd | Fay
Eli | Fay

-- USING puts its columns first, once
SELECT * FROM people JOIN teams USING (team) WHERE id = 1
----
team | id | name | pay | joined | title
10 | 1 | Ann | 300 | 2020-01-31 | core

-- A full join on USING merges the keys, and each side keeps its own
SELECT team, p.team AS ours, t.team AS theirs FROM people p FULL JOIN teams t USING (TEAM) WHERE team >= 30
----
team | ours | theirs
30 | NULL | 30
40 | 40 | NULL

-- NATURAL
SELECT name, title FROM people NATURAL JOIN teams WHERE id < 3
----
name | title
Ann | core
Bob | core

-- Parentheses group joins
SELECT title, name, n FROM teams t LEFT JOIN (people p JOIN b ON id = n AND n > 2) ON p.team = t.team
----
title | name | n
core | NULL | NULL
docs | Dee | 4
none | NULL | NULL
sales | NULL | NULL

-- A subquery in ON
SELECT name, title FROM people p JOIN teams t ON p.team = t.team AND pay = (SELECT max(pay) FROM people WHERE team = t.team)
----
name | title
Ann | core
Cyd | docs

-- A name that both sides have is ambiguous
SELECT team FROM people JOIN teams ON true
----
AnalysisError AMBIGUOUS_COLUMN: The name "team" is ambiguous. It could be "people.team" or "teams.team".

-- Rows cannot have a name twice
SELECT * FROM people p JOIN teams t ON p.team = t.team
----
AnalysisError DUPLICATE_COLUMN: Two output columns are named "team". Drop one, or rename it with as(), toDF() or SQL's AS.
