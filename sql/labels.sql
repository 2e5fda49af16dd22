-- The method labels, the option summit, and which index "auto" takes for which function.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_graph_with('g', 'roads', '{chase, labels}');

-- What each function says of the way from 1 to 4, or its error
CREATE FUNCTION answers() RETURNS TABLE (answer text, functions text) LANGUAGE plpgsql AS $$
DECLARE
    name text;
    query text;
    found jsonb := '{}';
BEGIN
    FOR name, query IN VALUES
        ('cost', $q$ byway.cost('g', 1, 4) AS agg_cost $q$),
        ('explain', $q$ (SELECT cost FROM byway.explain('g', 1, 4)) AS e (agg_cost) $q$),
        ('cost_matrix', $q$ byway.cost_matrix('g', '{1}', '{4}') $q$),
        ('nearest', $q$ byway.nearest('g', 1, '{4}', 1) $q$),
        ('route', $q$ byway.route('g', 1, 4) $q$),
        ('routes', $q$ byway.routes('g', '{1}', '{4}') $q$),
        ('route_via', $q$ byway.route_via('g', '{1, 4}') $q$),
        ('route_on_edges', $q$ byway.route_on_edges('g', 1, 0, 3, 1) $q$),
        ('reachable', $q$ byway.reachable('g', '{1}') $q$),
        ('cost avoiding', $q$ byway.cost('g', 1, 4, avoid => '{4}') AS agg_cost $q$)
    LOOP
        BEGIN
            EXECUTE 'SELECT max(agg_cost) FROM ' || query INTO answer;
        EXCEPTION WHEN object_not_in_prerequisite_state THEN
            answer := SQLERRM;
        END;
        found := found || jsonb_build_object(name, answer);
    END LOOP;
    RETURN QUERY SELECT value, string_agg(key, ', ' ORDER BY key COLLATE "C")
                 FROM jsonb_each_text(found) GROUP BY 1 ORDER BY 1;
END
$$;

SELECT * FROM answers();
SELECT * FROM ask('g', 1, 4);
SELECT * FROM ask('g', 1, 4, avoid => '{2}');
SELECT array(SELECT s FROM byway.search_space('g', 1, 4) AS s)::text =
       array(SELECT s FROM byway.search_space('g', 1, 4, 'labels') AS s)::text AS space_of_labels;

-- A current index is better than stale labels, and current labels also find routes.
UPDATE roads SET cost = 11 WHERE id = 2;
SELECT count(*) FROM byway.reindex('g', 'chase', background => false);
SELECT * FROM ask('g', 1, 4);
SELECT byway.cost('g', 1, 4, 'labels'); \echo :SQLSTATE
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT * FROM answers();
UPDATE roads SET cost = 12 WHERE id = 2;
SELECT count(*) FROM byway.reindex('g', 'labels', background => false);
SELECT * FROM answers();

-- With both stale, the answer tells the index: 31 is from chase, and 32 from labels.
UPDATE roads SET cost = 13 WHERE id = 2;
SELECT * FROM answers();

-- One statement keeps a choice for each purpose.
SELECT n, byway.cost('g', n, 4), (SELECT max(agg_cost) FROM byway.route('g', n, 4)) AS route,
       byway.cost('g', n, 4, 'dijkstra') AS dijkstra
FROM generate_series(1, 3) AS n;

SELECT byway.alter_graph('g', when_stale => 'error');
SELECT * FROM answers();
SELECT byway.alter_graph('g', when_stale => 'exact');
SELECT * FROM answers();

--
-- As the only index
--
CREATE TABLE tangle AS SELECT * FROM tangle(14, 32);
CALL create_graph_with('directed', 'tangle', '{labels}');
CALL create_graph_with('undirected', 'tangle', '{labels}', directed => false);

CREATE FUNCTION wrong_cells(graph text) RETURNS bigint LANGUAGE sql STABLE AS $$
    WITH starts AS (SELECT DISTINCT tail FROM unnest(arcs_of(graph)))
    SELECT count(*) FILTER (WHERE agg_cost IS DISTINCT FROM cost)
    FROM (starts CROSS JOIN bellman_ford(arcs_of(graph), tail))
    LEFT JOIN byway.cost_matrix(graph, array(TABLE starts)) ON (start_vid, end_vid) = (tail, vid)
    WHERE tail <> vid
$$;
CREATE VIEW verdicts AS
SELECT graph, method, reads_table, check_routes(graph, '{auto}') AS routes,
       check_routes(graph, '{auto}', avoid => '{3, 5, 8}') AS avoiding, wrong_cells(graph)
FROM unnest('{directed, undirected}'::text[]) AS graph, ask(graph, 1, 2);

TABLE verdicts;

-- Its hierarchy guides the search through pending changes.
UPDATE tangle SET cost = cost + 1 WHERE id % 5 = 0;
INSERT INTO tangle VALUES (98, 1, 99, 0, 2), (99, 99, 7, 0.5, -1);
TABLE verdicts;

-- Whole costs: small ones, some whose sums pass 2^31, and some that pass 2^32 by themselves
CREATE FUNCTION scaled_by(factor float8) RETURNS SETOF verdicts LANGUAGE sql AS $$
    UPDATE tangle SET cost = cost * factor, reverse_cost = reverse_cost * factor;
    CALL rebuild('directed');
    CALL rebuild('undirected');
    TABLE verdicts
$$;
SELECT factor, v.* FROM unnest('{4, 140000000, 40}'::float8[]) AS factor, scaled_by(factor) AS v;

-- A matrix that is looked up agrees with one that is large enough to be swept.
CREATE TABLE line AS
SELECT id, id AS source, id + 1 AS target, 1 AS cost, 2 AS reverse_cost FROM generate_series(1, 299) AS id;
CALL create_graph_with('line', 'line', '{labels}');
SELECT size, count(*),
       bool_and(agg_cost = greatest(end_vid - start_vid, 2 * (start_vid - end_vid))) AS all_right
FROM unnest('{30, 300}'::integer[]) AS size,
     byway.cost_matrix('line', array(SELECT generate_series(1, size)::bigint))
GROUP BY size ORDER BY size;

-- The ends are too few and too far away for a search to find them first.
SELECT end_vid, agg_cost FROM byway.nearest('line', 100, '{1, 280, 300}', 2);

-- Negative costs
CREATE TABLE slopes OF edge;
INSERT INTO slopes VALUES (1, 1, 2, 10, -8), (2, 2, 4, -12, 15), (3, 1, 3, 1, NULL), (4, 3, 4, 2, NULL);
SELECT byway.create_graph('slopes', 'slopes', negative_costs => true, auto_refresh => false);
SELECT count(byway.create_index('slopes', 'labels', background => false));
SELECT *, check_routes('slopes', '{auto}'), wrong_cells('slopes') FROM ask('slopes', 1, 4);

--
-- Options
--
CREATE TABLE knot AS SELECT * FROM tangle(12, 40);
SELECT byway.create_graph('knot', 'knot', auto_refresh => false);
CREATE FUNCTION check_build(method text, options jsonb) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    verdict text;
BEGIN
    PERFORM byway.create_index('knot', method, options, background => false);
    verdict := coalesce((SELECT min(problem) FROM byway.verify('knot')),
                        check_routes('knot', ARRAY[method]));
    PERFORM byway.drop_index('knot', method);
    RETURN verdict;
END
$$;
SELECT method, check_build(method, '{"summit": false}') AS without_summit,
       check_build(method, '{"summit": true, "core_degree": 2}') AS with_core
FROM unnest('{ch, chase, labels}'::text[]) AS method;

SELECT byway.create_index('knot', 'labels', '{"summit": 1}'); \echo :SQLSTATE
SELECT byway.create_index('knot', 'labels', '{"regions": 2}'); \echo :SQLSTATE

\i sql/include/teardown.sql
