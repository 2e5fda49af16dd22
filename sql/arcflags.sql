-- The methods with flags, their options and their regions.  Nothing here depends on how METIS cuts.
\i sql/include/setup.sql

-- Replaces the graph's index of this method.
CREATE PROCEDURE build(graph text, options jsonb, method text = 'arcflags') LANGUAGE sql AS $$
    SELECT byway.drop_index(graph, method, missing_ok => true);
    SELECT byway.create_index(graph, method, options, background => false);
$$;

CREATE FUNCTION check_build(graph text, options jsonb, method text = 'arcflags') RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
    CALL build(graph, options, method);
    RETURN check_routes(graph, ARRAY[method]);
END
$$;

CREATE FUNCTION count_regions(graph text, options jsonb, method text = 'arcflags') RETURNS bigint
LANGUAGE sql AS $$
    CALL build(graph, options, method);
    SELECT count(DISTINCT region) FROM byway.regions(graph, method);
$$;

-- For a graph whose vertex 10 * y + x lies at (x, y).  Regions are lettered in reading order.
CREATE FUNCTION map(graph text, method text = 'arcflags') RETURNS SETOF text LANGUAGE sql AS $$
    SELECT string_agg(chr(ascii('A') + rank::integer - 1) || coalesce(subregion::text, ''), ' '
                      ORDER BY node)
    FROM (SELECT *, dense_rank() OVER (ORDER BY first) AS rank
          FROM (SELECT *, min(node) OVER (PARTITION BY region) AS first
                FROM byway.regions(graph, method)) AS r) AS ranked
    GROUP BY node / 10
    ORDER BY node / 10
$$;

CREATE TABLE partitions AS
SELECT partition, jsonb_build_object('partition', partition) AS options
FROM unnest(ARRAY['metis', 'kdtree', 'quadtree', 'grid']) AS partition;

CREATE TABLE flag_methods AS SELECT unnest(ARRAY['arcflags', 'chase']) AS method;

CREATE TABLE tangle AS
SELECT *, draw('x' || source, 9) AS x1, draw('y' || source, 9) AS y1,
          draw('x' || target, 9) AS x2, draw('y' || target, 9) AS y2
FROM tangle(24, 60);
SELECT byway.create_graph('tangle', 'tangle', auto_refresh => false);

-- Two-way streets between 4 x 4 junctions.  Powers of two as costs leave no ties.
CREATE TABLE town AS
SELECT id, 10 * y + x AS source, 10 * (y + dy) + x + dx AS target,
       2 ^ id AS cost, 2 ^ id AS reverse_cost,
       x::float8 AS x1, y::float8 AS y1, (x + dx)::float8 AS x2, (y + dy)::float8 AS y2
FROM (SELECT *, row_number() OVER (ORDER BY y, x, dy) AS id
      FROM generate_series(0, 3) AS x, generate_series(0, 3) AS y,
           (VALUES (1, 0), (0, 1)) AS step (dx, dy)
      WHERE x + dx <= 3 AND y + dy <= 3) AS streets;
SELECT byway.create_graph('town', 'town', auto_refresh => false);

--
-- Each option gives right routes.
--

SELECT method, check_build('tangle', '{}', method) FROM flag_methods;

SELECT method, partition, check_build('tangle', options || '{"regions": 4}', method)
FROM flag_methods, partitions ORDER BY 1, 2;

SELECT options, check_build('tangle', '{"regions": 3}' || options)
FROM unnest(ARRAY[
    '{"bidirectional": false}', '{"subregions": 2}', '{"subregions": 256, "bidirectional": false}',
    '{"subregions": 3, "partition": "kdtree"}', '{"important": [3, 7]}',
    '{"preprocessing": "phast"}', '{"preprocessing": "trees"}', '{"preprocessing": "pruned"}',
    '{"preprocessing": "centralized"}']::jsonb[]) AS options;

SELECT init, key,
       check_build('tangle', jsonb_build_object('regions', 3, 'preprocessing', 'centralized',
                                                'init', init, 'key', key))
FROM unnest(ARRAY['infinite', 'limited', 'aborted']) AS init,
     unnest(ARRAY['tentative', 'total', 'domination']) AS key
ORDER BY 1, 2;

SELECT options, check_build('tangle', '{"regions": 3}' || options, 'chase')
FROM unnest(ARRAY['{"order": "edge_difference"}', '{"witness_limit": 1}', '{"core_degree": 1}',
                  '{"important": [3, 7]}']::jsonb[]) AS options;

SET byway.build_threads = 1;
SELECT check_build('tangle', '{"regions": 5}');
SET byway.build_threads = 7;
SELECT check_build('tangle', '{"regions": 5}');
RESET byway.build_threads;
SELECT * FROM byway.verify('tangle');

--
-- Bad options are refused at once, though the build would be in the background.
--

SELECT byway.create_index('town', 'arcflags', '{"cells": 4}'); \echo :SQLSTATE
SELECT byway.create_index('town', 'chase', '{"subregions": 4}'); \echo :SQLSTATE
SELECT byway.create_index('town', 'arcflags', '{"partition": "voronoi"}'); \echo :SQLSTATE
SELECT byway.create_index('town', 'arcflags', '{"regions": 0}');
SELECT byway.create_index('town', 'arcflags', '{"subregions": -1}');
SELECT byway.create_index('town', 'arcflags', '{"bidirectional": "yes"}');
SELECT byway.create_index('town', 'arcflags', '{"preprocessing": "none"}');
SELECT byway.create_index('town', 'arcflags', '{"init": "zero"}');
SELECT byway.create_index('town', 'arcflags', '{"key": 1}');
SELECT byway.create_index('town', 'arcflags', '{"important": 11}');
SELECT byway.create_index('town', 'arcflags', '{"important": [11, 99]}'); \echo :SQLSTATE

\set VERBOSITY terse
SELECT byway.create_index('town', 'arcflags', '{"regions": 4097}');
SELECT byway.create_index('town', 'arcflags', '{"regions": 2.5}');
SELECT byway.create_index('town', 'arcflags', '{"regions": "4"}');
SELECT byway.create_index('town', 'arcflags', '{"subregions": 257}');
SELECT byway.create_index('town', 'arcflags', '{"bidirectional": null}');
SELECT byway.create_index('town', 'arcflags', '{"important": {"id": 11}}');
SELECT byway.create_index('town', 'arcflags', '{"important": [11, null]}');
SELECT byway.create_index('town', 'arcflags', '{"important": [[11]]}');
SELECT byway.create_index('town', 'arcflags', '{"important": [1.5]}');
SELECT byway.create_index('town', 'arcflags', '{"important": [9223372036854775808]}');
SELECT byway.create_index('town', 'chase', '{"partition": "METIS"}');
SELECT byway.create_index('town', 'chase', '{"regions": 0}');
SELECT byway.create_index('town', 'chase', '{"important": [99]}');
SELECT byway.create_index('town', 'chase', '{"order": "random"}');
SELECT byway.create_index('town', 'chase', '{"witness_limit": 0}');
SELECT byway.create_index('town', 'chase', '{"core_degree": 0}');
\set VERBOSITY sqlstate
SELECT byway.create_index('town', 'arcflags',
                          jsonb_build_object('important', array_fill(11, ARRAY[1025])));
SET byway.build_threads = -1;
\set VERBOSITY default
SELECT count(*) AS indexes FROM byway.indexes WHERE graph = 'town';

--
-- Regions
--

SELECT * FROM byway.regions('town'); \echo :SQLSTATE
SELECT * FROM byway.regions('town', 'ch'); \echo :SQLSTATE
\set VERBOSITY terse
SELECT * FROM byway.regions('town', 'auto'); \echo :SQLSTATE
SELECT * FROM byway.regions('town', NULL); \echo :SQLSTATE
SELECT * FROM byway.regions('nowhere'); \echo :SQLSTATE
\set VERBOSITY default

-- Each vertex is listed once, and the regions are numbered from 0 without gaps.
CALL build('town', '{"regions": 3}');
SELECT count(*), count(DISTINCT node) AS nodes, count(subregion) AS in_subregions, min(region),
       max(region) = count(DISTINCT region) - 1 AS no_gaps, max(region) < 3 AS few_enough
FROM byway.regions('town');

CALL build('town', '{"partition": "grid", "regions": 4}');
SELECT map('town');
CALL build('town', '{"partition": "grid", "regions": 2}', 'chase');
SELECT map('town', 'chase');
CALL build('town', '{"partition": "kdtree", "regions": 8}');
SELECT map('town');
CALL build('town', '{"partition": "quadtree", "regions": 7}');
SELECT map('town');
CALL build('town', '{"partition": "kdtree", "regions": 2, "subregions": 4}');
SELECT map('town');

-- With a region or a subregion for each vertex, a search keeps to its route.
CREATE VIEW strays AS
SELECT count(*) AS strays, bool_or(NOT s.forward) AS searched_backward
FROM byway.regions('town') AS a, byway.search_space('town', a.node, 22, 'arcflags') AS s
WHERE s.node NOT IN (SELECT node FROM byway.route('town', a.node, 22)) OR NOT s.forward;
CALL build('town', '{"regions": 1, "bidirectional": false}');
SELECT strays > 0 AS strays, searched_backward FROM strays;
CALL build('town', '{"regions": 1}');
SELECT searched_backward FROM strays;
CALL build('town', '{"regions": 16, "bidirectional": false}');
SELECT strays FROM strays;
CALL build('town', '{"regions": 1, "subregions": 16, "bidirectional": false}');
SELECT strays FROM strays;

-- So does a search for an important vertex.  These come first, and in addition to the regions.
CALL build('town', '{"regions": 1, "important": [22, 1, 22], "bidirectional": false}');
SELECT strays FROM strays;
SELECT region, count(*), min(node) FROM byway.regions('town') GROUP BY 1 ORDER BY 1;
SELECT method, count_regions('town', '{"regions": 1, "important": []}', method) FROM flag_methods;
SELECT partition, check_build('town', options || jsonb_build_object('important', everything))
FROM partitions, (SELECT array_agg(node) FROM byway.regions('town')) AS nodes (everything);

-- An important vertex may leave the table later.
CALL build('town', '{"regions": 1, "important": [33, 1]}');
BEGIN;
DELETE FROM town WHERE target = 33;
SAVEPOINT stale;
SELECT * FROM byway.regions('town');
ROLLBACK TO stale;
CALL rebuild('town');
SELECT region, count(*), min(node) FROM byway.regions('town') GROUP BY 1 ORDER BY 1;
SELECT check_routes('town', '{arcflags}');
ROLLBACK;

--
-- Coordinates
--

CREATE TABLE ring AS SELECT * FROM ring();
SELECT byway.create_graph('ring', 'ring', auto_refresh => false);
SELECT byway.create_index('ring', 'arcflags', '{"partition": "kdtree"}'); \echo :SQLSTATE
\set VERBOSITY terse
SELECT byway.create_index('ring', 'arcflags', '{"partition": "quadtree"}');
SELECT byway.create_index('ring', 'chase', '{"partition": "grid"}');
\set VERBOSITY default

-- Columns that are named count, not those with the usual names.  A worker reads them too.
SELECT byway.create_graph('mirrored', 'town', coordinates => '{y1, x1, y2, x2}');
SELECT byway.create_index('mirrored', 'arcflags', '{"partition": "grid", "regions": 2}') AS job \gset
SELECT byway.wait('mirrored');
SELECT map('mirrored');
SELECT byway.drop_graph('mirrored');

-- Builds both methods with each partition, and sums up.
CREATE FUNCTION try_partitions(graph text, more jsonb)
RETURNS TABLE (partition text, regions bigint, routes text) LANGUAGE sql AS $$
    SELECT DISTINCT partition, count_regions(graph, options || more, method),
                    check_build(graph, options || more, method)
    FROM partitions, flag_methods
    ORDER BY 1
$$;

-- METIS needs no coordinates.
BEGIN;
DELETE FROM partitions WHERE partition = 'metis';

-- A vertex that one row leaves without a position takes that from another, or a neighbour's.
UPDATE town SET x1 = NULL WHERE source = 0;
UPDATE town SET y2 = 'NaN' WHERE target = 33;
UPDATE town SET x1 = 'Infinity', y1 = '-Infinity' WHERE source = 11;
SELECT * FROM try_partitions('town', '{"regions": 4}');
CALL build('town', '{"partition": "grid", "regions": 4}');
SELECT map('town');

-- The largest coordinates
UPDATE town SET x1 = 1.7e308 * sign(source % 10 - 1.5), y1 = 1.7e308 * sign(source / 10 - 1.5),
                x2 = 1.7e308 * sign(target % 10 - 1.5), y2 = 1.7e308 * sign(target / 10 - 1.5);
SELECT * FROM try_partitions('town', '{"regions": 4}');

-- All vertices on one point
UPDATE town SET x1 = 5, y1 = 5, x2 = 5, y2 = 5;
SELECT partition, regions BETWEEN 1 AND 4 AS has_regions, routes
FROM try_partitions('town', '{"regions": 4}');

-- None with a position
UPDATE town SET x1 = NULL, y2 = 'NaN';
CALL build('town', '{"partition": "kdtree"}'); \echo :SQLSTATE
ROLLBACK;

--
-- Extremes
--

SELECT * FROM try_partitions('town', '{"regions": 1}');
SELECT * FROM try_partitions('town', '{"regions": 4096}');

-- Vertices, but no open edge
UPDATE town SET cost = -1, reverse_cost = -1;
SELECT * FROM try_partitions('town', '{"regions": 4}');
SELECT partition, check_build('town', options || '{"regions": 2, "subregions": 2}') FROM partitions;

-- No rows
TRUNCATE town;
SELECT * FROM try_partitions('town', '{}');
SELECT method, byway.cost('town', 0, 1, method, missing_ok => true) FROM flag_methods;
SELECT * FROM byway.verify('town');

--
-- Regions that were drawn by position show it, so they take the right to read it.
--

CREATE ROLE regress_mapper;
CALL build('tangle', '{"partition": "kdtree", "regions": 4}');
CALL build('tangle', '{"partition": "metis", "regions": 4}', 'chase');

SET ROLE regress_mapper;
SELECT count(*) FROM byway.regions('tangle', 'chase'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT (id, source, target, cost, reverse_cost, x1, y1, x2) ON tangle TO regress_mapper;
SET ROLE regress_mapper;
SELECT count(*) FROM byway.regions('tangle', 'chase');
SELECT count(*) FROM byway.regions('tangle', 'arcflags'); \echo :SQLSTATE
SELECT byway.cost('tangle', 3, 3, 'arcflags');
RESET ROLE;
GRANT SELECT (y2) ON tangle TO regress_mapper;
SET ROLE regress_mapper;
SELECT count(*) FROM byway.regions('tangle', 'arcflags');
RESET ROLE;

-- They cover all rows, so row-level security rules them out.
ALTER TABLE tangle ENABLE ROW LEVEL SECURITY;
SET ROLE regress_mapper;
SELECT count(*) FROM byway.regions('tangle', 'chase'); \echo :SQLSTATE
RESET ROLE;
DROP OWNED BY regress_mapper;
DROP ROLE regress_mapper;

--
-- "auto" prefers chase to ch to arcflags, in whatever order they were built.
--

CREATE VIEW choice AS SELECT method, cost FROM byway.explain('ring', 1, 4);
CALL build('ring', '{}', 'ch');
CALL build('ring', '{}', 'chase');
CALL build('ring', '{}', 'arcflags');
TABLE choice;
SELECT byway.drop_index('ring', 'chase');
TABLE choice;
SELECT byway.drop_index('ring', 'ch');
TABLE choice;

-- But a current index comes before a faster one that is stale.
CALL build('ring', '{}', 'chase');
UPDATE ring SET cost = 1 WHERE id = 5;
CALL build('ring', '{}', 'arcflags');
TABLE choice;

\i sql/include/teardown.sql
