-- With negative_costs, a cost below zero is a gain, and every function reports the table's own.
\i sql/include/setup.sql

-- From 1, the way to 4 is over the hill at 2, though 3 is nearer.
CREATE TABLE slopes OF edge;
INSERT INTO slopes VALUES (1, 1, 2, 10, -8), (2, 2, 4, -12, 15), (3, 1, 3, 1, NULL),
                          (4, 3, 4, 2, 'Infinity'), (5, 4, 5, -3, NULL);
SELECT byway.create_graph('g', 'slopes', coordinates => any_coordinates(), negative_costs => true,
                          auto_refresh => false);
SELECT byway.create_graph('plain', 'slopes', auto_refresh => false);
CALL create_indexes('g');
SELECT graph, negative_costs, byway.cost(graph, 1, 4) FROM byway.graphs ORDER BY graph;
SELECT byway.drop_graph('plain');

-- Each different answer of all methods, to a query that has %L for the method
CREATE FUNCTION by_all(query text) RETURNS SETOF text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY EXECUTE (
        SELECT string_agg(format('SELECT string_agg(r::text, '' '') FROM (%s) AS r',
                                 format(query, method)), ' UNION ')
        FROM unnest(all_methods()) AS method);
END
$$;

SELECT * FROM byway.route('g', 1, 5);
SELECT by_all($$ SELECT node, edge, cost, agg_cost FROM byway.route('g', 1, 5, %L) $$);
SELECT by_all($$ SELECT byway.cost('g', 2, 3, %1$L), byway.cost('g', 4, 4, %1$L),
                        byway.cost('g', 5, 1, %1$L), (byway.explain('g', 2, 5, %1$L)).cost $$);
SELECT by_all($$ SELECT * FROM byway.cost_matrix('g', '{1, 2, 4}', '{1, 3, 5}', %L) $$);
SELECT by_all($$ SELECT end_vid, agg_cost FROM byway.nearest('g', 1, '{2, 3, 4, 5}', 3, %L) $$);
SELECT by_all($$ SELECT start_vid, node, cost, agg_cost
                 FROM byway.routes('g', '{1, 2}', '{3, 5}', %L) $$);
SELECT by_all($$ SELECT node, cost, agg_cost, route_agg_cost
                 FROM byway.route_via('g', '{3, 1, 4}', %L) $$);
SELECT by_all($$ SELECT node, edge, cost, agg_cost
                 FROM byway.route_on_edges('g', 2, 0.25, 5, 0.5, %L) $$);
SELECT by_all($$ SELECT node, edge, cost, agg_cost
                 FROM byway.route_on_edges('g', 1, 0.75, 1, 0.25, %L) $$);
SELECT * FROM byway.search_space('g', 1, 5, 'dijkstra') ORDER BY node;
SELECT byway.cost('g', 1, 5, avoid => '{2}');
SELECT * FROM byway.verify('g');

-- A vertex is within the limit even if the way there leads beyond it.  Limits may be negative too.
SELECT by_all($$ SELECT pred, node, cost, agg_cost
                 FROM byway.reachable('g', '{1}', 1, method => %L) ORDER BY node $$);
SELECT by_all($$ SELECT node, agg_cost
                 FROM byway.reachable('g', '{5}', -4, inbound => true, method => %L) ORDER BY node $$);
SELECT by_all($$ SELECT start_vid, node, agg_cost
                 FROM byway.reachable('g', '{1, 3}', 0, '{0, -6}', method => %L) ORDER BY node $$);
SELECT * FROM byway.reachable('g', '{1}', '-Infinity'); \echo :SQLSTATE

--
-- Potentials make many costs negative, and no cycle.
--
CREATE TABLE tilted AS
SELECT id, source, target, nullif(greatest(cost, -0.25), -0.25) + slope AS cost,
       nullif(greatest(reverse_cost, -0.25), -0.25) - slope AS reverse_cost
FROM tangle(14, 36),
     LATERAL (SELECT draw('level' || source, 9) - draw('level' || target, 9)) AS s (slope);
SELECT count(*) FILTER (WHERE least(cost, reverse_cost) < 0) AS negative FROM tilted;
SELECT byway.create_graph('tilted', 'tilted', coordinates => any_coordinates(),
                          negative_costs => true, auto_refresh => false);
CALL create_indexes('tilted');
SELECT check_routes('tilted');
SELECT check_routes('tilted', methods_without_index() || '{ch, cch}', '{3, 5, 8}');
UPDATE tilted SET cost = cost + 1 WHERE id % 3 = 0;
SELECT check_routes('tilted', methods_without_index() || '{cch}');

--
-- Changes.  A cost that falls too far cannot be laid over the stored graph.
--
BEGIN;
UPDATE slopes SET cost = -11 WHERE id = 2;
SELECT cost, reads_table FROM ask('g', 1, 5);
UPDATE slopes SET cost = -14 WHERE id = 2;
SELECT cost, reads_table FROM ask('g', 1, 5);
INSERT INTO slopes VALUES (6, 5, 6, -1, 2);
SELECT check_routes('g', methods_without_index() || '{cch}');
ROLLBACK;

--
-- -Infinity is no cost.
--
UPDATE slopes SET cost = '-Infinity' WHERE id = 5; \echo :SQLSTATE
CREATE TABLE abyss AS SELECT 1 AS id, 1 AS source, 2 AS target, '-Infinity'::float8 AS cost;
SELECT byway.create_graph('abyss', 'abyss', negative_costs => true); \echo :SQLSTATE

--
-- Negative cycles
--
CREATE TABLE whirl AS SELECT * FROM slopes UNION ALL SELECT 6, 5, 5, -1, NULL;
SELECT byway.create_graph('whirl', 'whirl', negative_costs => true); \echo :SQLSTATE
DELETE FROM whirl WHERE id NOT IN (3, 4, 5);
SELECT byway.create_graph('whirl', 'whirl', negative_costs => true, directed => false);
SELECT graph FROM byway.graphs ORDER BY graph;

-- In the writing transaction, which can take it back
BEGIN;
SAVEPOINT sound;
UPDATE slopes SET reverse_cost = 11 WHERE id = 2;
SELECT byway.cost('g', 1, 5); \echo :SQLSTATE
ROLLBACK TO sound;
SELECT byway.cost('g', 1, 5);
COMMIT;

-- Once committed, it fails every query and every refresh until it is mended.
UPDATE slopes SET reverse_cost = 11 WHERE id = 2;
\set VERBOSITY terse
SELECT byway.cost('g', 1, 3);
SELECT * FROM byway.cost_matrix('g', '{1, 3}');
SELECT * FROM byway.reachable('g', '{5}', method => 'astar');
SELECT byway.reindex('g', 'ch', background => false);
SELECT byway.reindex('g', 'ch') AS job \gset
SELECT byway.wait('g');
\set VERBOSITY default
SELECT state, error FROM byway.jobs WHERE job = :job;

UPDATE slopes SET reverse_cost = 12 WHERE id = 2;
SELECT check_routes('g', methods_without_index());
CALL rebuild('g');
SELECT * FROM probe('g');

\i sql/include/teardown.sql
