CREATE TEMPORARY VIEW people (id, name, team, pay, joined) AS VALUES
  (1, 'Ann', 10, 300, DATE '2020-01-31'),
  (2, 'Bob', 10, 200, DATE '2021-06-15'),
  (3, 'Cyd', 20, 200, DATE '2021-06-16'),
  (4, 'Dee', 20, NULL, DATE '2023-12-31'),
  (5, 'Eli', NULL, 100, NULL),
  (6, 'Fay', 40, 500, DATE '2024-02-29');

CREATE TEMPORARY VIEW teams (team, title) AS VALUES
  (10, 'core'), (20, 'docs'), (30, 'sales'), (NULL, 'none');

CREATE TEMPORARY VIEW a (n) AS VALUES (1), (1), (2), (2), (3), (NULL), (NULL);

CREATE TEMPORARY VIEW b (n) AS VALUES (1), (2), (2), (2), (4), (NULL);
