-- byway.route_on_edges() goes between points on edges.
\i sql/include/setup.sql

CREATE TABLE roads OF edge;
INSERT INTO roads VALUES
    (1, 1, 2, 8, 16), (2, 2, 3, 4, -1), (3, 3, 4, 12, 12),
    (4, 4, 5, -1, NULL),                                        -- closed
    (5, 4, 4, 40, 8),                                           -- a loop
    (6, 6, 6, 0, 0), (7, 6, 7, 0, 0), (8, 7, 1, 1, 1),          -- free
    (10, 10, 11, 8, 4), (10, 10, 11, 4, 8),                     -- one id, the same ends
    (11, 11, 12, 4, 4), (11, 12, 13, 4, 4),                     -- one id, other ends
    (12, 13, 14, 4, 4), (12, 14, 15, -1, -1);                   -- one id, open and closed
CALL create_indexed_graph('g', 'roads');

SELECT * FROM byway.route_on_edges('g', 1, 0.25, 3, 0.5);
SELECT * FROM byway.route_on_edges('g', 1, 0, 3, 1);
SELECT * FROM byway.route_on_edges('g', 1, 0.75, 1, 0.25);
SELECT * FROM byway.route_on_edges('g', 1, 0.5, 1, 0.5);

-- Each row as "node/edge:cost", with "*" inside an edge.  One answer if all methods agree.
CREATE FUNCTION way(start_edge bigint, start_at float8, end_edge bigint, end_at float8,
                    methods text[] = all_methods()) RETURNS SETOF text LANGUAGE sql STABLE AS $$
    SELECT DISTINCT (
        SELECT string_agg(format('%s/%s:%s', coalesce(node::text, '*'), edge, cost), ' ' ORDER BY seq)
        FROM byway.route_on_edges('g', start_edge, start_at, end_edge, end_at, method, true))
    FROM unnest(methods) AS method
$$;

SELECT what, way(start_edge, start_at::float8, end_edge, end_at::float8)
FROM (VALUES ('from a vertex into its edge', 1, 1, 1, 0.25),
             ('to a vertex of the edge', 1, 0.25, 1, 1),
             ('a whole edge', 1, 1, 1, 0),
             ('one vertex on two edges', 1, 1, 2, 0),
             ('along a one-way edge', 2, 0.25, 2, 0.75),
             ('against it', 2, 0.75, 2, 0.25),
             ('from its source', 2, 0, 1, 0.5),
             ('from inside a closed edge', 4, 0.5, 3, 0),
             ('to inside it', 3, 0, 4, 0.5),
             ('from its vertex', 4, 0, 3, 0.5),
             ('staying inside it', 4, 0.5, 4, 0.5),
             ('along a loop', 5, 0.75, 5, 0.25),
             ('the other way round it', 5, 0.25, 5, 0.75),
             ('between its ends', 5, 0, 5, 1),
             ('between the ends of a free loop', 6, 0, 6, 1),
             ('from a free edge', 7, 0.5, 1, 0.5),
             ('to a free edge', 1, 0.5, 7, 0.5),
             ('parallel rows, forwards', 10, 0.25, 10, 0.75),
             ('parallel rows, backwards', 10, 0.75, 10, 0.25),
             ('the open one of two rows', 12, 0.5, 12, 1),
             ('to an island', 1, 0.5, 10, 0.5),
             ('from a missing edge', 77, 0.5, 1, 0.5),
             ('to a missing edge', 1, 0.5, 77, 0.5),
             ('NULL start edge', NULL, 0.5, 1, 0.5),
             ('NULL start fraction', 1, NULL, 1, 0.5),
             ('NULL end edge', 1, 0.5, NULL, 0.5),
             ('NULL end fraction', 1, 0.5, 1, NULL))
     AS cases (what, start_edge, start_at, end_edge, end_at);

-- A point that rounding cannot tell from a vertex is not passed twice.
SELECT node, edge FROM byway.route_on_edges('g', 2, 0, 1, 1e-300);
SELECT node, edge FROM byway.route_on_edges('g', 1, 1e-300, 2, 1);

-- A NULL method or missing_ok is the default.
SELECT count(*) FROM byway.route_on_edges('g', 1, 0, 1, 1, NULL, NULL);

CREATE TABLE nothing OF edge;
CALL create_indexed_graph('empty', 'nothing');
SELECT count(*) FROM unnest(all_methods()) AS method,
                     byway.route_on_edges('empty', 1, 0, 1, 0, method, true);

-- The stretches from which lines are drawn.  Their ends tell edges with one id apart.
SELECT * FROM byway._stretches_between('g', 11, 12, 13, 0.5, 10, 10, 11, 0.25);
SELECT * FROM byway._stretches_between('g', 5, 4, 4, 0, 5, 4, 4, 1);
SELECT * FROM byway._stretches_from('g', 1, 1, 2, 0.75, 6) ORDER BY agg_cost, edge, to_fraction;

--
-- Errors
--

SELECT * FROM byway.route_on_edges('g', 77, 0.5, 1, 0.5); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 0.5, 11, 0.5, missing_ok => true); \echo :SQLSTATE
\set VERBOSITY terse
SELECT * FROM byway.route_on_edges('g', NULL, 0.5, 77, 0.5); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, -0.1, 1, 0.5); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 0.5, 77, 1.5, missing_ok => true); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 1 + 1e-15::float8, 1, 0.5); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 'NaN', 1, 0.5); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 0.5, 1, 'Infinity'); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges(NULL, 1, 0, 1, 1); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('nowhere', 1, 0, 1, 1); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 0, 1, 1, 'teleport'); \echo :SQLSTATE
CALL create_graph_with('plain', 'roads', '{}');
SELECT * FROM byway.route_on_edges('plain', 1, 0, 1, 1, 'ch'); \echo :SQLSTATE
SELECT * FROM byway._stretches_between('g', 1, 2, 1, 0.5, 1, 1, 2, 0.5); \echo :SQLSTATE
SELECT * FROM byway._stretches_from('g', 1, 1, 77, 0.5, 1); \echo :SQLSTATE

--
-- Edges that pending changes add, open, close, move or delete
--

\set ON_ERROR_ROLLBACK on
BEGIN;
INSERT INTO roads VALUES (20, 5, 50, 4, -1), (21, 50, 51, -1, -1);
UPDATE roads SET cost = 20 WHERE id = 4;
UPDATE roads SET cost = -1 WHERE id = 2;
UPDATE roads SET source = target, target = source WHERE id = 1;
DELETE FROM roads WHERE id IN (5, 12) OR source = 12;
SELECT what, way(start_edge, start_at, end_edge, end_at, methods_without_index() || '{cch}')
FROM (VALUES ('opened, to added', 4, 0.5, 20, 0.5), ('added closed', 20, 0.5, 21, 0),
             ('closed', 2, 0.25, 2, 0.75), ('from its vertex', 2, 1, 3, 0.5),
             ('turned round', 1, 0.25, 8, 1), ('no longer ambiguous', 11, 0, 11, 0.5))
     AS cases (what, start_edge, start_at, end_edge, end_at);
SELECT * FROM byway.route_on_edges('g', 5, 0, 5, 0); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 12, 0, 12, 0); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 0, 1, 1, 'ch'); \echo :SQLSTATE
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT way(2, 0.25, 2, 0.75, '{auto}');
\set VERBOSITY default
SELECT * FROM byway.route_on_edges('g', 20, 0, 20, 1); \echo :SQLSTATE
\set VERBOSITY terse
SELECT byway.alter_graph('g', when_stale => 'error');
SELECT * FROM byway.route_on_edges('g', 1, 0, 1, 1); \echo :SQLSTATE
ROLLBACK;

--
-- Rights and row-level security
--

BEGIN;
CREATE ROLE regress_driver;
SET ROLE regress_driver;
SELECT * FROM byway.route_on_edges('g', 1, 0, 1, 1); \echo :SQLSTATE
SELECT * FROM byway._stretches_between('g', 1, 1, 2, 0, 1, 1, 2, 1); \echo :SQLSTATE
SELECT * FROM byway._stretches_from('g', 1, 1, 2, 0, 1); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT ON roads TO regress_driver;
SET ROLE regress_driver;
SELECT way(1, 0.5, 3, 0.5);
RESET ROLE;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY public_roads ON roads USING (id <> 2 AND source <> 12);
SET ROLE regress_driver;
SELECT way(1, 0.5, 3, 0.5, '{auto}') AS over_hidden, way(11, 0, 11, 0.5, '{auto}') AS beside_hidden;
SELECT * FROM byway.route_on_edges('g', 2, 0, 2, 1); \echo :SQLSTATE
SELECT * FROM byway.route_on_edges('g', 1, 0, 1, 1, 'ch'); \echo :SQLSTATE
SELECT DISTINCT edge FROM byway._stretches_from('g', 1, 1, 2, 0.5, 100) ORDER BY edge;
ROLLBACK;
\set ON_ERROR_ROLLBACK off

-- A result that does not fit into work_mem
CREATE TABLE chain AS SELECT i AS id, i AS source, i + 1 AS target, 1 AS cost
FROM generate_series(1, 5000) AS i;
CALL create_graph_with('chain', 'chain', '{ch}');
SET work_mem = '64kB';
SELECT count(*), count(node), max(agg_cost) FROM byway.route_on_edges('chain', 1, 0.5, 5000, 0.25);
RESET work_mem;

--
-- Against the reference, on a copy of the table in which some edges are really cut into quarters
--

CREATE TABLE tangle AS SELECT * FROM tangle(12, 36);
CREATE TABLE pieces OF edge;
CALL create_graph_with('pieces', 'pieces', '{}');
CALL create_graph_with('undirected pieces', 'pieces', '{}', directed => false);

CREATE VIEW points AS
SELECT id, quarter, quarter / 4.0::float8 AS fraction,
       CASE quarter WHEN 0 THEN source WHEN 4 THEN target ELSE 1000 * id + quarter END AS vid
FROM tangle, generate_series(0, 4) AS quarter
WHERE id % 5 = 0 OR source = target;

CREATE PROCEDURE cut() LANGUAGE sql AS $$
    DELETE FROM pieces;
    INSERT INTO pieces SELECT * FROM tangle WHERE id NOT IN (SELECT id FROM points);
    INSERT INTO pieces SELECT id, a.vid, b.vid, cost / 4, reverse_cost / 4
    FROM tangle JOIN points AS a USING (id) JOIN points AS b USING (id)
    WHERE b.quarter = a.quarter + 1;
$$;

-- A step from or to a point inside an edge is on that edge, and the others are whole arcs.
CREATE FUNCTION way_is_right(graph text, a points, b points, method text, arcs arc[], expected float8)
RETURNS boolean LANGUAGE sql STABLE AS $$
    SELECT max(agg_cost) IS NOT DISTINCT FROM expected AND count(node) = count(DISTINCT node)
           AND every(fits IS TRUE) IS NOT FALSE
    FROM (SELECT node, agg_cost,
                 (seq, path_seq) = (ordinality, ordinality)
                 AND (coalesce(start_vid, a.vid), coalesce(end_vid, b.vid)) = (a.vid, b.vid)
                 AND (start_vid IS NULL, end_vid IS NULL) = (a.vid >= 1000, b.vid >= 1000)
                 AND agg_cost = sum(cost) OVER w - cost
                 AND (seq > 1 OR node IS NOT DISTINCT FROM start_vid)
                 AND CASE WHEN lead(seq) OVER w IS NULL
                          THEN (node, edge, cost) IS NOT DISTINCT FROM (end_vid, -1, 0)
                          WHEN node IS NULL THEN edge = a.id AND seq = 1
                          WHEN lead(node) OVER w IS NULL THEN edge = b.id
                          ELSE (edge, node, lead(node) OVER w, cost)::arc = ANY (arcs)
                     END AS fits
          FROM byway.route_on_edges(graph, a.id, a.fraction, b.id, b.fraction, method) WITH ORDINALITY
          WINDOW w AS (ORDER BY seq)) AS steps
$$;

CREATE FUNCTION check_ways(graph text, methods text[]) RETURNS text
LANGUAGE plpgsql STABLE SET jit = off AS $$
DECLARE
    arcs arc[] := arcs_of(graph);
    cut_arcs arc[] := arcs_of(CASE graph WHEN 'undirected' THEN 'undirected pieces' ELSE 'pieces' END);
BEGIN
    RETURN (
        WITH questions AS MATERIALIZED (
            SELECT a, b, cost FROM points AS a, bellman_ford(cut_arcs, a.vid) AS found, points AS b
            WHERE b.vid = found.vid AND a.quarter IN (0, 3, 4)
              AND (a.id = b.id OR draw(a::text || b::text, 20) = 0))
        SELECT coalesce(
            min(format('WRONG by %s from %s to %s', method, a, b))
                FILTER (WHERE way_is_right(graph, a, b, method, arcs, cost) IS NOT TRUE),
            format('all %s pairs right, %s with a route', count(*) / cardinality(methods),
                   count(cost) / cardinality(methods)))
        FROM questions, unnest(methods) AS method);
END
$$;

CALL create_indexed_graph('directed', 'tangle');
CALL create_indexed_graph('undirected', 'tangle', directed => false);
CALL create_graph_with('ch only', 'tangle', '{ch}');
CALL create_graph_with('no index', 'tangle', '{}');
CREATE FUNCTION check_graphs(methods text[])
RETURNS TABLE (graph text, cost_by text, result text) LANGUAGE sql AS $$
    SELECT graph, (byway.explain(graph, 1, 2)).method,
           check_ways(graph, CASE WHEN graph LIKE '%directed' THEN methods ELSE '{auto}' END)
    FROM unnest('{directed, undirected, ch only, no index}'::text[]) AS graph
$$;

CALL cut();
SELECT * FROM check_graphs(all_methods());

-- Pending changes of cost, and then of shape
UPDATE tangle SET cost = reverse_cost, reverse_cost = cost WHERE id % 2 = 0;
UPDATE tangle SET cost = -1, reverse_cost = -1 WHERE id = 15;
CALL cut();
SELECT * FROM check_graphs('{auto, cch}');
UPDATE tangle SET target = target + 5 WHERE id % 10 = 0;
UPDATE tangle SET id = 100 WHERE id = 1;
CALL cut();
SELECT * FROM check_graphs(methods_without_index() || '{cch}');

\i sql/include/teardown.sql
