-- The queries that take several vertices: routes, cost_matrix, nearest and route_via.
\i sql/include/setup.sql

-- Vertex 9 can be left but not reached.
CREATE TABLE roads AS SELECT * FROM ring() UNION ALL VALUES (6, 9, 1, 5, -1);
CALL create_indexed_graph('g', 'roads');

--
-- Rows and their order
--

SELECT * FROM byway.routes('g', '{3, 1}', '{9, 4, 1}');
SELECT * FROM byway.cost_matrix('g', '{9, 1}', '{4, 9, 2}');
SELECT * FROM byway.cost_matrix('g', '{9, 3, 1}');
SELECT * FROM byway.nearest('g', 3, '{1, 2, 4}');
SELECT * FROM byway.nearest('g', 3, '{1, 2, 3, 4, 9}', k => 2147483647);
SELECT * FROM byway.route_via('g', '{9, 2, 2, 1, 2}');

-- Of ends that cost the same, the lower ids are nearer.
CREATE TABLE fan AS SELECT i AS id, 0 AS source, 50 - i AS target, i / 20 AS cost
FROM generate_series(1, 49) AS i;
CALL create_indexed_graph('fan', 'fan');
SELECT DISTINCT k, ARRAY(SELECT end_vid FROM byway.nearest('fan', 0, ends, k, method))
FROM unnest(all_methods()) AS method, unnest('{0, 1, 3, 21}'::integer[]) AS k,
     (SELECT array_agg(target) FROM fan) AS fan (ends)
ORDER BY k;

--
-- Odd arguments.  A query prints one row for each case if all methods agree.
--

CREATE TABLE lists (n serial, vids bigint[]);
INSERT INTO lists (vids)
VALUES (NULL), ('{}'), ('{NULL}'), ('{2}'), ('{2, 2}'), ('{4, 2, 4, 2}'), ('{4, NULL, 2}'),
       ('{{4, 1}, {3, 2}}'), ('{{NULL, 4}, {2, NULL}}'), ('[5:6]={4, 2}'),
       ('{77}'), ('{4, 77, 2}'), ('{4, 9, 2}');

-- As the starts
SELECT DISTINCT n, vids,
       ARRAY(SELECT start_vid FROM byway.routes('g', vids, '{2}', method, true)
             WHERE path_seq = 1) AS routes,
       ARRAY(SELECT start_vid FROM byway.cost_matrix('g', vids, '{2}', method, true)) AS matrix,
       (SELECT count(*) FROM byway.cost_matrix('g', vids, NULL, method, true)) AS square
FROM lists, unnest(all_methods()) AS method ORDER BY n;

-- As the ends
SELECT DISTINCT n, vids,
       ARRAY(SELECT end_vid FROM byway.routes('g', '{2}', vids, method, true)
             WHERE path_seq = 1) AS routes,
       ARRAY(SELECT end_vid FROM byway.cost_matrix('g', '{2}', vids, method, true)) AS matrix,
       ARRAY(SELECT end_vid FROM byway.nearest('g', 2, vids, 3, method, true)) AS nearest
FROM lists, unnest(all_methods()) AS method ORDER BY n;

-- As stops.  If any leg has no route, there is none at all.
SELECT DISTINCT n, vids, ARRAY(SELECT node FROM byway.route_via('g', vids, method, true)) AS nodes
FROM lists, unnest(all_methods()) AS method ORDER BY n;

SELECT * FROM byway.nearest('g', NULL, '{1}');
SELECT * FROM byway.nearest('g', 77, '{1}', missing_ok => true);

-- A NULL method or missing_ok is the default.
SELECT (SELECT count(*) FROM byway.routes('g', '{1}', '{2}', NULL, NULL)) AS routes,
       (SELECT count(*) FROM byway.cost_matrix('g', '{1}', '{2}', NULL, NULL)) AS matrix,
       (SELECT count(*) FROM byway.nearest('g', 1, '{2}', 1, NULL, NULL)) AS nearest,
       (SELECT count(*) FROM byway.route_via('g', '{1, 2}', NULL, NULL)) AS via;

-- Calls in a select list, and calls that feed one another
SELECT byway.cost_matrix('g', '{1}', '{2, 3}'), byway.nearest('fan', 0, '{1, 49}', 2);
SELECT m.end_vid, n.end_vid AS next, n.agg_cost
FROM byway.cost_matrix('g', '{1}', '{2, 3}') AS m, byway.nearest('g', m.end_vid, '{1, 4}') AS n;

CREATE TABLE nothing OF edge;
CALL create_indexed_graph('empty', 'nothing');
SELECT DISTINCT (SELECT count(*) FROM byway.routes('empty', '{1}', '{1}', method, true)) AS routes,
       (SELECT count(*) FROM byway.cost_matrix('empty', '{1}', NULL, method, true)) AS matrix,
       (SELECT count(*) FROM byway.nearest('empty', 1, '{1}', 1, method, true)) AS nearest,
       (SELECT count(*) FROM byway.route_via('empty', '{1, 1}', method, true)) AS via
FROM unnest(all_methods()) AS method;

--
-- Errors
--

SELECT * FROM byway.routes('g', '{1, 77}', '{2}'); \echo :SQLSTATE
\set VERBOSITY terse
SELECT * FROM byway.routes('g', '{}', '{77}'); \echo :SQLSTATE
SELECT * FROM byway.cost_matrix('g', '{1, 77}'); \echo :SQLSTATE
SELECT * FROM byway.cost_matrix('g', '{1}', '{77}', missing_ok => NULL); \echo :SQLSTATE
SELECT * FROM byway.nearest('g', 77, '{1}'); \echo :SQLSTATE
SELECT * FROM byway.nearest('g', 1, '{2, 77}', 0); \echo :SQLSTATE
SELECT * FROM byway.route_via('g', '{1, 9, 77}'); \echo :SQLSTATE
SELECT * FROM byway.nearest('g', 1, '{2}', -1); \echo :SQLSTATE
SELECT * FROM byway.nearest('g', 1, '{2}', NULL); \echo :SQLSTATE

-- What each of the four answers from 1 to 4.  One row if they agree.
CREATE FUNCTION outcomes(graph text, method text = 'auto') RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    call text;
    outcome text;
    seen text[];
BEGIN
    FOREACH call IN ARRAY ARRAY[$c$routes($1, '{1}', '{4}', $2)$c$,
                                $c$cost_matrix($1, '{1}', '{4}', $2)$c$,
                                $c$nearest($1, 1, '{4}', 1, $2)$c$,
                                $c$route_via($1, '{1, 4}', $2)$c$] LOOP
        BEGIN
            EXECUTE 'SELECT max(agg_cost) FROM byway.' || call INTO outcome USING graph, method;
        EXCEPTION WHEN OTHERS THEN
            outcome := SQLSTATE || ': ' || SQLERRM;
        END;
        seen := seen || outcome;
    END LOOP;
    RETURN QUERY SELECT DISTINCT unnest(seen);
END
$$;

CALL create_graph_with('plain', 'roads', '{}');
SELECT outcomes(NULL);
SELECT outcomes('nowhere');
SELECT outcomes('g', 'teleport');
SELECT outcomes('plain', 'ch');

BEGIN;
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT method, outcomes('g', method) FROM unnest('{auto, cch, ch}'::text[]) AS method;
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT outcomes('g');
SELECT byway.alter_graph('g', when_stale => 'error');
SELECT outcomes('g');
ROLLBACK;

BEGIN READ ONLY;
SELECT outcomes('g'), txid_current_if_assigned() AS xid;
COMMIT;

--
-- Rights and row-level security
--

BEGIN;
CREATE ROLE regress_driver;
SET ROLE regress_driver;
SELECT outcomes('g');
RESET ROLE;
GRANT SELECT ON roads TO regress_driver;
SET ROLE regress_driver;
SELECT outcomes('g', 'ch');
RESET ROLE;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY public_roads ON roads USING (id NOT IN (2, 6));
SELECT outcomes('g');
SET ROLE regress_driver;
SELECT outcomes('g');
SELECT outcomes('g', 'ch');
SELECT * FROM byway.cost_matrix('g', '{1, 9}', '{2, 3}', missing_ok => true);
SELECT * FROM byway.cost_matrix('g', '{1, 9}'); \echo :SQLSTATE
ROLLBACK;

--
-- Large requests
--

CREATE TABLE chain AS SELECT i AS id, i AS source, i + 1 AS target, 1 AS cost
FROM generate_series(1, 20000) AS i;
CALL create_graph_with('chain', 'chain', '{ch}');
CREATE FUNCTION span(low integer, high integer) RETURNS bigint[] LANGUAGE plpgsql
AS 'BEGIN RETURN ARRAY(SELECT generate_series(low, high)); END';

-- The refusal comes before any search, and before any row is written.
\set VERBOSITY default
SET work_mem = '64kB';
SET temp_file_limit = 0;
SELECT count(*) FROM byway.routes('chain', span(1, 1000), span(1, 1001)); \echo :SQLSTATE
SELECT count(*) FROM byway.cost_matrix('chain', span(1, 10001)); \echo :SQLSTATE
SELECT count(*) FROM byway.route_via('chain', array_fill(1, '{1000001}')); \echo :SQLSTATE

-- Repeated and missing ids do not count.
SELECT count(*)
FROM byway.routes('chain', array_fill(1, '{20000}'), span(-20000, 2), missing_ok => true);

-- These results do not fit into work_mem.
\set VERBOSITY sqlstate
SELECT count(*) FROM byway.cost_matrix('chain', span(1, 200));
\set VERBOSITY default
RESET temp_file_limit;
SELECT DISTINCT matrix.*
FROM unnest('{ch, dijkstra}'::text[]) AS method,
LATERAL (SELECT count(*), bool_and(agg_cost = end_vid - start_vid) AS is_right
         FROM byway.cost_matrix('chain', span(19801, 20000), span(19901, 20000), method)) AS matrix;
SELECT count(*), max(seq), sum(cost) FROM byway.routes('chain', '{1, 2}', '{20000, 20001}');
SELECT count(*), max(agg_cost) FROM byway.nearest('chain', 1, span(1, 20001), 15000);
SELECT count(*), max(route_agg_cost) FROM byway.route_via('chain', '{1, 10000, 20001}');
SELECT count(*) FROM byway.route_via('chain', '{1, 20001, 1}');
RESET work_mem;

-- A query can be cancelled, and the next is none the worse.
BEGIN;
SET LOCAL statement_timeout = '20ms';
SELECT count(*) FROM byway.cost_matrix('chain', span(1, 10000), span(10001, 20000), 'dijkstra');
ROLLBACK;
BEGIN;
SET LOCAL statement_timeout = '20ms';
SELECT count(*) FROM byway.cost_matrix('chain', span(10001, 20000), span(1, 10000), 'ch');
ROLLBACK;
BEGIN;
SET LOCAL statement_timeout = '20ms';
SELECT count(*) FROM byway.routes('chain', span(1001, 2000), span(1, 1000), 'dijkstra');
ROLLBACK;
SELECT * FROM byway.cost_matrix('chain', '{1, 2}', '{20001}');

--
-- Against the reference
--

CREATE TYPE trip AS (start_vid bigint, end_vid bigint, agg_cost float8);
CREATE TYPE step AS (seq integer, path_seq integer, start_vid bigint, end_vid bigint,
                     node bigint, edge bigint, cost float8, agg_cost float8);

-- The trips that these rows make, in order.  One that is no chain of arcs has a NULL cost.
CREATE FUNCTION trips_of(steps step[], arcs arc[]) RETURNS trip[] LANGUAGE sql AS $$
    SELECT coalesce(array_agg((start_vid, end_vid, total)::trip ORDER BY path), '{}')
    FROM (SELECT path, start_vid, end_vid,
                 CASE WHEN every(fits IS TRUE) AND count(DISTINCT node) = count(*)
                      THEN max(agg_cost) END AS total
          FROM (SELECT s.*, seq - path_seq AS path,
                       seq = ordinality AND path_seq = row_number() OVER w
                       AND (path_seq > 1 OR (node, agg_cost) = (start_vid, 0))
                       AND CASE WHEN lead(node) OVER w IS NULL
                                THEN (node, edge, cost) = (end_vid, -1, 0)
                                ELSE lead(agg_cost) OVER w = agg_cost + cost
                                     AND (edge, node, lead(node) OVER w, cost)::arc = ANY (arcs)
                           END AS fits
                FROM unnest(steps) WITH ORDINALITY AS s
                WINDOW w AS (PARTITION BY seq - path_seq ORDER BY seq)) AS checked
          GROUP BY path, start_vid, end_vid) AS paths
$$;

CREATE FUNCTION check_sets(graph text, methods text[]) RETURNS text
LANGUAGE plpgsql STABLE SET jit = off AS $$
DECLARE
    arcs arc[] := arcs_of(graph);
    vids bigint[] := ARRAY(SELECT DISTINCT tail FROM unnest(arcs) ORDER BY 1);
    trips trip[] := ARRAY(SELECT (start, vid, cost)::trip
                          FROM unnest(vids) AS start, bellman_ford(arcs, start)
                          WHERE cost IS NOT NULL ORDER BY 1);
    few bigint[] := ARRAY[vids[cardinality(vids)], vids[2], vids[7]];
    stops bigint[] := ARRAY(SELECT a.end_vid FROM unnest(trips) AS a
                            JOIN unnest(trips) AS b ON (b.start_vid, b.end_vid) = (a.end_vid, a.start_vid)
                            WHERE a.start_vid = vids[2] ORDER BY draw(a.end_vid::text, 1000), 1);
    method text;
    starts bigint[];
    ends bigint[];
    expected trip[];
BEGIN
    FOREACH method IN ARRAY methods LOOP
        FOR starts, ends IN VALUES (vids, vids), (few, vids), (vids, few), (few, vids[3:3]) LOOP
            expected := ARRAY(SELECT t FROM unnest(trips) AS t
                              WHERE start_vid = ANY (starts) AND end_vid = ANY (ends));
            IF ARRAY(SELECT m::trip FROM byway.cost_matrix(graph, starts, ends, method) AS m)
               <> expected THEN
                RETURN 'WRONG cost_matrix by ' || method;
            END IF;
            CONTINUE WHEN starts = ends;
            IF trips_of(ARRAY(SELECT r::step FROM byway.routes(graph, starts, ends, method) AS r),
                        arcs) <> expected THEN
                RETURN 'WRONG routes by ' || method;
            END IF;
            IF EXISTS (
                SELECT FROM unnest(starts) AS start, unnest('{1, 2, 9}'::integer[]) AS k
                WHERE ARRAY(SELECT n::trip FROM byway.nearest(graph, start, ends, k, method) AS n) <>
                      ARRAY(SELECT t FROM unnest(expected) AS t WHERE start_vid = start
                            ORDER BY agg_cost, end_vid LIMIT k)) THEN
                RETURN 'WRONG nearest by ' || method;
            END IF;
        END LOOP;

        expected := ARRAY(SELECT t FROM generate_series(2, cardinality(stops)) AS i, unnest(trips) AS t
                          WHERE (start_vid, end_vid) = (stops[i - 1], stops[i]) ORDER BY i);
        IF (SELECT trips_of(array_agg((seq, path_seq, start_vid, end_vid, node, edge, cost,
                                       agg_cost)::step), arcs) = expected
                   AND every(route_agg_cost = so_far AND start_vid = stops[path_id])
            FROM (SELECT *, sum(cost) OVER (ORDER BY seq) - cost AS so_far
                  FROM byway.route_via(graph, stops, method)) AS via) IS NOT TRUE THEN
            RETURN 'WRONG route_via by ' || method;
        END IF;
    END LOOP;
    RETURN format('all right: %s vertices, %s routes, %s stops',
                  cardinality(vids), cardinality(trips), cardinality(stops));
END
$$;

-- It has so many vertices that a guided search gives way to trees.
CREATE TABLE tangle AS SELECT * FROM tangle(36, 70);
CALL create_indexed_graph('directed', 'tangle');
CALL create_indexed_graph('undirected', 'tangle', directed => false);
CALL create_graph_with('ch only', 'tangle', '{ch}');
CALL create_graph_with('flags only', 'tangle', '{arcflags}');
CALL create_graph_with('no index', 'tangle', '{}');
CREATE FUNCTION check_graphs(methods text[])
RETURNS TABLE (graph text, cost_by text, result text) LANGUAGE sql AS $$
    SELECT graph, (byway.explain(graph, 1, 2)).method,
           check_sets(graph, CASE WHEN graph LIKE '%directed' THEN methods ELSE '{auto}' END)
    FROM unnest('{directed, undirected, ch only, flags only, no index}'::text[]) AS graph
$$;

SELECT * FROM check_graphs(all_methods());

-- Pending changes of cost, and then of shape
UPDATE tangle SET cost = reverse_cost, reverse_cost = cost WHERE id % 3 = 0;
DELETE FROM tangle WHERE id % 17 = 0;
SELECT * FROM check_graphs('{auto, cch}');
UPDATE tangle SET target = target + 10 WHERE id % 5 = 0;
SELECT * FROM check_graphs(methods_without_index() || '{cch}');

-- A change that is too large for the log
SET byway.bulk_rows = 0;
UPDATE tangle SET cost = cost + 1;
RESET byway.bulk_rows;
SELECT * FROM check_graphs('{auto, cch}');

\i sql/include/teardown.sql
