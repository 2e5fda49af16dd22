-- One call of each query function on a graph that create_grid made, as a query that returns a number.
-- It depends on "n", which may be any natural number. "size" is how many vertices it may use.
CREATE FUNCTION calls(graph text, size integer, method text) RETURNS TABLE (name text, query text)
LANGUAGE sql AS $$
    SELECT name, format('SELECT sum(%s)::float8 FROM byway.%s(%L, %s method => %L) AS result',
                        measure, name, graph, format(arguments, a, b), method)
    FROM format('n %% %s', size) AS a, format('(7 * n + %s / 2) %% %1$s', size) AS b, (VALUES
        ('cost',           'result',   '%s, %s,'),
        ('route',          'cost',     '%s, %s,'),
        ('explain',        'cost',     '%s, %s,'),
        ('search_space',   'node',     '%s, %s,'),
        ('routes',         'cost',     'ARRAY[%s, 0], ARRAY[%s, 1],'),
        ('cost_matrix',    'agg_cost', 'ARRAY[%s, %s, 0],'),
        ('nearest',        'agg_cost', '%s, ARRAY[%s, 0],'),
        ('route_via',      'cost',     'ARRAY[%s, 0, %s],'),
        ('alternatives',   'cost',     '%s, %s,'),
        ('k_shortest',     'cost',     '%s, %s, 3,'),
        ('tour',           'cost',     'ARRAY[%s, 0, %s],'),
        ('reachable',      'agg_cost', 'ARRAY[%s], 4 * (%s),'),
        ('route_on_edges', 'cost',     '2 * (%s / 2) + 1, 0.25, 2 * (%s / 2) + 1, 0.5,')
    ) AS functions (name, measure, arguments)
$$;

-- The query functions that calls() leaves out
CREATE VIEW uncalled AS
SELECT proname FROM pg_proc
WHERE pronamespace = 'byway'::regnamespace AND provolatile = 's' AND proname !~ '^_'
EXCEPT SELECT name FROM calls('', 1, '');
