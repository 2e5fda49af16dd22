-- Small inputs that have broken other routers.  A query prints one row if all methods agree.
\i sql/include/setup.sql

CREATE TABLE roads OF edge;
CALL create_indexed_graph('g', 'roads');

-- Each row is (id, source, target, cost, reverse_cost).
CREATE PROCEDURE load(edges text) LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE roads;
    EXECUTE 'INSERT INTO roads VALUES ' || edges;
    CALL rebuild('g');
END
$$;

-- An empty table
SELECT vertex_count, edge_count, index_states('g') FROM byway.graphs;
SELECT DISTINCT byway.cost('g', 1, 2, method, missing_ok => true)
FROM unnest(all_methods()) AS method;
SELECT * FROM byway.verify('g');

-- Of parallel edges, the cheaper is taken.
CALL load($$ (1, 5, 6, 7, NULL), (2, 5, 6, 3, NULL) $$);
SELECT * FROM route_by_all('g', 5, 6);

-- Two searches must not stop where they first meet.
CALL load($$ (1, 1, 2, 4, 4), (2, 2, 3, 4, 4), (3, 3, 1, 7, 7) $$);
SELECT * FROM route_by_all('g', 3, 1);

-- Cycles of zero cost repeat no vertex.
CALL load($$ (1, 1, 2, 0, NULL), (2, 2, 1, 0, NULL), (3, 2, 2, 0, NULL), (4, 2, 3, 5, NULL) $$);
SELECT * FROM route_by_all('g', 1, 3);
SELECT check_routes('g');

-- Nothing overflows.
CALL load($$ (1, 1, 2, 3e9, NULL), (2, 2, 3, 3e9, NULL), (3, 3, 4, 3e9, NULL) $$);
SELECT * FROM route_by_all('g', 1, 4);

-- Whole numbers are exact up to 2^53.
CALL load($$ (1, 1, 2, 9007199254740989, NULL), (2, 2, 3, 1, NULL),
             (3, 1, 3, 9007199254740991, NULL) $$);
SELECT * FROM route_by_all('g', 1, 3);

-- Ids that lie far apart take little memory.
SET byway.build_memory = '4MB';
CALL load($$ (1, 0, -7, 1, NULL), (2, -7, 9000000000000000000, 1, NULL) $$);
RESET byway.build_memory;
SELECT * FROM route_by_all('g', 0, 9000000000000000000);

-- Closed edges give no route and no error.
CALL load($$ (1, 1, 2, -1, NULL), (2, 2, 3, NULL, NULL), (3, 3, 4, 'Infinity', NULL) $$);
SELECT * FROM route_by_all('g', 1, 2);
SELECT * FROM route_by_all('g', 2, 3);
SELECT * FROM route_by_all('g', 3, 4);
SELECT check_routes('g');

-- Islands
CALL load($$ (1, 1, 2, 1, 1), (2, 8, 9, 1, 1) $$);
SELECT * FROM route_by_all('g', 1, 9);
SELECT check_routes('g');
SELECT DISTINCT reached.*
FROM unnest(all_methods()) AS method,
LATERAL (SELECT array_agg(node ORDER BY node) AS nodes, array_agg(start_vid ORDER BY node) AS starts
         FROM byway.reachable('g', '{1, 8}', method => method)) AS reached;

-- A negative limit is an error, not an empty result.
CALL load($$ (1, 1, 2, 1, 1) $$);
CREATE FUNCTION refusal_of(method text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM FROM byway.reachable('g', '{1}', -1, method => method);
    RETURN 'none';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ': ' || SQLERRM;
END
$$;
SELECT DISTINCT refusal_of(method) FROM unnest(all_methods()) AS method;

CREATE FUNCTION on_edges_by_all(start_edge bigint, start_at float8, end_edge bigint, end_at float8)
RETURNS TABLE (cost float8, nodes bigint[], edges bigint[]) LANGUAGE sql STABLE AS $$
    SELECT DISTINCT path.*
    FROM unnest(all_methods()) AS method,
    LATERAL (SELECT round(max(agg_cost)::numeric, 9)::float8,
                    array_agg(node ORDER BY seq), array_agg(edge ORDER BY seq)
             FROM byway.route_on_edges('g', start_edge, start_at, end_edge, end_at, method)) AS path
$$;

-- Fractions 0 and 1 are the edge's vertices.
CALL load($$ (1, 1, 2, 6, NULL), (2, 2, 3, 6, NULL) $$);
SELECT * FROM on_edges_by_all(1, 0, 2, 1);

-- A point further back on a one-way edge is reached round the loop.
CALL load($$ (1, 1, 2, 100, NULL), (2, 2, 1, 30, NULL) $$);
SELECT * FROM on_edges_by_all(1, 0.75, 1, 0.25);

-- Staying on the edge need not be best.
CALL load($$ (1, 1, 2, 1000, 1000), (2, 2, 3, 5, 5), (3, 3, 1, 5, 5) $$);
SELECT * FROM on_edges_by_all(1, 0.1, 1, 0.9);

-- A loop and nothing else
CALL load($$ (1, 1, 1, 5, 5) $$);
SELECT * FROM route_by_all('g', 1, 1);

-- An edge id is only a label.
CALL load($$ (-1, 1, 2, 1, NULL), (0, 2, 3, 1, NULL), (0, 3, 4, 1, NULL) $$);
SELECT * FROM route_by_all('g', 1, 4);

-- Without direction, the cheaper of the open directions serves both ways.
CALL load($$ (1, 1, 2, 5, 3), (2, 2, 3, -1, 4), (3, 3, 4, -1, NULL) $$);
CALL create_indexed_graph('undirected', 'roads', directed => false);
SELECT * FROM route_by_all('undirected', 1, 3);
SELECT check_routes('undirected');

\i sql/include/teardown.sql
