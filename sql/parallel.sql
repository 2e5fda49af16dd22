-- Parallel queries over graphs whose edges a parallel worker must not read.
\i sql/include/setup.sql
\set SHOW_CONTEXT never

CREATE TABLE roads AS SELECT * FROM ring();
INSERT INTO roads VALUES (6, 1, 4, 1, -1);
CREATE TABLE trips WITH (parallel_workers = 2) AS
SELECT 1 AS origin, 4 AS destination FROM generate_series(1, 100);
ANALYZE trips;

-- Workers do all the work, if there are any.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET parallel_leader_participation = off;

-- The costs that a query over the trips finds, and whether it had workers for that
CREATE FUNCTION run(query text, OUT costs float8[], OUT has_workers boolean) LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) CREATE TABLE found AS ' || query INTO plan;
    has_workers := plan @? '$.**."Workers Launched" ? (@ > 0)';
    costs := ARRAY(SELECT DISTINCT cost FROM found AS f (cost) ORDER BY 1);
    DROP TABLE found;
END
$$;

CREATE FUNCTION costs(graph text) RETURNS TABLE (costs float8[], has_workers boolean)
LANGUAGE sql AS $$
    SELECT * FROM run(format('SELECT byway.cost(%L, origin, destination) FROM trips', graph))
$$;

-- A view that shows each process other rows
CREATE TABLE closures AS SELECT pg_backend_pid() AS pid, 6 AS edge;
CREATE VIEW mine AS
SELECT * FROM roads WHERE id NOT IN (SELECT edge FROM closures WHERE pid = pg_backend_pid());
SET client_min_messages = error;
CALL create_graph_with('mine', 'mine', '{}');
SET client_min_messages = warning;
SELECT * FROM costs('mine');

-- That holds for every function, and however the graph is named.
SELECT call, run.* FROM unnest(ARRAY[
    $$explain('mine', origin, destination) AS r$$,
    $$cost_matrix('mine', ARRAY[origin], ARRAY[destination]) AS r (a, b, cost)$$,
    $$nearest(end_vids => ARRAY[destination], start_vid => origin, graph => 'mine') AS r (a, b, cost)$$,
    $$cost(left('mine!', destination), origin, destination) AS r (cost)$$]) AS call,
    run('SELECT r.cost FROM trips, byway.' || call);

-- Tables keep their workers, and so do views that are safe, with subqueries and windows too.
CALL create_graph_with('table', 'roads', '{}');
SELECT * FROM costs('table');
CREATE VIEW safe AS
SELECT row_number() OVER (ORDER BY id) AS id, source, target, cost, reverse_cost
FROM roads WHERE id NOT IN (SELECT edge FROM closures);
CALL create_graph_with('safe', 'safe', '{}');
UPDATE closures SET edge = edge + 1;
UPDATE closures SET edge = edge - 1;
SELECT * FROM costs('safe');

-- A policy's function with a subtransaction, by way of the policy of another table
CREATE ROLE regress_tenant;
GRANT SELECT ON roads, closures, trips TO regress_tenant;
GRANT CREATE ON SCHEMA regress TO regress_tenant;
CREATE FUNCTION hidden_edge() RETURNS integer LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN current_setting('regress.hidden')::integer;
EXCEPTION WHEN others THEN
    RETURN 6;
END
$$;
CREATE POLICY own ON closures USING (edge = hidden_edge());
CREATE POLICY open ON roads USING (id NOT IN (SELECT edge FROM closures));

-- The plan is made before the policies apply.
SET ROLE regress_tenant;
PREPARE all_trips AS SELECT min(byway.cost('table', origin, destination)) FROM trips;
EXECUTE all_trips;
RESET ROLE;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
ALTER TABLE closures ENABLE ROW LEVEL SECURITY;
SET ROLE regress_tenant;
EXECUTE all_trips;
SELECT * FROM costs('table');

-- The workers are back for whom the policies do not apply, and once the policies are safe.
RESET ROLE;
SELECT * FROM costs('table');
BEGIN;
ALTER TABLE closures DISABLE ROW LEVEL SECURITY;
SET ROLE regress_tenant;
SELECT * FROM costs('table');
ROLLBACK;

-- Behind a function that claims to be safe, the planner sees nothing.  That is an error.
CREATE FUNCTION wrapped(graph text, origin bigint) RETURNS float8
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 1000 AS $$
BEGIN
    RETURN byway.cost(graph, origin, 4);
END
$$;
SELECT min(wrapped('mine', origin)) FROM trips; \echo :SQLSTATE
SELECT min(wrapped('table', origin)) FROM trips;
SET ROLE regress_tenant;
SELECT min(wrapped('table', origin)) FROM trips; \echo :SQLSTATE
RESET ROLE;

-- The rows of a temporary child are the leader's alone.
CREATE TEMPORARY TABLE detours () INHERITS (roads);
INSERT INTO detours VALUES (7, 1, 4, 0.5, -1);
SELECT * FROM costs('table');
DROP TABLE detours;

-- Workers would miss a row that is not logged yet, also if it came by way of a table above.
CREATE TABLE all_roads (LIKE edge) PARTITION BY RANGE (id);
CREATE TABLE low_roads PARTITION OF all_roads DEFAULT;
INSERT INTO all_roads SELECT * FROM ring();
CALL create_graph_with('low', 'low_roads', '{ch}');
CREATE FUNCTION look() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    dearest float8;
BEGIN
    SELECT max(byway.cost('low', 1 + 0 * origin, 4)) INTO dearest FROM trips;
    RAISE WARNING 'the cost is %', dearest;
    RETURN NULL;
END
$$;
CREATE TRIGGER a_look AFTER INSERT ON low_roads FOR EACH ROW EXECUTE FUNCTION look();
INSERT INTO all_roads VALUES (9, 1, 4, 0.25, -1);

-- Each function that takes a graph and may run in a worker tells the planner.
SELECT proname FROM pg_proc
WHERE pronamespace = 'byway'::regnamespace AND proargnames[1] = 'graph' AND proname !~ '^_'
  AND proparallel = 's' AND prosupport = 0;

\i sql/include/teardown.sql
DROP ROLE regress_tenant;
