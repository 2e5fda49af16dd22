-- Method astar needs coordinates and no index.
\i sql/include/setup.sql

-- Twelve streets each way, in degrees, at costs in seconds
CREATE TABLE town AS
SELECT 2 * v + down AS id, v AS source, v + 1 + 11 * down AS target,
       20 + draw('cost' || v || down, 3)::float8 AS cost, 21::float8 AS reverse_cost,
       10 + v % 12 * 0.002 AS x1, 60 + v / 12 * 0.001 AS y1,
       10 + (v % 12 + 1 - down) * 0.002 AS x2, 60 + (v / 12 + down) * 0.001 AS y2
FROM generate_series(0, 143) AS v, generate_series(0, 1) AS down
WHERE CASE down WHEN 1 THEN v / 12 ELSE v % 12 END < 11;
SELECT byway.create_graph('g', 'town', auto_refresh => false);

SELECT a.method, a.cost, a.cost = b.cost AS exact, 2 * a.settled < b.settled AS saves_work
FROM byway.explain('g', 60, 71, 'astar') AS a, byway.explain('g', 60, 71, 'bidirectional') AS b;

-- It is never chosen, and the coordinates are read once.
SELECT * FROM ask('g', 60, 71);
SELECT * FROM ask('g', 60, 71, 'astar');
SELECT * FROM ask('g', 60, 71, 'astar', '{130}');
\set VERBOSITY terse
SELECT byway.create_index('g', 'astar'); \echo :SQLSTATE
\set VERBOSITY default

CREATE FUNCTION disagreements(graph text, avoid bigint[] = NULL) RETURNS bigint
LANGUAGE sql STABLE AS $$
    SELECT count(*) FROM generate_series(0, 143, 13) AS start, generate_series(0, 143, 5) AS goal
    WHERE byway.cost(graph, start, goal, 'astar', true, avoid) IS DISTINCT FROM
          byway.cost(graph, start, goal, 'dijkstra', true, avoid)
$$;
SELECT disagreements('g'), disagreements('g', '{26, 27, 130}') AS avoiding;

-- Pending changes: a ferry by way of a new vertex without coordinates, and a free street
INSERT INTO town VALUES (900, 0, 500, 1, 1), (901, 500, 143, 1, 1);
SELECT * FROM ask('g', 1, 142, 'astar');
SELECT disagreements('g'), disagreements('g', '{901}') AS avoiding;
UPDATE town SET cost = 0 WHERE id = 130;
SELECT disagreements('g');
CALL rebuild('g');
SELECT disagreements('g');

-- Points that are missing or absurd only cost time.
UPDATE town SET x1 = CASE id % 4 WHEN 0 THEN NULL WHEN 1 THEN 'NaN' WHEN 2 THEN 1e300 ELSE -x1 END;
SELECT byway.create_graph('absurd', 'town', auto_refresh => false);
SELECT disagreements('absurd');

-- All the vertices of the stored graph may be gone before its coordinates are read.
CREATE TABLE moved AS SELECT * FROM ring();
SELECT byway.create_graph('moved', 'moved', coordinates => any_coordinates(), auto_refresh => false);
BEGIN;
DELETE FROM moved;
SELECT byway.cost('moved', 1, 4, 'astar', missing_ok => true);
ROLLBACK;
SELECT byway.create_graph('again', 'moved', coordinates => any_coordinates(), auto_refresh => false);
UPDATE moved SET source = source + 10, target = target + 10;
SELECT check_routes('again', '{astar}');

--
-- Without coordinates
--
CREATE TABLE roads AS SELECT *, NULL::float8 AS nowhere FROM ring();
SELECT byway.create_graph('none', 'roads');
SELECT byway.cost('none', 1, 4, 'astar'); \echo :SQLSTATE
SELECT byway.create_graph('null', 'roads', coordinates => '{nowhere, nowhere, nowhere, nowhere}');
SELECT byway.cost('null', 1, 4, 'astar'); \echo :SQLSTATE
SELECT byway.cost('null', 1, 4);

--
-- It takes the right to read them, even when they have been read already.
--
CREATE ROLE regress_driver;
GRANT SELECT (id, source, target, cost, reverse_cost, x1, y1, x2) ON town TO regress_driver;
SELECT byway.cost('g', 0, 5, 'astar');
SET ROLE regress_driver;
SELECT byway.cost('g', 0, 5);
SELECT byway.cost('g', 0, 5, 'astar'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT (y2) ON town TO regress_driver;
SET ROLE regress_driver;
SELECT byway.cost('g', 0, 5, 'astar');
RESET ROLE;

-- A policy hides the first street.
ALTER TABLE town ENABLE ROW LEVEL SECURITY;
CREATE POLICY detour ON town USING (id <> 0);
SET ROLE regress_driver;
SELECT byway.cost('g', 0, 5, 'astar'), byway.cost('g', 0, 5, 'dijkstra');
RESET ROLE;
DROP OWNED BY regress_driver;
DROP ROLE regress_driver;

\i sql/include/teardown.sql
