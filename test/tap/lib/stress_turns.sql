-- For stress.sql: the graph "turning", whose rules the writers change too, and its own reference.

CREATE TABLE turns (key serial, path bigint[], cost float8);

CREATE PROCEDURE add_rules(count integer) LANGUAGE sql AS $$
    INSERT INTO turns (path, cost)
    SELECT ARRAY[a.id, b.id], CASE WHEN random() < 0.5 THEN draw(0, 40) / 4.0 END
    FROM roads AS a JOIN roads AS b ON b.source = a.target
    ORDER BY random() LIMIT count
$$;

CREATE FUNCTION write_rules(row_count integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    keys integer[] := ARRAY(SELECT key FROM turns ORDER BY random() LIMIT row_count FOR UPDATE SKIP LOCKED);
BEGIN
    IF random() < 0.3 THEN
        UPDATE turns SET cost = any_cost() WHERE key = ANY (keys);
        RETURN 'reprice rule';
    ELSIF (SELECT count(*) FROM turns) < 100 THEN
        CALL add_rules(row_count);
        RETURN 'add rule';
    END IF;
    DELETE FROM turns WHERE key = ANY (keys);
    RETURN 'lift rule';
END
$$;

-- Bellman-Ford over pairs of arcs.  U-turns are allowed anywhere.  By vertex, as for bellman_ford().
CREATE FUNCTION costs_with_turns(arcs arc[], start integer) RETURNS float8[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    steps arc[] := ARRAY(
        SELECT (0, a.ordinality, b.ordinality, b.cost + coalesce(rules.cost, 0))::arc
        FROM unnest(arcs) WITH ORDINALITY AS a
        JOIN unnest(arcs) WITH ORDINALITY AS b ON b.tail = a.head
        LEFT JOIN (SELECT path, sum(CASE WHEN cost >= 0 THEN cost ELSE 'Infinity' END) AS cost
                   FROM turns GROUP BY path) AS rules ON path = ARRAY[a.edge, b.edge]);
    by_arc float8[] := ARRAY(SELECT CASE tail WHEN start THEN cost ELSE 'Infinity' END FROM unnest(arcs));
    costs float8[] := array_fill(NULL::float8, '{164}', '{-9}');
    improved boolean := true;
    step arc;
BEGIN
    WHILE improved LOOP
        improved := false;
        FOREACH step IN ARRAY steps LOOP
            IF by_arc[step.tail] + step.cost < by_arc[step.head] THEN
                by_arc[step.head] := by_arc[step.tail] + step.cost;
                improved := true;
            END IF;
        END LOOP;
    END LOOP;
    FOR i IN 1..cardinality(arcs) LOOP
        costs[arcs[i].head] := least(costs[arcs[i].head], nullif(by_arc[i], 'Infinity'));
    END LOOP;
    costs[start] := 0;
    RETURN costs;
END
$$;

-- `arcs` are without the avoided ones, and `start` is a vertex.
CREATE FUNCTION check_turns(start integer, avoid bigint[], arcs arc[]) RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    costs float8[] := costs_with_turns(arcs, start);
    answer record;
    goal integer;
    seen text[];
BEGIN
    FOR i IN 1..10 LOOP
        goal := any_vertex();
        answer := byway.explain('turning', start, goal, 'auto', true, avoid);
        PERFORM expect('cost with turns', 'turning', answer.method, answer.cost, costs[goal]);
        PERFORM expect('route with turns', 'turning', answer.method, max(agg_cost), costs[goal])
        FROM byway.route('turning', start, goal, 'auto', true, avoid);
        seen := seen || ('turns: ' || answer.method);
    END LOOP;
    RETURN seen;
END
$$;
