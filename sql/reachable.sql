-- byway.reachable() returns a forest of shortest paths.
\i sql/include/setup.sql

-- Vertex 9 can be left but not reached.
CREATE TABLE roads AS SELECT * FROM ring() UNION ALL VALUES (6, 9, 1, 5, -1);
CALL create_indexed_graph('g', 'roads');

SELECT * FROM byway.reachable('g', '{1}') ORDER BY agg_cost;
SELECT * FROM byway.reachable('g', '{1}', inbound => true) ORDER BY agg_cost;
SELECT * FROM byway.reachable('g', '{1, 3}', 11, start_costs => '{1, 2}') ORDER BY agg_cost;

-- Each vertex as "start>node:agg_cost".  One row if all methods agree.
CREATE FUNCTION reached(starts bigint[], max_cost float8 = 'Infinity', costs float8[] = NULL)
RETURNS SETOF text LANGUAGE sql STABLE AS $$
    SELECT DISTINCT (SELECT string_agg(format('%s>%s:%s', start_vid, node, agg_cost), ' ' ORDER BY node)
                     FROM byway.reachable('g', starts, max_cost, costs, false, method, true))
    FROM unnest(all_methods()) AS method
$$;

-- The limit is included.
SELECT max_cost, reached('{1}', max_cost)
FROM unnest('{-0, 0, 9.999, 10, 1e308, Infinity}'::float8[]) AS max_cost;

SELECT starts, reached(starts)
FROM (VALUES (NULL::bigint[]), ('{}'), ('{NULL}'), ('{3, 1, 3, 1}'), ('{1, NULL, 3}'),
             ('{{1, NULL}, {NULL, 3}}'), ('[5:6]={3, 1}'), ('{77}'), ('{77, 9}')) AS lists (starts);

-- Costs go with starts by position.  A start that is cheaper to reach from another is no root.
SELECT starts, costs, reached(starts, 25, costs)
FROM (VALUES ('{1, 2}'::bigint[], '{0, 10}'::float8[]), ('{1, 2}', '{0, 11}'), ('{1, 1, 1}', '{9, 6, 7}'),
             ('{1, 9}', '{25, 26}'), ('{1}', '{-0}'), ('{1}', '{Infinity}'), ('{1, 3}', '{NULL, 7}'),
             ('{NULL, 77, 3}', '{1, 2, 7}'), ('{{1}, {3}}', '[0:1]={8, 7}'), ('{}', '{}'), (NULL, '{1}'))
     AS lists (starts, costs);
SELECT reached('{1}', 'Infinity', '{Infinity}');

-- A NULL inbound, method or missing_ok is the default.
SELECT node FROM byway.reachable('g', '{9}', 5, NULL, NULL, NULL, NULL) ORDER BY node;

CREATE TABLE nothing OF edge;
CALL create_indexed_graph('empty', 'nothing');
SELECT count(*) FROM unnest(all_methods()) AS method,
                     byway.reachable('empty', '{1}', method => method, missing_ok => true);

--
-- Errors
--

SELECT * FROM byway.reachable('g', '{1, 77}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1, 2}', start_costs => '{1}'); \echo :SQLSTATE
\set VERBOSITY terse
SELECT * FROM byway.reachable('g', '{}', start_costs => '{1}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', start_costs => '{-1}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', start_costs => '{NaN}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', '-Infinity'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', 'NaN'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', NULL); \echo :SQLSTATE
SELECT * FROM byway.reachable(NULL, '{1}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('nowhere', '{1}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', method => 'teleport'); \echo :SQLSTATE
CALL create_graph_with('plain', 'roads', '{}');
SELECT * FROM byway.reachable('plain', '{1}', method => 'ch'); \echo :SQLSTATE

\set ON_ERROR_ROLLBACK on
BEGIN;
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT max(agg_cost) FROM byway.reachable('g', '{1}');
SELECT max(agg_cost) FROM byway.reachable('g', '{1}', method => 'ch'); \echo :SQLSTATE
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT max(agg_cost) FROM byway.reachable('g', '{1}');
SELECT byway.alter_graph('g', when_stale => 'error');
SELECT max(agg_cost) FROM byway.reachable('g', '{1}'); \echo :SQLSTATE
ROLLBACK;

--
-- Rights and row-level security
--

BEGIN;
CREATE ROLE regress_driver;
SET ROLE regress_driver;
SELECT * FROM byway.reachable('g', '{1}'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT ON roads TO regress_driver;
SET ROLE regress_driver;
SELECT reached('{1}');
RESET ROLE;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY public_roads ON roads USING (id NOT IN (2, 6));
SET ROLE regress_driver;
SELECT * FROM byway.reachable('g', '{1}') ORDER BY node;
SELECT * FROM byway.reachable('g', '{1}', inbound => true) ORDER BY node;
SELECT * FROM byway.reachable('g', '{9}'); \echo :SQLSTATE
SELECT * FROM byway.reachable('g', '{1}', method => 'ch'); \echo :SQLSTATE
ROLLBACK;
\set ON_ERROR_ROLLBACK off

--
-- A result that does not fit into work_mem.  Looking through all of the hub's edges for each leaf
-- would take far too long.
--

CREATE TABLE star AS SELECT i AS id, 0 AS source, i AS target, 1 AS cost
FROM generate_series(1, 200000) AS i;
CALL create_graph_with('star', 'star', '{}');
SET work_mem = '64kB';
SET statement_timeout = '10s';
SELECT count(*), count(*) FILTER (WHERE (pred, edge, agg_cost) = (0, node, 1)) AS leaves
FROM byway.reachable('star', '{0}');
RESET statement_timeout;
RESET work_mem;

--
-- Against the reference
--

-- Is each vertex within the limit listed once, at its least cost, and after a vertex that leads to it?
CREATE FUNCTION forest_is_right(graph text, starts bigint[], max_cost float8, costs float8[],
                                inbound boolean, method text, arcs arc[], least_costs text[])
RETURNS boolean LANGUAGE sql STABLE AS $$
    WITH forest AS (
        SELECT * FROM byway.reachable(graph, starts, max_cost, costs, inbound, method) WITH ORDINALITY)
    SELECT ARRAY(SELECT node || ':' || agg_cost FROM forest ORDER BY node) = least_costs
       AND NOT EXISTS (
           SELECT FROM forest AS f LEFT JOIN forest AS p ON p.node = f.pred
           WHERE CASE WHEN f.pred = f.node
                      THEN (f.start_vid, f.edge, f.cost) = (f.node, -1, 0)
                           AND (f.node, f.agg_cost) IN (SELECT * FROM unnest(starts, costs))
                      ELSE (f.edge, f.pred, f.node, f.cost)::arc = ANY (arcs)
                           AND (f.start_vid, f.agg_cost) = (p.start_vid, p.agg_cost + f.cost)
                           AND p.ordinality < f.ordinality
                 END IS NOT TRUE)
$$;

-- The reference starts from a vertex -1, which has an arc to each start.
CREATE FUNCTION check_forests(graph text, methods text[]) RETURNS text
LANGUAGE sql STABLE SET jit = off AS $$
    WITH questions AS MATERIALIZED (
        SELECT starts, costs, inbound, arcs, max_cost,
               coalesce(array_agg(vid || ':' || cost ORDER BY vid)
                        FILTER (WHERE vid <> -1 AND cost <= max_cost), '{}') AS least_costs
        FROM (VALUES ('{1}'::bigint[], '{0}'::float8[]), ('{2, 30, 11}', '{0, 0, 0}'),
                     ('{7, 3, 7, 20, 21}', '{2, 0.75, 0.25, 1.5, 50}')) AS origins (starts, costs),
             unnest('{false, true}'::boolean[]) AS inbound,
             LATERAL (SELECT array_agg(CASE WHEN inbound THEN (edge, head, tail, cost)::arc ELSE a END)
                      FROM unnest(arcs_of(graph)) AS a) AS turned (arcs),
             bellman_ford(arcs || ARRAY(SELECT (0, -1, start, cost)::arc
                                        FROM unnest(starts, costs) AS origin (start, cost)), -1),
             unnest('{0, 0.75, 2.5, Infinity}'::float8[]) AS max_cost
        GROUP BY starts, costs, inbound, arcs, max_cost)
    SELECT coalesce(
        min(format('WRONG by %s from %s within %s', method, starts, max_cost)) FILTER (
            WHERE forest_is_right(graph, starts, max_cost, costs, inbound, method, arcs, least_costs)
                  IS NOT TRUE),
        format('all right: %s to %s vertices', min(cardinality(least_costs)),
               max(cardinality(least_costs))))
    FROM questions, unnest(methods) AS method
$$;

CREATE TABLE tangle AS SELECT * FROM tangle(36, 80);
CALL create_indexed_graph('directed', 'tangle');
CALL create_indexed_graph('undirected', 'tangle', directed => false);
CALL create_graph_with('ch only', 'tangle', '{ch}');
CALL create_graph_with('flags only', 'tangle', '{arcflags}');
CALL create_graph_with('no index', 'tangle', '{}');
CREATE FUNCTION check_graphs(methods text[])
RETURNS TABLE (graph text, cost_by text, result text) LANGUAGE sql AS $$
    SELECT graph, (byway.explain(graph, 1, 2)).method,
           check_forests(graph, CASE WHEN graph LIKE '%directed' THEN methods ELSE '{auto}' END)
    FROM unnest('{directed, undirected, ch only, flags only, no index}'::text[]) AS graph
$$;

SELECT * FROM check_graphs(all_methods());

-- Pending changes of cost, and then of shape
UPDATE tangle SET cost = reverse_cost, reverse_cost = cost WHERE id % 3 = 0;
DELETE FROM tangle WHERE id % 17 = 0;
SELECT * FROM check_graphs(methods_without_index() || '{cch}');
UPDATE tangle SET target = target + 10 WHERE id % 5 = 0;
SELECT * FROM check_graphs(methods_without_index() || '{cch}');

-- A change that is too large for the log
SET byway.bulk_rows = 0;
UPDATE tangle SET cost = cost + 1;
RESET byway.bulk_rows;
SELECT * FROM check_graphs('{auto, cch}');

\i sql/include/teardown.sql
