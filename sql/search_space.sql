-- byway.search_space() lists what a query settles, whatever its method.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');

-- A search begins with edge -1, and ends as soon as the route is certain.
SELECT * FROM byway.search_space('g', 1, 4, 'dijkstra') ORDER BY agg_cost;

-- From the end, edges are followed against their direction, and costs are those still to go.
CREATE TABLE fan AS
SELECT * FROM ring() UNION ALL SELECT 10 + i, 1, 10 + i, 99, -1 FROM generate_series(1, 3) AS i;
SELECT byway.create_graph('fan', 'fan');
SELECT * FROM byway.search_space('fan', 1, 4, 'bidirectional') ORDER BY forward DESC, agg_cost;

-- Nothing to search for
SELECT DISTINCT (SELECT count(*) FROM byway.search_space('g', 2, 2, method)) =
                (byway.explain('g', 2, 2, method)).settled OR method = 'acyclic' AS counted_alike,
                (SELECT count(*) FROM byway.search_space('g', NULL, 2, method)) AS from_null,
                (SELECT count(*) FROM byway.search_space('g', 1, 77, method, true)) AS to_missing
FROM unnest(all_methods()) AS method;

\set VERBOSITY terse
SELECT * FROM byway.search_space('g', 1, 77); \echo :SQLSTATE
SELECT * FROM byway.search_space('g', 1, 4, 'teleport'); \echo :SQLSTATE
SELECT * FROM byway.search_space('fan', 1, 4, 'arcflags'); \echo :SQLSTATE
SELECT * FROM byway.search_space('nowhere', 1, 4); \echo :SQLSTATE
CREATE ROLE regress_onlooker;
SET ROLE regress_onlooker;
SELECT * FROM byway.search_space('g', 1, 4); \echo :SQLSTATE
RESET ROLE;
DROP ROLE regress_onlooker;
\set VERBOSITY default

-- What is wrong with one search space, or NULL.  "truth" has the costs between all vertices.
CREATE TABLE truth (start bigint, goal bigint, cost float8, PRIMARY KEY (start, goal));
CREATE FUNCTION problem(graph text, start bigint, goal bigint, method text, arcs arc[])
RETURNS text LANGUAGE sql STABLE AS $$
    SELECT CASE
        -- Method acyclic counts only the vertices that pass through its queue.
        WHEN count(*) < (byway.explain(graph, $2, $3, method)).settled
          OR count(*) > (byway.explain(graph, $2, $3, method)).settled AND method <> 'acyclic'
            THEN 'explain counts otherwise'
        WHEN count(*) <> count(DISTINCT (node, forward))
            THEN 'a vertex is settled twice'
        WHEN bool_or((edge = -1) <> (node = origin) OR edge = -1 AND agg_cost <> 0)
            THEN 'wrong origin'
        WHEN bool_or(edge <> -1 AND NOT EXISTS (
                SELECT FROM unnest(arcs) AS a
                WHERE a.edge = s.edge AND a.cost <= agg_cost
                  AND node = CASE WHEN forward THEN head ELSE tail END))
            THEN 'no such edge at the vertex'
        WHEN bool_or(t.cost IS NULL OR agg_cost < t.cost)
            THEN 'cheaper than possible'
        -- Only the methods that leave out no arcs reach every vertex by a shortest path.
        WHEN method IN ('dijkstra', 'bidirectional') AND bool_or(agg_cost > t.cost)
            THEN 'dearer than necessary'
    END
    FROM byway.search_space(graph, $2, $3, method) AS s
    CROSS JOIN LATERAL (SELECT CASE WHEN forward THEN $2 ELSE $3 END) AS o (origin)
    LEFT JOIN truth AS t ON t.start = CASE WHEN forward THEN origin ELSE node END
                        AND t.goal = CASE WHEN forward THEN node ELSE origin END
$$;

CREATE FUNCTION check_spaces(graph text, methods text[] = all_methods()) RETURNS text
LANGUAGE plpgsql SET jit = off AS $$
DECLARE
    arcs arc[] := arcs_of(graph);
BEGIN
    TRUNCATE truth;
    INSERT INTO truth
    SELECT * FROM (SELECT DISTINCT tail FROM unnest(arcs)) AS starts, bellman_ford(arcs, tail);
    RETURN (
        SELECT coalesce(min(format('by %s from %s to %s: ', method, start, goal) || problem),
                        format('all %s pairs right', count(DISTINCT (start, goal))))
        FROM truth, unnest(methods) AS method, problem(graph, start, goal, method, arcs));
END
$$;

CREATE TABLE tangle AS SELECT * FROM tangle(20, 40);
CALL create_indexed_graph('directed', 'tangle');
CALL create_indexed_graph('undirected', 'tangle', directed => false);
SELECT graph, check_spaces(graph) FROM unnest(ARRAY['g', 'directed', 'undirected']) AS graph;

-- Regions of several vertices, two levels, one direction, and a hierarchy with a core
SELECT byway.create_graph('coarse', 'tangle', auto_refresh => false);
SELECT count(byway.create_index('coarse', method, options::jsonb, background => false))
FROM (VALUES ('arcflags', '{"regions": 2, "subregions": 2, "bidirectional": false}'),
             ('chase', '{"regions": 2}'), ('ch', '{"core_degree": 2}'),
             ('labels', '{"core_degree": 2}')) AS indexes (method, options);
SELECT check_spaces('coarse', '{arcflags, chase, ch, labels}');

-- Between a write and the rebuild
UPDATE tangle SET cost = cost + 1;
SELECT check_spaces('directed', methods_without_index());

\i sql/include/teardown.sql
