-- For stress.sql: every query function, against one tree of the reference.  In all of these, "costs"
-- are those from "start" over "arcs", by vertex, and "vertices" are all that the graph has.

CREATE FUNCTION expect(name text, graph text, method text, actual anyelement, expected anyelement)
RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF actual IS DISTINCT FROM expected THEN
        RAISE '% on graph %, method %: expected %, found %', name, graph, method, expected, actual
            USING DETAIL = (SELECT array_agg((id, source, target, cost, reverse_cost)) FROM roads);
    END IF;
    RETURN 'function: ' || name;
END
$$;

CREATE FUNCTION check_sets(graph text, method text, start integer, vertices integer[], arcs arc[],
                           costs float8[])
RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    goals bigint[] := ARRAY(SELECT DISTINCT one_of(vertices) FROM generate_series(1, 12) ORDER BY 1);
    to_goals text[] := ARRAY(SELECT (g, costs[g])::text FROM unnest(goals) AS g
                             WHERE costs[g] IS NOT NULL ORDER BY g);
    budget float8 := draw(0, 80) / 4.0;
BEGIN
    RETURN ARRAY[
        expect('cost_matrix', graph, method,
               ARRAY(SELECT (end_vid, agg_cost)::text
                     FROM byway.cost_matrix(graph, goals || start::bigint, goals, method)
                     WHERE start_vid = start ORDER BY end_vid), to_goals),
        expect('routes', graph, method,
               ARRAY(SELECT (end_vid, sum(cost))::text
                     FROM (SELECT *, lead(node) OVER (ORDER BY seq) AS next
                           FROM byway.routes(graph, ARRAY[start], goals, method)) AS steps
                     GROUP BY end_vid
                     HAVING bool_and(edge = -1 OR (edge, node, next, cost)::arc = ANY (arcs))
                     ORDER BY end_vid), to_goals),
        expect('nearest', graph, method,
               ARRAY(SELECT (end_vid, agg_cost)::text FROM byway.nearest(graph, start, goals, 3, method)),
               ARRAY(SELECT (g, costs[g])::text FROM unnest(goals) AS g WHERE costs[g] IS NOT NULL
                     ORDER BY costs[g], g LIMIT 3)),
        expect('route_via', graph, method,
               (SELECT max(route_agg_cost)
                FROM byway.route_via(graph, ARRAY[start, start, goals[1]], method)), costs[goals[1]]),
        expect('alternatives', graph, method,
               (SELECT min(agg_cost) FROM byway.alternatives(graph, start, goals[1], method => method)
                WHERE edge = -1 HAVING max(agg_cost) <= 1.25 * min(agg_cost)), costs[goals[1]]),
        expect('k_shortest', graph, method,
               (SELECT min(agg_cost) FILTER (WHERE edge = -1)
                FROM (SELECT *, lead(node) OVER (ORDER BY seq) AS next
                      FROM byway.k_shortest(graph, start, goals[1], 4, method)) AS steps
                HAVING bool_and(edge = -1 OR (edge, node, next, cost)::arc = ANY (arcs))), costs[goals[1]]),
        expect('tour', graph, method,
               CASE WHEN costs[goals[1]] IS NOT NULL THEN
                   (SELECT max(agg_cost) FROM byway.tour(graph, ARRAY[start, goals[1]], false, method => method))
               END, costs[goals[1]]),
        expect('reachable', graph, method,
               ARRAY(SELECT (node, agg_cost)::text
                     FROM byway.reachable(graph, ARRAY[start], budget, method => method) ORDER BY node),
               ARRAY(SELECT (v, costs[v])::text FROM unnest(vertices) AS v WHERE costs[v] <= budget
                     ORDER BY v)),
        -- An index may settle a vertex at more than its cost, but never at less.
        expect('search_space', graph, method,
               EXISTS (SELECT FROM byway.search_space(graph, start, goals[1], method)
                       WHERE forward AND (agg_cost >= costs[node]) IS NOT TRUE), false)];
END
$$;

-- From the start, as the end of an edge, to the middle of another.  Both have ids of their own.
CREATE FUNCTION check_on_edges(graph text, method text, start integer, arcs arc[], costs float8[])
RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    ids bigint[] := ARRAY(SELECT id FROM roads WHERE id IN (SELECT edge FROM unnest(arcs))
                          GROUP BY id HAVING count(*) = 1 AND bool_and(source <> target));
    first bigint := (SELECT min(id) FROM roads WHERE id = ANY (ids) AND source = start);
    last bigint := one_of(ids);
BEGIN
    IF first IS NULL THEN
        RETURN '{}';
    END IF;
    RETURN ARRAY[expect('route_on_edges', graph, method,
        (SELECT max(agg_cost) FROM byway.route_on_edges(graph, first, 0, last, 0.5, method)),
        (SELECT min(costs[tail] + cost / 2) FROM unnest(arcs) WHERE edge = last))];
END
$$;

-- Between the places of vertices that have an open edge, where snapping finds those vertices
CREATE FUNCTION check_geometry(graph text, start integer, arcs arc[], costs float8[])
RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    ends bigint[] := ARRAY(SELECT unnest(ARRAY[tail, head]) FROM unnest(arcs) WHERE tail <> head);
    goal integer := one_of(ends);
    budget float8 := draw(0, 40) / 4.0;
BEGIN
    IF start <> ALL (ends) THEN
        RETURN '{}';
    END IF;
    RETURN ARRAY[
        expect('snap', graph, 'auto',
               (SELECT distance < 1e-6 AND edge IN (SELECT a.edge FROM unnest(arcs) AS a
                                                    WHERE goal IN (tail, head))
                FROM byway.snap(graph, place(goal))), true),
        expect('directions', graph, 'auto',
               (SELECT sum(cost) FROM byway.directions(graph, place(start), place(goal))), costs[goal]),
        expect('point_cost', graph, 'auto', byway.point_cost(graph, place(start), place(goal)), costs[goal]),
        expect('point_matrix', graph, 'auto',
               (SELECT agg_cost FROM byway.point_matrix(graph, ARRAY[place(start), place(goal)])
                WHERE (start_no, end_no) = (1, 2)), costs[goal]),
        expect('point_nearest', graph, 'auto',
               (SELECT agg_cost FROM byway.point_nearest(graph, ARRAY[place(start)], ARRAY[place(goal)])), costs[goal]),
        expect('point_alternatives', graph, 'auto',
               (SELECT min(cost) FROM byway.point_alternatives(graph, place(start), place(goal))), costs[goal]),
        expect('point_tour', graph, 'auto',
               CASE WHEN costs[goal] IS NOT NULL THEN
                   (SELECT max(agg_cost) FROM byway.point_tour(graph, ARRAY[place(start), place(goal)], false))
               END, costs[goal]),
        expect('directions_via', graph, 'auto',
               (SELECT sum(cost) FROM byway.directions_via(graph, ARRAY[place(start), place(start), place(goal)])),
               costs[goal]),
        expect('components', graph, 'auto',
               (SELECT bool_and(costs[b.node] IS NOT NULL)
                FROM byway.components(graph) AS a JOIN byway.components(graph) AS b USING (component)
                WHERE a.node = start), true),
        expect('inspect', graph, 'auto',
               (SELECT coalesce(max(count), 0) FROM byway.inspect(graph) WHERE finding = 'skipped rows'),
               (SELECT count(*) FROM roads WHERE NOT (id, source, target) IS NOT NULL)),
        expect('route_line', graph, 'auto',
               ST_DWithin(ST_EndPoint(byway.route_line(graph, place(start), place(goal))), place(goal), 1e-6),
               CASE WHEN costs[goal] IS NOT NULL THEN true END),
        expect('service_area', graph, 'auto',
               ARRAY(SELECT DISTINCT agg_cost FROM byway.service_area(graph, place(start), budget)
                     EXCEPT SELECT c FROM unnest(costs) AS c WHERE c <= budget), '{}'),
        expect('isochrone', graph, 'auto',
               (SELECT bool_and(ST_DWithin(geom, place(v), 1e-6))
                FROM byway.isochrone(graph, place(start), ARRAY[budget]), unnest(ends) AS v
                WHERE costs[v] <= budget), true)];
END
$$;

-- Returns an event for each check.  Isochrones are slow, so geometry is checked less often.
CREATE FUNCTION check_functions(graph text, method text, start integer, vertices integer[],
                                arcs arc[], costs float8[])
RETURNS text[] LANGUAGE sql STABLE AS $$
    SELECT check_sets(graph, method, start, vertices, arcs, costs) ||
           check_on_edges(graph, method, start, arcs, costs) ||
           CASE WHEN random() < 0.1 THEN check_geometry(graph, start, arcs, costs) END
$$;

-- Most indexes can be asked for by name only while they are current.
CREATE FUNCTION check_ready_indexes(start integer, vertices integer[], arcs arc[], costs float8[])
RETURNS text[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    seen text[];
    ready text;
    goal integer := one_of(vertices);
BEGIN
    FOR ready IN SELECT method FROM byway.indexes WHERE graph = 'all' AND state = 'ready' LOOP
        seen := seen || ('index: ' || check_query('all', start, goal, ready, NULL, arcs, costs[goal]))
                     || check_sets('all', ready, start, vertices, arcs, costs)
                     || check_on_edges('all', ready, start, arcs, costs);
        IF ready = 'arcflags' THEN
            seen := seen || expect('regions', 'all', ready,
                                   ARRAY(SELECT node::integer FROM byway.regions('all') ORDER BY 1),
                                   ARRAY(SELECT unnest(vertices) ORDER BY 1));
        END IF;
    END LOOP;
    RETURN seen;
END
$$;
