-- statement_timeout, for builds in place and for queries. The server treats a cancel just the same.

INSERT INTO bench.work (name, statement)
VALUES ('create_graph', $$SELECT byway.create_graph('twin', 'edges')$$);

INSERT INTO bench.work (name, statement)
SELECT 'build in place, ' || method,
       format($$SELECT byway.reindex('roads', %L, background => false)$$, method)
FROM bench.methods;

CREATE FUNCTION bench.sources(count integer) RETURNS bigint[] LANGUAGE sql STABLE AS $$
    SELECT ARRAY(SELECT source FROM bench.pairs WHERE n <= count)
$$;

-- Functions for one pair are called for many. The others get one large call.
INSERT INTO bench.work (name, statement)
SELECT format('%s, %s', name, method),
       format($$SELECT count(result) FROM bench.pairs, byway.%s('roads', %s, method => %L) AS result
                WHERE n <= %s$$,
              name, format(arguments, size), method, CASE WHEN is_single THEN size ELSE 1 END)
FROM (VALUES ('cost',           true,  20, 50000, 'source, target'),
             ('route',          true,  20,  2000, 'source, target'),
             ('explain',        true,  20, 50000, 'source, target'),
             ('search_space',   true,   5,  5000, 'source, target'),
             ('route_on_edges', true,  10,   500, 'source + 1, 0.5, target + 1, 0.5'),
             ('routes',         false, 20,    60, 'bench.sources(%s), bench.sources(%1$s)'),
             ('cost_matrix',    false, 20,  2000, 'bench.sources(%s)'),
             ('nearest',        false, 1e5,  1e5, 'target, bench.sources(%s), %1$s'),
             ('route_via',      false, 20,  2000, 'bench.sources(%s)'),
             ('reachable',      false, 10,    10, 'bench.sources(%s)')
     ) AS functions (name, is_single, slow_size, quick_size, arguments),
     LATERAL (VALUES ('dijkstra', slow_size), ('auto', quick_size)) AS methods (method, size);

INSERT INTO bench.work (name, statement) VALUES
    ('regions', $$SELECT count(*) FROM byway.regions('roads')$$),
    ('verify', $$SELECT byway.verify('roads', 20)$$),
    ('cost, avoiding 100,000 edges',
     $$SELECT byway.cost('roads', source, target, avoid => ARRAY(SELECT generate_series(1, 100000)))
       FROM bench.pairs WHERE n <= 5$$),
    ('cost, after 1,000 changes',
     $$UPDATE edges SET cost = 2 * cost WHERE id IN (SELECT 97 * generate_series(1, 1000));
       SELECT byway.cost('roads', source, target) FROM bench.pairs WHERE n = 1$$),
    ('cost, after a bulk change',
     $$UPDATE edges SET cost = 2 * cost WHERE id <= 2000;
       SELECT byway.cost('roads', source, target) FROM bench.pairs WHERE n = 1$$);

TABLE bench.timings \gexec
TABLE bench.interruptions \gexec

SELECT bench.record(name, worst_delay, at_most => 1) FROM (TABLE bench.work ORDER BY position) AS work;
