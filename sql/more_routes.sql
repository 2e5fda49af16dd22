--
-- alternatives and k_shortest
--
\i sql/include/setup.sql

-- From 1 to 9 there are three separate roads, and the best has a lay-by at 2.
--
--       4 ----- 5              2 - 8 - 3
--      /         \
--     1 -- 2 - 3 -- 9
--      \         /
--       6 ----- 7
CREATE TABLE roads OF edge;
INSERT INTO roads VALUES
    (1, 1, 2, 45, 45), (2, 2, 3, 10, 10), (3, 3, 9, 45, 45), (4, 2, 8, 6, 6), (5, 8, 3, 6, 6),
    (6, 1, 4, 30, 30), (7, 4, 5, 50, 50), (8, 5, 9, 30, 30),
    (9, 1, 6, 40, 40), (10, 6, 7, 50, -1), (11, 7, 9, 40, 40), (12, 20, 21, 1, 1);
CALL create_indexed_graph('g', 'roads');

CREATE FUNCTION summary(call text) RETURNS TABLE (path_id integer, edges bigint[], cost float8)
LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE format('SELECT path_id, array_agg(edge ORDER BY seq) FILTER (WHERE edge <> -1), max(agg_cost)
                                 FROM byway.%s GROUP BY 1 ORDER BY 1', call);
END
$$;

-- The lay-by makes the second shortest path, but no alternative.
SELECT * FROM byway.alternatives('g', 1, 9);
SELECT * FROM summary($$k_shortest('g', 1, 9, 10)$$);
SELECT * FROM summary($$k_shortest('g', 9, 1, 10)$$);
SELECT * FROM summary($$k_shortest('g', 1, 9, 2)$$);
SELECT * FROM summary($$alternatives('g', 1, 9, max_stretch => 1.3, max_shared => 1)$$);
SELECT * FROM summary($$alternatives('g', 1, 9, max_stretch => 'Infinity', max_shared => 0)$$);
SELECT * FROM summary($$alternatives('g', 1, 9, max_stretch => 1.05)$$);
SELECT * FROM summary($$alternatives('g', 1, 9, k => 1)$$);

-- Every method agrees.
SELECT count(*) AS methods, path_id, edges, cost
FROM unnest(all_methods()) AS method, summary(format($$k_shortest('g', 1, 9, 10, %L)$$, method))
GROUP BY path_id, edges, cost ORDER BY path_id;
SELECT count(*) AS methods, edges, cost
FROM unnest(all_methods()) AS method, summary(format($$alternatives('g', 1, 9, method => %L)$$, method))
GROUP BY edges, cost ORDER BY cost;

-- Pending changes, with a parallel edge
BEGIN;
UPDATE roads SET cost = 5 WHERE id = 10;
INSERT INTO roads VALUES (13, 7, 9, 41, -1);
SELECT * FROM summary($$k_shortest('g', 1, 9, 3)$$);
SELECT * FROM summary($$alternatives('g', 1, 9, k => 2, max_shared => 0.5, max_stretch => 1.2)$$);
ROLLBACK;

-- With turns, the lay-by is the way round a ban.
BEGIN;
CREATE TABLE turns AS SELECT '{1,2}'::bigint[] AS path;
SELECT byway.set_turns('g', 'turns');
SELECT * FROM summary($$k_shortest('g', 1, 9, 3)$$);
SELECT * FROM summary($$k_shortest('g', 1, 8, 3)$$);
SELECT * FROM summary($$alternatives('g', 1, 9)$$);
CALL rebuild('g');
SELECT * FROM summary($$alternatives('g', 1, 9, method => 'ch')$$);
ROLLBACK;

-- Beyond a grid, the only cheap route takes edge 902 twice. The grid's paths are not all tried.
CREATE TABLE grid OF edge;
INSERT INTO grid
SELECT row_number() OVER (), v, v + step, 1, 1 FROM generate_series(0, 15) AS v, unnest('{1,4}'::integer[]) AS step
WHERE v + step < 16 AND (step > 1 OR v % 4 < 3);
INSERT INTO grid VALUES (901, 15, 101, 1, -1), (902, 101, 102, 1, -1), (903, 102, 103, 1, -1),
                        (904, 102, 104, 1, -1), (905, 104, 101, 1, -1), (906, 0, 103, 1000, -1);
CREATE TABLE long_rules AS SELECT '{901,902,903}'::bigint[] AS path;
SELECT byway.create_graph('grid', 'grid'), byway.set_turns('grid', 'long_rules');
SELECT byway.cost('grid', 0, 103), * FROM summary($$k_shortest('grid', 0, 103, 1)$$);

-- Nothing to choose from
SELECT * FROM byway.alternatives('g', 1, 1);
SELECT * FROM byway.k_shortest('g', 1, 1, 5);
SELECT (SELECT count(*) FROM byway.alternatives('g', 1, 20)) AS no_route,
       (SELECT count(*) FROM byway.k_shortest('g', 1, 20, 5)) AS no_route,
       (SELECT count(*) FROM byway.k_shortest('g', 1, 9, 0)) AS none_wanted,
       (SELECT count(*) FROM byway.alternatives('g', NULL, 9)) AS no_start,
       (SELECT count(*) FROM byway.k_shortest('g', 1, 99, 5, missing_ok => true)) AS missing;

-- Negative costs
CREATE TABLE gains OF edge;
INSERT INTO gains VALUES (1, 1, 2, 5, NULL), (2, 2, 3, -7, NULL), (3, 1, 3, -1, NULL), (4, 1, 3, 4, NULL);
SELECT byway.create_graph('gains', 'gains', negative_costs => true);
SELECT path_id, agg_cost FROM byway.k_shortest('gains', 1, 3, 5) WHERE edge = -1;
SELECT * FROM byway.alternatives('gains', 1, 3);

SELECT * FROM byway.k_shortest('g', 1, 99, 5);
SELECT * FROM byway.k_shortest('g', 1, 9, -1);
SELECT * FROM byway.k_shortest('g', 1, 9, NULL);
SELECT * FROM byway.k_shortest('g', 1, 9, 1001);
SELECT * FROM byway.alternatives('g', 1, 9, 101);
SELECT * FROM byway.alternatives('g', 1, 9, max_stretch => 0.9);
SELECT * FROM byway.alternatives('g', 1, 9, max_stretch => 'NaN');
SELECT * FROM byway.alternatives('g', 1, 9, max_shared => 80);
SELECT * FROM byway.alternatives('g', 1, 9, max_shared => NULL);

\i sql/include/teardown.sql
