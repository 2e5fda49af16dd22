\set ECHO none
-- Every test starts with this file and ends with teardown.sql.  All that it creates goes into the
-- schema "regress".

\pset format unaligned
\pset fieldsep ' | '
\pset footer off
\pset null NULL

-- The notices of byway.wait() depend on timing.
SET client_min_messages = warning;

CREATE SCHEMA regress;
GRANT USAGE ON SCHEMA regress TO PUBLIC;
SET search_path = regress;

--
-- The methods.  One that is listed here takes part in all checks of routes.
--

CREATE FUNCTION index_methods() RETURNS text[] LANGUAGE sql
RETURN ARRAY['ch', 'chase', 'labels', 'cch', 'arcflags', 'containers', 'multilevel', 'acyclic'];

CREATE FUNCTION methods_without_index() RETURNS text[] LANGUAGE sql
RETURN ARRAY['auto', 'bidirectional', 'astar', 'dijkstra'];

CREATE FUNCTION all_methods() RETURNS text[] LANGUAGE sql
RETURN methods_without_index() || index_methods();

-- Those of the methods that a graph can run
CREATE FUNCTION methods_for(graph text, methods text[] = all_methods()) RETURNS text[]
LANGUAGE plpgsql STABLE SECURITY DEFINER AS $$
DECLARE
    plain text[] := array_remove(array_remove(methods, 'astar'), 'containers');
BEGIN
    IF plain = methods THEN
        RETURN methods;
    END IF;
    RETURN (SELECT CASE WHEN num_nonnulls(x1_column, geom_column) > 0 THEN methods ELSE plain END
            FROM byway._graph WHERE name = graph);
END
$$;

--
-- Tables and graphs
--

CREATE TYPE edge AS (id bigint, source bigint, target bigint, cost float8, reverse_cost float8);

-- A one-way ring with a dear chord: from 1 to 4 costs 30 round the ring and 50 along the chord.
CREATE FUNCTION ring() RETURNS SETOF edge LANGUAGE sql AS $$
    VALUES (1, 1, 2, 10, -1), (2, 2, 3, 10, -1), (3, 3, 4, 10, -1), (4, 4, 1, 10, -1),
           (5, 1, 4, 50, -1)
$$;

-- A number below "bound" that looks random, and is the same on every platform.
CREATE FUNCTION draw(seed text, bound integer) RETURNS integer LANGUAGE sql
RETURN ('x' || left(encode(sha256(seed::bytea), 'hex'), 7))::bit(28)::integer % bound;

-- Has ties, zeros, fractions, loops, parallel edges and closed directions.  Its sums are exact.
CREATE FUNCTION tangle(vertices integer, edges integer) RETURNS SETOF edge LANGUAGE sql AS $$
    SELECT i, draw('source' || i, vertices), draw('target' || i, vertices),
           (draw('cost' || i, 12) - 1) / 4.0, (draw('reverse' || i, 24) - 12) / 4.0
    FROM generate_series(1, edges) AS i
$$;

CREATE PROCEDURE create_indexes(graph text) LANGUAGE sql AS $$
    SELECT count(byway.create_index(graph, method, background => false))
    FROM unnest(methods_for(graph, index_methods())) AS method
$$;

-- Any coordinates give right answers, and these need no columns of their own.
CREATE FUNCTION any_coordinates() RETURNS text[] LANGUAGE sql
RETURN ARRAY['source', 'id', 'target', 'id'];

-- A graph with every index, on which no worker acts unless it is asked to.
CREATE PROCEDURE create_indexed_graph(graph text, edges regclass, directed boolean = true)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM byway.create_graph(graph, edges, coordinates => any_coordinates(), directed => directed,
                               auto_refresh => false);
    CALL create_indexes(graph);
END
$$;

-- The same with these indexes only
CREATE PROCEDURE create_graph_with(graph text, edges regclass, methods text[],
                                   directed boolean = true) LANGUAGE sql AS $$
    SELECT byway.create_graph(graph, edges, coordinates => any_coordinates(), directed => directed,
                              auto_refresh => false);
    SELECT count(byway.create_index(graph, method, background => false)) FROM unnest(methods) AS method
$$;

CREATE PROCEDURE rebuild(graph text) LANGUAGE sql AS $$
    SELECT count(*) FROM byway.reindex(graph, background => false)
$$;

-- A chunk of an image with one wrong bit in its last word that has any.  It keeps its size, since
-- the flags that begin each word, and tell how many bytes follow, are left alone.
CREATE FUNCTION with_flipped_bit(chunk bytea) RETURNS bytea LANGUAGE sql AS $$
    WITH RECURSIVE words (start) AS (
        VALUES (0)
        UNION ALL
        SELECT start + 1 + bit_count(substr(chunk, start + 1, 1))::integer FROM words
        WHERE start < length(chunk)
    )
    SELECT set_byte(chunk, max(start) + 1, get_byte(chunk, max(start) + 1) # 1)
    FROM words
    WHERE bit_count(substr(chunk, start + 1, 1)) > 0
$$;

--
-- A reference that shares no code with byway.  It expects the columns of type "edge".
--

CREATE TYPE arc AS (edge bigint, tail bigint, head bigint, cost float8);

-- Includes the closed directions and the avoided edges, at an infinite cost.
CREATE FUNCTION arcs_of(graph text, avoid bigint[] = NULL) RETURNS arc[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    definition byway.graphs := (SELECT g FROM byway.graphs AS g WHERE g.graph = arcs_of.graph);
    arcs arc[];
BEGIN
    EXECUTE format($query$
        SELECT array_agg((id, tail, head, CASE WHEN (price >= 0 OR $3 AND price < 0)
                                                    AND (id = ANY ($2)) IS NOT TRUE
                                               THEN price ELSE 'Infinity' END)::arc)
        FROM %s, LATERAL (VALUES (source, target, cost::float8, true),
                                 (target, source, reverse_cost, true),
                                 (target, source, cost, NOT $1),
                                 (source, target, reverse_cost, NOT $1))
                 AS direction (tail, head, price, applies)
        WHERE applies AND (id, source, target) IS NOT NULL
    $query$, definition.edges) INTO arcs USING definition.directed, avoid, definition.negative_costs;
    RETURN coalesce(arcs, '{}');
END
$$;

-- The cost from "start" to each vertex, or NULL where there is no route.
CREATE FUNCTION bellman_ford(arcs arc[], start bigint) RETURNS TABLE (vid bigint, cost float8)
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    vids bigint[] := ARRAY(SELECT DISTINCT tail FROM unnest(arcs));
    costs float8[] := array_fill('Infinity'::float8, ARRAY[cardinality(vids)]);
    improved boolean := true;
    offer float8;
    a arc;
BEGIN
    costs[array_position(vids, start)] := 0;
    WHILE improved LOOP
        improved := false;
        FOREACH a IN ARRAY arcs LOOP
            offer := costs[array_position(vids, a.tail)] + a.cost;
            IF offer < costs[array_position(vids, a.head)] THEN
                costs[array_position(vids, a.head)] := offer;
                improved := true;
            END IF;
        END LOOP;
    END LOOP;
    RETURN QUERY SELECT v, nullif(c, 'Infinity') FROM unnest(vids, costs) AS found (v, c);
END
$$;

-- Does byway.route() return a chain of these arcs that costs "expected", or nothing if it is NULL?
CREATE FUNCTION route_is_right(graph text, start bigint, goal bigint, method text, arcs arc[],
                               expected float8, avoid bigint[] = NULL)
RETURNS boolean LANGUAGE plpgsql STABLE AS $$
DECLARE
    visited bigint[] := '{}';
    previous record;
    step record;
BEGIN
    SELECT 0 AS seq, 0::bigint AS edge, 0::bigint AS node, 0::float8 AS cost, 0::float8 AS agg_cost
    INTO previous;
    FOR step IN SELECT * FROM byway.route(graph, start, goal, method, avoid => avoid) LOOP
        IF (step.seq, step.path_seq, step.start_vid, step.end_vid, step.agg_cost) IS DISTINCT FROM
           (previous.seq + 1, previous.seq + 1, start, goal, previous.agg_cost + previous.cost)
           OR step.node = ANY (visited)
           OR step.seq = 1 AND step.node <> start
           OR step.seq > 1 AND
              (previous.edge, previous.node, step.node, previous.cost)::arc <> ALL (arcs)
        THEN
            RETURN false;
        END IF;
        visited := visited || step.node;
        SELECT step.seq, step.edge, step.node, step.cost, step.agg_cost INTO previous;
    END LOOP;

    IF expected IS NULL THEN
        RETURN visited = '{}';
    END IF;
    RETURN (previous.node, previous.edge, previous.cost, previous.agg_cost) =
           (goal, -1, 0, expected);
END
$$;

-- Compares cost, explain and route with the reference, for all pairs of vertices.
CREATE FUNCTION check_routes(graph text, methods text[] = all_methods(), avoid bigint[] = NULL)
RETURNS text LANGUAGE plpgsql STABLE SET jit = off AS $$
DECLARE
    arcs arc[] := arcs_of(graph, avoid);
BEGIN
    RETURN (
        SELECT coalesce(
            min(format('WRONG by %s from %s to %s', method, start, vid)) FILTER (
                WHERE byway.cost(graph, start, vid, method, avoid => avoid) IS DISTINCT FROM cost
                   OR (byway.explain(graph, start, vid, method, avoid => avoid)).cost
                      IS DISTINCT FROM cost
                   OR route_is_right(graph, start, vid, method, arcs, cost, avoid) IS NOT TRUE),
            format('all %s pairs right', count(DISTINCT (start, vid))))
        FROM (SELECT DISTINCT tail FROM unnest(arcs)) AS starts (start),
             bellman_ford(arcs, start), unnest(methods_for(graph, methods)) AS method);
END
$$;

--
-- Summaries that stay the same when a method is added
--

-- One row for each different answer.
CREATE FUNCTION route_by_all(graph text, start_vid bigint, end_vid bigint)
RETURNS TABLE (cost float8, nodes bigint[], edges bigint[]) LANGUAGE sql STABLE AS $$
    SELECT DISTINCT byway.cost(graph, start_vid, end_vid, method), path.*
    FROM unnest(methods_for(graph)) AS method,
    LATERAL (SELECT array_agg(node ORDER BY seq), array_agg(edge ORDER BY seq)
             FROM byway.route(graph, route_by_all.start_vid, route_by_all.end_vid, method)) AS path
$$;

CREATE FUNCTION index_states(graph text) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT string_agg(DISTINCT state, ', ' ORDER BY state) FROM byway.indexes WHERE graph = $1
$$;

-- What "auto" makes of the query from 1 to 4, whether an index can answer it just as it was built,
-- and whether all routes match the table.  Where "auto" makes use of a stale cch, so must its name.
CREATE FUNCTION probe(graph text)
RETURNS TABLE (cost float8, by_index boolean, indexes text, routes text) LANGUAGE sql STABLE AS $$
    SELECT cost, by_index, index_states(graph),
           check_routes(graph, CASE
               WHEN by_index THEN all_methods()
               WHEN method IN ('cch', 'guided') AND EXISTS (
                       SELECT FROM byway.indexes AS i WHERE i.graph = $1 AND i.method = 'cch')
                   THEN methods_without_index() || '{cch}'
               ELSE methods_without_index() END)
    FROM byway.explain(graph, 1, 4, missing_ok => true),
         LATERAL (SELECT method = ANY (index_methods()) AND method <> 'cch') AS chosen (by_index)
$$;

-- Which method answers a query, and whether it reads the table for that.
CREATE FUNCTION ask(graph text, start bigint, goal bigint, asked text = 'auto', avoid bigint[] = NULL,
                    OUT method text, OUT cost float8, OUT reads_table boolean)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    edges regclass := (SELECT edges FROM byway.graphs AS g WHERE g.graph = ask.graph);
    scans bigint := pg_stat_get_xact_numscans(edges);
BEGIN
    SELECT e.method, e.cost INTO method, cost
    FROM byway.explain(graph, start, goal, asked, avoid => avoid) AS e;
    reads_table := pg_stat_get_xact_numscans(edges) > scans;
END
$$;

\set ECHO all
