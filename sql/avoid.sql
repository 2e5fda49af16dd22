-- The argument "avoid" closes edges for one call.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');
CREATE FUNCTION avoiders() RETURNS text[] LANGUAGE sql
RETURN methods_without_index() || '{ch, chase, labels, cch}';

SELECT node, edge, cost, agg_cost FROM byway.route('g', 1, 4, avoid => '{2}');
SELECT byway.cost('g', 1, 4, avoid => '{2}') AS avoiding, byway.cost('g', 1, 4) AS after;
SELECT avoid, byway.cost('g', 1, 4, avoid => ARRAY[avoid]) FROM generate_series(1, 5) AS avoid;

-- A hierarchy guides the search.  Flags cannot.
SELECT asked, answer.* FROM unnest(avoiders()) AS asked, ask('g', 1, 4, asked, '{2}') AS answer;
SELECT byway.cost('g', 1, 4, 'arcflags', avoid => '{2}'); \echo :SQLSTATE
CALL create_graph_with('flags', 'roads', '{arcflags}');
SELECT asked, avoid, answer.*
FROM (VALUES ('auto', NULL::bigint[]), ('auto', '{2}'), ('auto', NULL), ('arcflags', '{}'))
     AS calls (asked, avoid),
     ask('flags', 1, 4, asked, avoid) AS answer;

-- Lists that close nothing, or less than they seem to
SELECT avoid, method, cost
FROM (VALUES (NULL::bigint[]), ('{}'), ('{NULL}'), ('{99, -1, 9223372036854775807}'),
             ('{NULL, 2, NULL}'), ('{2, 2, 2}'), ('{{99, NULL}, {NULL, 2}}'), ('[5:6]={99, 2}'))
     AS lists (avoid),
     ask('g', 1, 4, 'ch', avoid);
SELECT byway.cost('g', 1, 4, avoid => ARRAY(SELECT generate_series(6, 100000)) || 2);

-- Cutting an end off leaves no route, but the vertex stays.
SELECT DISTINCT byway.cost('g', 1, 4, method, avoid => '{3, 5}') AS to_end,
                byway.cost('g', 1, 4, method, avoid => '{1, 5}') AS from_start,
                (SELECT count(*) FROM byway.route('g', 1, 4, method, avoid => '{3, 5}')) AS rows,
                byway.cost('g', 4, 4, method, avoid => '{1, 2, 3, 4, 5}') AS to_itself,
                byway.cost('g', NULL, 4, method, avoid => '{1}') AS from_null,
                byway.cost('g', 1, 77, method, true, '{1}') AS to_missing
FROM unnest(avoiders()) AS method;
SELECT byway.cost('g', 1, 77, avoid => '{1}'); \echo :SQLSTATE

-- It writes nothing.
BEGIN READ ONLY;
SELECT byway.cost('g', 1, 4, avoid => '{2}'), txid_current_if_assigned() AS xid;
COMMIT;

-- Edges that are pending can be avoided too, under the ids that they have now.
BEGIN;
INSERT INTO roads VALUES (6, 1, 5, 1, -1), (7, 5, 4, 1, -1);
UPDATE roads SET cost = 20, id = 55 WHERE id = 5;
SELECT avoid, answer.*
FROM (VALUES ('{99}'::bigint[]), ('{7}'), ('{7, 5}'), ('{7, 55}'), ('{7, 55, 1}')) AS lists (avoid),
     ask('g', 1, 4, 'auto', avoid) AS answer;
SELECT check_routes('g', methods_without_index() || '{cch}', '{6, 2}');
SELECT * FROM ask('flags', 1, 4, 'auto', '{7}');

-- The rules for stale indexes hold as ever.
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT method, cost, stale FROM byway.explain('g', 1, 4, avoid => '{2}');
SELECT byway.alter_graph('g', when_stale => 'error');
SELECT byway.cost('g', 1, 4, 'cch', avoid => '{2}'); \echo :SQLSTATE
ROLLBACK;

-- After a bulk change
BEGIN;
SET LOCAL byway.bulk_rows = 0;
UPDATE roads SET cost = cost + 1;
SELECT * FROM ask('g', 1, 4, 'auto', '{2}');
SELECT * FROM ask('g', 1, 4);
SELECT check_routes('g', methods_without_index() || '{cch}', '{2}');
ROLLBACK;

-- Under row-level security it applies to the role's own rows.
BEGIN;
CREATE ROLE regress_driver;
GRANT SELECT ON roads TO regress_driver;
INSERT INTO roads VALUES (6, 1, 4, 40, -1);
CALL rebuild('g');
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY public_roads ON roads USING (id <> 6);
SELECT * FROM ask('g', 1, 4, 'auto', '{2}');
SET ROLE regress_driver;
SELECT * FROM ask('g', 1, 4, 'auto', '{2}');
SELECT check_routes('g', methods_without_index(), '{2, 6}');
SELECT byway.cost('g', 1, 4, 'cch', avoid => '{2}'); \echo :SQLSTATE
ROLLBACK;

--
-- All pairs.  An id closes both directions of every edge that has it.
--

CREATE TABLE tangle AS SELECT id % 40 AS id, source, target, cost, reverse_cost FROM tangle(16, 50);
CALL create_indexed_graph('directed', 'tangle');
CALL create_indexed_graph('undirected', 'tangle', directed => false);
CREATE FUNCTION closures() RETURNS bigint[] LANGUAGE sql
RETURN ARRAY(SELECT generate_series(0, 39, 3));

-- search_space has as many rows as explain counts, and none of them came by an avoided edge.
CREATE FUNCTION spaces_are_right(graph text, methods text[]) RETURNS boolean LANGUAGE sql AS $$
    SELECT bool_and(listed = settled AND avoided = 0)
    FROM unnest(methods) AS asked, generate_series(0, 15) AS start, generate_series(0, 15) AS goal,
         byway.explain(graph, start, goal, asked, true, closures()),
         LATERAL (SELECT count(*), count(*) FILTER (WHERE edge = ANY (closures()))
                  FROM byway.search_space(graph, start, goal, asked, true, closures()))
         AS space (listed, avoided)
$$;

SELECT graph, check_routes(graph, avoiders(), closures()), spaces_are_right(graph, avoiders())
FROM unnest(ARRAY['directed', 'undirected']) AS graph;

UPDATE tangle SET cost = reverse_cost, reverse_cost = cost WHERE id % 2 = 0;
UPDATE tangle SET target = target + 1 WHERE id % 5 = 0;
SELECT graph, check_routes(graph, methods, closures()), spaces_are_right(graph, methods)
FROM unnest(ARRAY['directed', 'undirected']) AS graph,
     array_append(methods_without_index(), 'cch') AS methods;

SELECT * FROM byway.search_space('g', 1, 4, 'dijkstra', avoid => '{2}') ORDER BY agg_cost;

\i sql/include/teardown.sql
