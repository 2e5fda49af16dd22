-- Builds in place and queries, under statement_timeout. The server treats a cancel just the same.

SET application_name = watched;

INSERT INTO bench.work (names, statement)
SELECT ARRAY['build in place, ' || method],
       format('SELECT byway.create_index(%L, %L, %L, background => false)', graph, method, options)
FROM bench.methods WHERE has_index ORDER BY position;
TABLE bench.runs_to_do \gexec

INSERT INTO bench.work (names, statement, timeout)
SELECT ARRAY['build in place, ' || method],
       format($$SELECT byway.drop_index('roads', %L, missing_ok => true);
                SELECT byway.create_index('roads', %1$L, %L, background => false)$$, method, options),
       moment
FROM bench.moments;

-- Each of these has far more to do than it is given time for, unless its method is very fast.
INSERT INTO bench.work (names, statement, timeout)
SELECT ARRAY['queries by ' || method, name || ' by any method'],
       format('SELECT count(*) FROM bench.trips, byway.%s(graph, %s, method => %L) WHERE graph = %L',
              name, arguments, method, graph),
       400
FROM bench.methods,
     (VALUES ('cost',           'source, target'),
             ('route',          'source, target'),
             ('explain',        'source, target'),
             ('search_space',   'source, target'),
             ('route_on_edges', 'source_edge, 0.5, target_edge, 0.5'),
             ('routes',         'bench.sources(graph, 1000), bench.sources(graph, 1000)'),
             ('cost_matrix',    'bench.sources(graph, 10000)'),
             ('nearest',        'target, bench.sources(graph, 100000), 100000'),
             ('route_via',      'bench.sources(graph, 100000)'),
             ('reachable',      'ARRAY[source]')) AS functions (name, arguments)
ORDER BY position;

INSERT INTO bench.work (names, statement, timeout)
SELECT ARRAY[name], statement, timeout
FROM (VALUES
    ('create_graph', $$SELECT byway.create_graph('twin', 'edges')$$),
    ('regions', $$SELECT count(*) FROM byway.regions('roads')$$),
    ('verify', $$SELECT byway.verify('roads', 20)$$),
    ('cost, avoiding 100,000 edges',
     $$SELECT byway.cost('roads', source, target, avoid => ARRAY(SELECT generate_series(1, 100000)))
       FROM bench.pairs$$),
    ('cost, after 1,000 changes',
     $$UPDATE edges SET cost = 2 * cost WHERE id IN (SELECT 97 * generate_series(1, 1000));
       SELECT byway.cost('roads', source, target) FROM bench.pairs$$),
    ('cost, after a bulk change',
     $$UPDATE edges SET cost = 2 * cost WHERE id <= 2000;
       SELECT byway.cost('roads', source, target) FROM bench.pairs$$)) AS others (name, statement),
     unnest(ARRAY[200, 2000]) AS timeout;
TABLE bench.runs_to_do \gexec
