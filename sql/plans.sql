--
-- The plan node that reads the rows of a query, and the planner's estimates
--
\i sql/include/setup.sql

-- A two-way street of 3,000 steps, of which step i costs i one way and 1 the other
CREATE TABLE street AS
SELECT i AS id, i AS source, i + 1 AS target, i AS cost, 1 AS reverse_cost
FROM generate_series(1, 3000) AS i;
SELECT byway.create_graph('g', 'street');
SELECT byway.create_index('g', background => false) > 0 AS built;

CREATE TABLE trips (source bigint, target bigint, cost float8) WITH (parallel_workers = 2);
INSERT INTO trips VALUES (1, 4), (4, 1), (2, 2), (3, NULL), (1, 3001);
ANALYZE trips;

-- Filters and projections, with any of the columns in any order
EXPLAIN (VERBOSE, COSTS OFF) SELECT 2 * agg_cost, node FROM byway.route('g', 1, 5) WHERE edge > 2;
CREATE FUNCTION analyzed(query text, OUT plan jsonb) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
    plan := plan -> 0 -> 'Plan';
END
$$;
SELECT (plan -> 'Actual Rows')::integer AS rows, plan -> 'Rows Removed by Filter' AS removed
FROM analyzed($$SELECT 2 * agg_cost, node FROM byway.route('g', 1, 5) WHERE edge > 2$$);
SELECT 2 * agg_cost, node FROM byway.route('g', 1, 5) WHERE edge > 2;
SELECT count(*) FROM byway.route('g', 1, 5);
SELECT node, seq, node FROM byway.route('g', 3, 1) ORDER BY cost + node;
SELECT node, generate_series(1, seq) FROM byway.route('g', 3, 2);
SELECT end_vid, node, edge FROM byway.route_on_edges('g', 1, 0.5, 2, 1);
SELECT count(*) FROM byway.route('g', 1, 5) WHERE current_schema <> 'regress';

-- These are left to a Function Scan.
EXPLAIN (COSTS OFF) SELECT r FROM byway.route('g', 1, 2) AS r;
SELECT r FROM byway.route('g', 1, 2) AS r;
SELECT node FROM byway.route('g', 1, 2) AS r WHERE r IS NOT NULL;
SELECT node, ordinality FROM byway.route('g', 1, 2) WITH ORDINALITY;
SELECT node, n FROM ROWS FROM (generate_series(7, 9), byway.route('g', 1, 2)) AS r (n);
SELECT source, count(*) FROM trips AS t, byway.route('g', (SELECT t.source + 1), 1) GROUP BY 1 ORDER BY 1;
SELECT byway.route('g', 1, 2);

-- Rescans: lateral, in a subquery, under an outer join and in a union
SET enable_memoize = off;
EXPLAIN (COSTS OFF) SELECT node FROM trips, byway.route('g', source, target) WHERE node <> source;
SELECT source, target, count(*) FROM trips, byway.route('g', source, target) WHERE node <> source
GROUP BY 1, 2 ORDER BY 1, 2;
SELECT source, target, (SELECT max(agg_cost) FROM byway.route('g', source, (SELECT target))),
       (SELECT node FROM byway.route('g', source, target) OFFSET 1 LIMIT 1),
       (SELECT (SELECT count(*) FROM byway.route('g', (SELECT source), 1)))
FROM trips;
SELECT source, target, r.*
FROM trips LEFT JOIN LATERAL (SELECT coalesce(edge, target) AS marked, 7 AS seven
                              FROM byway.route('g', source, target) WHERE seq = 2) AS r ON true;
SELECT source, sum(n)
FROM trips, LATERAL (SELECT node FROM byway.route('g', source, 2)
                     UNION ALL SELECT end_vid + source FROM byway.nearest('g', source, '{9}')) AS u (n)
GROUP BY 1 ORDER BY 1;

-- The function runs again only if its arguments may have changed, and its calls are counted.
BEGIN;
SET LOCAL track_functions = 'all';
SELECT source, (SELECT agg_cost FROM byway.route('g', 1, 4) WHERE node = source) FROM trips;
SELECT calls FROM pg_stat_xact_user_functions WHERE funcname = 'route';
COMMIT;

-- Other queries may run between two rows, and a route that is taken back leaves none.
SELECT a.node, b.node, byway.cost('g', a.node, b.node)
FROM byway.route('g', 1, 2) AS a, byway.route('g', a.node, 3) AS b;
SET work_mem = '64kB';
BEGIN;
UPDATE street SET cost = -1 WHERE id = 3000;
SELECT vids, (SELECT count(*) FROM byway.route_via('g', vids))
FROM (VALUES ('{1, 3000, 1, 3001}'::bigint[]), ('{1, 3000, 1}'), ('{1, 2}')) AS v (vids);
ROLLBACK;

-- Rows that exceed work_mem are the same as from a tuplestore.
SELECT source, target,
       ARRAY(SELECT (seq, path_seq, start_vid, end_vid, node, edge, cost, agg_cost)
             FROM byway.route('g', source, target))::text =
       ARRAY(SELECT r FROM byway.route('g', source, target) AS r)::text AS same
FROM (TABLE trips UNION ALL TABLE trips) AS twice;
SELECT count(*), count(start_vid), count(node), sum(seq)
FROM byway.route_on_edges('g', 1, 0.5, 3000, 0.5);
SELECT count(*), sum(agg_cost) FROM byway.cost_matrix('g', ARRAY(SELECT generate_series(1, 300)));

-- A cursor goes both ways, and keeps its rows whatever happens to the table.
BEGIN;
DECLARE steps CURSOR FOR SELECT * FROM byway.route('g', 1, 3001);
DECLARE held SCROLL CURSOR WITH HOLD FOR SELECT node FROM byway.route('g', 1, 3001) WHERE seq % 1000 = 0;
FETCH BACKWARD 1 FROM steps;
FETCH 2 FROM steps;
FETCH 2 FROM held;
FETCH PRIOR FROM held;
DELETE FROM street;
SELECT byway.cost('g', 1, 2, missing_ok => true);
FETCH LAST FROM steps;
FETCH 2 FROM steps;
FETCH BACKWARD 2 FROM steps;
FETCH RELATIVE -2000 FROM steps;
FETCH RELATIVE 1000 FROM steps;
FETCH FIRST FROM steps;
COMMIT;
FETCH ALL FROM held;
CLOSE held;
RESET work_mem;
INSERT INTO street SELECT i, i, i + 1, i, 1 FROM generate_series(1, 3000) AS i;

-- In statements that write
UPDATE trips SET cost = (SELECT max(agg_cost) FROM byway.route('g', source, target));
UPDATE trips SET cost = trips.cost + r.node FROM byway.route('g', 3, 4) AS r WHERE r.node = source;
SELECT * FROM trips ORDER BY source, target;

-- In parallel workers
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET parallel_leader_participation = off;
EXPLAIN (COSTS OFF) SELECT count(*), sum(node) FROM trips, byway.route('g', source, target);
SELECT count(*), sum(node) FROM trips, byway.route('g', source, target);
SET max_parallel_workers_per_gather = 0;

-- A dump may name a function without the arguments that it has gained, whatever else has its name.
BEGIN;
CREATE FUNCTION byway.cost(integer) RETURNS integer RETURN 1;
REVOKE EXECUTE ON FUNCTION byway.cost(text, bigint, bigint, text, boolean) FROM PUBLIC;
SELECT pronargs, has_function_privilege('public', oid, 'EXECUTE')
FROM pg_proc WHERE pronamespace = 'byway'::regnamespace AND proname = 'cost' ORDER BY 1;
GRANT EXECUTE ON FUNCTION byway.cost(text, bigint, bigint, text, boolean, bigint[]) TO PUBLIC;
GRANT EXECUTE ON FUNCTION byway.cost() TO PUBLIC;
ROLLBACK;

-- The function's rights and properties hold, for a plan that was made earlier too.
BEGIN;
CREATE ROLE regress_user;
GRANT SELECT ON street TO regress_user;
PREPARE two_steps AS SELECT node FROM byway.route('g', 1, 2);
REVOKE EXECUTE ON FUNCTION byway.route FROM PUBLIC;
EXECUTE two_steps;
SAVEPOINT before;
SET ROLE regress_user;
EXECUTE two_steps;
ROLLBACK TO before;
ALTER FUNCTION byway.route SET work_mem = '64kB';
SELECT count(*), sum(node) FROM byway.route('g', 1, 3001);
ALTER FUNCTION byway.route STRICT;
SELECT count(*) FROM trips, byway.route('g', source, target);
ROLLBACK;

-- Estimates follow the lengths of the arrays, where those are known.
CREATE FUNCTION estimate(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) SELECT * FROM byway.' || call INTO plan;
    RETURN plan -> 0 -> 'Plan' ->> 'Plan Rows';
END
$$;
SELECT call, estimate(call)
FROM unnest(ARRAY[
    $$route('g', 1, 2)$$,
    $$routes('g', '{1, 2}', '{1, 2, 3}')$$,
    $$routes('g', '{}', NULL)$$,
    $$cost_matrix('g', '{1, 2}', ARRAY[1, 2, (SELECT 3)]::bigint[])$$,
    $$cost_matrix('g', method => 'ch', start_vids => '{1, 2, 3}')$$,
    $$cost_matrix('g', ARRAY(SELECT source FROM trips))$$,
    $$nearest('g', 1, '{1, 2, 3}', 20)$$,
    $$nearest('g', 1, ARRAY(SELECT source FROM trips), 20)$$,
    $$nearest('g', 1, '{1, 2, 3}', NULL)$$,
    $$route_via('g', '{1, 2, 3}')$$,
    $$route_via('g', '{}')$$]) AS call;

-- The first query of a connection gets the same plan as later ones.
\connect
EXPLAIN (COSTS OFF) SELECT * FROM byway.route('g', 1, 2);
SET search_path = regress;
SET client_min_messages = warning;

\i sql/include/teardown.sql
