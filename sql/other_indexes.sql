-- The methods acyclic, containers and multilevel, and the order top_down.
\i sql/include/setup.sql

CREATE TABLE tangle AS SELECT * FROM tangle(14, 32);
SELECT byway.create_graph('g', 'tangle', coordinates => any_coordinates(), auto_refresh => false);
SELECT byway.create_graph('bare', 'tangle', auto_refresh => false);

CREATE FUNCTION check_build(graph text, method text, options jsonb) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    verdict text;
BEGIN
    PERFORM byway.create_index(graph, method, options, background => false);
    verdict := coalesce((SELECT min(problem) FROM byway.verify(graph)),
                        check_routes(graph, ARRAY[method]));
    PERFORM byway.drop_index(graph, method);
    RETURN verdict;
END
$$;

--
-- Options
--
SELECT method, bidirectional, goal_directed,
       check_build('g', method, options || jsonb_build_object('bidirectional', bidirectional,
                                                              'goal_directed', goal_directed))
FROM (VALUES ('containers', '{}'::jsonb), ('multilevel', '{"fanout": 2, "cell_size": 2}'))
         AS indexes (method, options),
     unnest('{f, t}'::boolean[]) AS bidirectional, unnest('{f, t}'::boolean[]) AS goal_directed
ORDER BY 1, 2, 3;
SELECT method, check_build('bare', method, '{"order": "top_down"}')
FROM unnest('{ch, chase, labels}'::text[]) AS method;

SELECT byway.create_index('g', 'acyclic', '{"bidirectional": true}'); \echo :SQLSTATE
SELECT byway.create_index('g', 'containers', '{"fanout": 2}');
SELECT byway.create_index('g', 'containers', '{"goal_directed": 1}');
SELECT byway.create_index('g', 'multilevel', '{"fanout": 17}');
SELECT byway.create_index('g', 'multilevel', '{"cell_size": 1}');

-- Coordinates
SELECT byway.create_index('bare', 'containers'); \echo :SQLSTATE
SELECT byway.create_index('bare', 'multilevel', '{"goal_directed": true}');
SELECT check_build('bare', 'multilevel', '{"cell_size": 4}');

-- A graph is refused if it is too large at once, or has grown so.
SELECT byway.create_index('g', 'containers', '{"max_vertices": 13}'); \echo :SQLSTATE
SELECT count(byway.create_index('g', 'containers', '{"max_vertices": 14}', background => false));
INSERT INTO tangle VALUES (99, 1, 99, 1, 1);
SELECT byway.reindex('g', 'containers', background => false); \echo :SQLSTATE
SELECT * FROM probe('g');

--
-- Each as the only index
--
CREATE TABLE roads AS SELECT * FROM ring();
CREATE TABLE only_indexes AS SELECT unnest('{acyclic, containers, multilevel}'::text[]) AS name;
CALL create_graph_with('acyclic', 'roads', '{acyclic}');
CALL create_graph_with('containers', 'roads', '{containers}');
CALL create_graph_with('multilevel', 'roads', '{multilevel}');

SELECT name, answer.* FROM only_indexes, ask(name, 1, 4) AS answer;
SELECT name, answer.* FROM only_indexes, ask(name, 1, 4, avoid => '{2}') AS answer;
SELECT name, (SELECT sum(agg_cost) FROM byway.cost_matrix(name, '{1, 2, 3, 4}')) AS matrix,
       (SELECT sum(agg_cost) FROM byway.reachable(name, '{1, 3}', 25, '{0, 5}')) AS reachable
FROM only_indexes;
SELECT byway.cost('multilevel', 1, 4, 'multilevel', avoid => '{2}'); \echo :SQLSTATE
SELECT * FROM byway.regions('multilevel', 'multilevel'); \echo :SQLSTATE

-- None can follow changes, so auto does without it until the rebuild.
UPDATE roads SET cost = 5 WHERE id = 5;
INSERT INTO roads VALUES (6, 4, 5, 1, 1);
SELECT name, (ask(name, 1, 4)).method, probe.* FROM only_indexes, probe(name);
SELECT byway.cost('acyclic', 1, 4, 'acyclic'); \echo :SQLSTATE
SELECT count(*) FROM only_indexes, byway.reindex(name, background => false);
SELECT name, answer.*, check_routes(name, ARRAY['auto', name])
FROM only_indexes, ask(name, 1, 4) AS answer;

--
-- For acyclic, only what passes through the queue counts as settled.
--
CREATE TABLE river AS SELECT id, id AS source, id / 2 AS target, 1 AS cost FROM generate_series(2, 63) AS id;
CALL create_graph_with('river', 'river', '{acyclic}');
SELECT method, cost, settled FROM byway.explain('river', 63, 1);
SELECT count(*) AS upstream, max(agg_cost) FROM byway.reachable('river', '{2}', inbound => true);
INSERT INTO river VALUES (64, 3, 15, 1), (65, 3, 31, 1);
CALL rebuild('river');
SELECT method, cost, settled FROM byway.explain('river', 63, 1);

\i sql/include/teardown.sql
