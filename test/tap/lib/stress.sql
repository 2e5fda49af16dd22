-- The clients of stress.pl, as procedures, and a reference that shares no code with byway.
-- stress_functions.sql, stress_changes.sql and stress_turns.sql have more of what they do.

CREATE EXTENSION postgis;
CREATE EXTENSION byway_postgis;

-- No three vertices are in a line.
CREATE FUNCTION place(vertex bigint) RETURNS geometry LANGUAGE sql IMMUTABLE
RETURN ST_Point(hashint8(vertex) / 1e6, hashint8(1000 + vertex) / 1e6);

-- Vertices 1 to 144 form a grid.  The ten ids on either side of those are seldom used, so they
-- come and go.  Costs are quarters, whose sums are exact.  Only a guest's rows have negative keys.
SELECT format($$
    CREATE TABLE roads (
        key serial PRIMARY KEY,
        id bigint, source integer, target integer, cost float8, reverse_cost float8,
        geom geometry GENERATED ALWAYS AS (ST_MakeLine(place(source), place(target))) STORED
    ) %s$$, CASE WHEN :partitioned THEN 'PARTITION BY RANGE (key)' END) \gexec
\if :partitioned
CREATE TABLE early_roads PARTITION OF roads FOR VALUES FROM (0) TO (200);
CREATE TABLE late_roads PARTITION OF roads FOR VALUES FROM (200) TO (MAXVALUE);
\endif
CREATE VIEW shown AS TABLE roads;

CREATE TABLE graphs (graph text, edges regclass, directed boolean, auto_refresh boolean, indexes jsonb);
INSERT INTO graphs VALUES
    ('cch', 'roads', true, true, '{"cch": {}}'),
    ('ch', 'roads', true, true, '{"ch": {}}'),
    ('both', 'roads', true, true, '{"ch": {}, "cch": {"customization": "perfect"}}'),
    ('none', 'roads', true, true, '{}'),
    ('undirected', 'roads', false, true, '{"cch": {"query": "stalling"}}'),
    ('manual', 'roads', true, false, '{"cch": {}}'),
    ('view', 'shown', true, true, '{"ch": {}}'),
    ('all', 'roads', true, true, (SELECT jsonb_object_agg(method, '{}'::jsonb)
                                  FROM unnest(:'index_methods'::text[]) AS method));

-- What has been done and seen, one row for each time
CREATE TABLE events (client text, event text);

-- The clients that have no set amount of work stop when this has a row.
CREATE TABLE finished ();

--
-- Chance.  Each client seeds random() for itself.
--

CREATE FUNCTION draw(low integer, high integer) RETURNS integer LANGUAGE sql
RETURN low + floor(random() * (high - low + 1));

CREATE FUNCTION one_of(choices anyarray) RETURNS anyelement LANGUAGE plpgsql AS $$
BEGIN
    RETURN choices[draw(1, cardinality(choices))];
END
$$;

CREATE FUNCTION any_vertex() RETURNS integer LANGUAGE sql RETURN draw(-9, 154);

CREATE FUNCTION any_neighbour(vertex integer) RETURNS integer LANGUAGE sql
RETURN CASE WHEN random() < 0.08 THEN any_vertex()
            ELSE least(144, greatest(1, vertex + one_of(ARRAY[-12, -1, 1, 12]))) END;

CREATE FUNCTION closed() RETURNS float8 LANGUAGE sql
RETURN one_of('{-1, NULL, Infinity}'::float8[]);

CREATE FUNCTION any_cost() RETURNS float8 LANGUAGE sql
RETURN CASE WHEN random() < 0.1 THEN closed() ELSE draw(0, 40) / 4.0 END;

--
-- The reference
--

CREATE TYPE arc AS (edge bigint, tail bigint, head bigint, cost float8);

CREATE FUNCTION open_arcs(directed boolean) RETURNS arc[] LANGUAGE sql STABLE AS $$
    SELECT ARRAY(
        SELECT (id, tail, head, price)::arc
        FROM roads, LATERAL (VALUES (source, target, cost, true),
                                    (target, source, reverse_cost, true),
                                    (target, source, cost, NOT directed),
                                    (source, target, reverse_cost, NOT directed))
                    AS direction (tail, head, price, applies)
        WHERE applies AND price >= 0 AND price < 'Infinity' AND (id, source, target) IS NOT NULL)
$$;

-- The cost from "start", by vertex; NULL where there is no route.
CREATE FUNCTION bellman_ford(arcs arc[], start integer) RETURNS float8[] LANGUAGE plpgsql AS $$
DECLARE
    costs float8[] := array_fill(NULL::float8, '{164}', '{-9}');
    improved boolean := true;
    a arc;
BEGIN
    costs[start] := 0;
    WHILE improved LOOP
        improved := false;
        FOREACH a IN ARRAY arcs LOOP
            IF costs[a.tail] + a.cost < coalesce(costs[a.head], 'Infinity') THEN
                costs[a.head] := costs[a.tail] + a.cost;
                improved := true;
            END IF;
        END LOOP;
    END LOOP;
    RETURN costs;
END
$$;

--
-- Checks.  They are stable, so byway and the reference see the same rows in any isolation level.
--

-- Raises an error unless the cost is as expected, and the route is a chain of the arcs that has that
-- cost.  Returns the method that answered.
CREATE FUNCTION check_query(graph text, start integer, goal integer, method text, avoid bigint[],
                            arcs arc[], expected float8)
RETURNS text LANGUAGE plpgsql STABLE AS $$
DECLARE
    answer record := byway.explain(graph, start, goal, method, true, avoid);
    is_right boolean := answer.cost IS NOT DISTINCT FROM expected AND NOT answer.stale;
    visited bigint[] := '{}';
    taken arc;
    total float8 := 0;
    step record;
BEGIN
    FOR step IN SELECT * FROM byway.route(graph, start, goal, method, true, avoid) LOOP
        taken.head := step.node;
        is_right := is_right AND step.agg_cost = total AND step.node <> ALL (visited) AND
                    CASE step.seq WHEN 1 THEN step.node = start ELSE taken = ANY (arcs) END;
        taken := (step.edge, step.node, step.node, step.cost);
        visited := visited || step.node;
        total := total + step.cost;
    END LOOP;
    is_right := is_right AND CASE WHEN expected IS NULL THEN visited = '{}'
                                  ELSE taken = (-1, goal, goal, 0)::arc AND total = expected END;

    IF is_right IS NOT TRUE THEN
        RAISE 'graph %, method %, from % to % avoiding %: expected %, found % via %',
            graph, method, start, goal, avoid, expected, answer, visited
            USING DETAIL = (SELECT array_agg(roads) FROM roads);
    END IF;
    RETURN answer.method;
END
$$;

CREATE FUNCTION is_tracked(name text) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT tracked FROM byway.graphs WHERE graph = name);

-- Checks some queries against one tree of the reference.  Returns an event for each.
CREATE FUNCTION check_queries(queries integer) RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    is_directed boolean := random() < 0.85;
    candidates graphs[] := ARRAY(SELECT g FROM graphs AS g WHERE directed = is_directed);
    vertices integer[] := ARRAY(SELECT DISTINCT unnest(ARRAY[source, target]) FROM roads
                                WHERE (id, source, target) IS NOT NULL);
    start integer := any_vertex();
    avoid bigint[] := CASE WHEN random() < 0.3
                           THEN ARRAY(SELECT draw(1, 400) FROM generate_series(1, 30)) END;
    arcs arc[] := ARRAY(SELECT a FROM unnest(open_arcs(is_directed)) AS a
                        WHERE (edge = ANY (avoid)) IS NOT TRUE);
    costs float8[] := bellman_ford(arcs, start);
    seen text[];
    g graphs;
    goal integer;
    method text;
BEGIN
    FOR i IN 1..queries LOOP
        g := one_of(candidates);
        goal := any_vertex();
        -- While changes are not tracked, not even cch can be asked for by name.
        method := one_of(ARRAY['auto', 'auto', one_of('{bidirectional, dijkstra, astar}'::text[]),
                               CASE WHEN g.indexes ? 'cch' AND is_tracked(g.graph) THEN 'cch'
                                    ELSE 'auto' END]);

        IF (byway.cost(g.graph, goal, goal, method, true, avoid) IS NOT NULL) <>
           (goal = ANY (vertices))
        THEN
            RAISE 'graph %, method %: wrong about whether vertex % exists', g.graph, method, goal;
        END IF;
        seen := seen || format('query: %s%s, %s by %s',
            g.graph, CASE WHEN avoid IS NOT NULL THEN ' avoiding' END, method,
            check_query(g.graph, start, goal, method, avoid, arcs,
                        CASE WHEN start = ANY (vertices) THEN costs[goal] END));
    END LOOP;

    IF is_directed AND start = ANY (vertices) AND random() < 0.3 THEN
        seen := seen || check_turns(start, avoid, arcs);
    END IF;
    IF avoid IS NULL AND start = ANY (vertices) THEN
        seen := seen || check_functions(g.graph, method, start, vertices, arcs, costs);
        IF is_directed THEN
            seen := seen || check_ready_indexes(start, vertices, arcs, costs);
        END IF;
    END IF;
    RETURN seen;
END
$$;

--
-- Writes
--

CREATE PROCEDURE add_roads(count integer) LANGUAGE sql AS $$
    INSERT INTO roads (id, source, target, cost, reverse_cost)
    SELECT draw(1, 400), source, any_neighbour(source), any_cost(), any_cost()
    FROM (SELECT draw(1, 144) FROM generate_series(1, count)) AS drawn (source)
$$;

-- One statement that changes so many rows.  Returns its kind.
CREATE FUNCTION write(row_count integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    kind text := one_of(
        '{rise, rise, fall, fall, close, reopen, reopen, move, relabel, resize, resize}'::text[]);
    -- Skipping locked rows keeps the writers from deadlocks.
    keys integer[] := ARRAY(SELECT key FROM roads
                            WHERE kind <> 'reopen' OR (cost BETWEEN 0 AND 1000) IS NOT TRUE
                            ORDER BY random() LIMIT row_count FOR UPDATE SKIP LOCKED);
BEGIN
    IF kind = 'resize' THEN
        kind := CASE WHEN (SELECT count(*) FROM roads) < 300 THEN 'insert' ELSE 'delete' END;
    END IF;

    CASE kind
    WHEN 'rise' THEN
        UPDATE roads SET cost = cost + draw(1, 40) / 4.0, reverse_cost = reverse_cost * 2
        WHERE key = ANY (keys);
    WHEN 'fall' THEN
        UPDATE roads SET cost = floor(cost) / 4, reverse_cost = least(reverse_cost, any_cost())
        WHERE key = ANY (keys);
    WHEN 'close' THEN
        UPDATE roads SET cost = closed(), reverse_cost = closed() WHERE key = ANY (keys);
    WHEN 'reopen' THEN
        UPDATE roads SET cost = any_cost(), reverse_cost = any_cost() WHERE key = ANY (keys);
    WHEN 'move' THEN
        UPDATE roads SET target = any_neighbour(source) WHERE key = ANY (keys);
    WHEN 'relabel' THEN
        UPDATE roads SET id = nullif(draw(0, 400) * draw(0, 9), 0) % 401
        WHERE key = ANY (keys);
    WHEN 'insert' THEN
        CALL add_roads(row_count);
    WHEN 'delete' THEN
        DELETE FROM roads WHERE key = ANY (keys);
    END CASE;
    RETURN kind;
END
$$;

-- A few writes and queries, some of them under savepoints that are released or rolled back.
CREATE FUNCTION write_and_check(depth integer) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    seen text[];
BEGIN
    FOR i IN 1..draw(1, 3) LOOP
        IF depth < 2 AND random() < 0.25 THEN
            BEGIN
                seen := seen || write_and_check(depth + 1);
                IF random() < 0.6 THEN
                    RAISE SQLSTATE 'UNDO0';
                END IF;
                seen := seen || 'release'::text;
            EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
                seen := seen || 'rollback to'::text;
            END;
        ELSIF random() < 0.02 THEN
            -- Behind a bulk entry, the table changes and the log does not.
            FOR j IN 1..3 LOOP
                seen := seen || write(30);
                seen := seen || (SELECT check_queries(6));
            END LOOP;
        ELSIF random() < 0.2 THEN
            seen := seen || write_rules(one_of(ARRAY[1, 1, 1, 2, 5, 30]));
        ELSE
            seen := seen || write(one_of(ARRAY[1, 1, 1, 2, 5]));
        END IF;

        IF random() < 0.3 THEN
            seen := seen || (SELECT check_queries(4));
        END IF;
    END LOOP;

    IF EXISTS (SELECT FROM byway._change
               WHERE edges IS NULL AND xid = txid_current_if_assigned()) THEN
        seen := seen || 'bulk'::text;
    END IF;
    RETURN seen;
END
$$;

--
-- The clients.  Writers share advisory lock 1, so that the keeper can make the table rest.  Readers
-- share lock 2 from before their snapshot, so that it can do what no older snapshot may see.
--

CREATE PROCEDURE run_writer() LANGUAGE plpgsql AS $$
DECLARE
    seen text[];
BEGIN
    WHILE NOT EXISTS (TABLE finished) LOOP
        PERFORM pg_advisory_xact_lock_shared(1);
        seen := write_and_check(0);
        PERFORM pg_sleep(random() * 0.01);
        IF random() < 0.25 THEN
            ROLLBACK;
            seen := seen || 'rollback'::text;
        END IF;
        INSERT INTO events SELECT 'writer', unnest(seen);
        COMMIT;
        PERFORM pg_sleep(random() * 0.04);
    END LOOP;
END
$$;

-- Some snapshots last long enough to see their images replaced.
CREATE PROCEDURE run_reader(queries integer) LANGUAGE plpgsql AS $$
DECLARE
    seen text[];
BEGIN
    WHILE queries > 0 LOOP
        COMMIT;
        PERFORM pg_advisory_unlock_all(), pg_advisory_lock_shared(2);
        COMMIT;
        SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
        seen := '{}';
        FOR i IN 1..draw(1, 3) LOOP
            PERFORM pg_sleep(CASE WHEN random() < 0.02 THEN 0.3 ELSE 0.005 END);
            seen := seen || (SELECT check_queries(10));
            queries := queries - 10;
        END LOOP;
        INSERT INTO events SELECT 'reader', unnest(seen);
    END LOOP;
END
$$;

-- Rebuilds, in the background and in place, and changes definitions.  Now and then it lets all
-- indexes become current.
CREATE PROCEDURE run_keeper() LANGUAGE plpgsql AS $$
DECLARE
    round integer := 0;
    chosen text;
BEGIN
    WHILE NOT EXISTS (TABLE finished) LOOP
        round := round + 1;
        chosen := CASE WHEN random() < 0.4 THEN 'manual'
                       ELSE one_of(ARRAY(SELECT graph FROM graphs)) END;
        PERFORM byway.reindex(chosen, background => random() < 0.5);
        IF random() < 0.2 THEN
            ROLLBACK;
        END IF;
        INSERT INTO events VALUES ('keeper', 'reindex');
        COMMIT;

        IF round % 2 = 0 THEN
            CALL change_definition(round / 2);
        END IF;
        IF round % 10 = 1 THEN
            PERFORM pg_advisory_xact_lock(1);
            PERFORM byway.wait(graph) FROM graphs;
            PERFORM byway.wait('turning');
            PERFORM pg_sleep(0.2);
            COMMIT;
        END IF;
        PERFORM pg_sleep(random() * 0.4);
    END LOOP;
END
$$;
