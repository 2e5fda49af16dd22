-- Routes on a fresh index, and with 100 changes that no refresh takes in.

CREATE FUNCTION pg_temp.in_one_statement() RETURNS float8 LANGUAGE sql AS $$
    SELECT bench.mean_seconds($q$SELECT max(agg_cost) FROM byway.route('roads', source, target)$q$, 10000)
$$;

CREATE FUNCTION pg_temp.a_statement_each() RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
    pair record;
    calls integer := 0;
BEGIN
    FOR pair IN SELECT source, target FROM bench.pairs WHERE n <= 10000 LOOP
        PERFORM max(agg_cost) FROM byway.route('roads', pair.source, pair.target);
        calls := calls + 1;
    END LOOP;
    RETURN bench.seconds_since(started) / calls;
END
$$;

SELECT byway.alter_graph('roads', auto_refresh => false);
SELECT bench.record('fresh, many routes a statement', pg_temp.in_one_statement(),
                    peer => 'pgr_dijkstra');
SELECT bench.record('fresh, one route a statement', pg_temp.a_statement_each(),
                    peer => 'pgr_dijkstra');

-- Edges of routes matter more than most.  Half of them get dearer, and half cheaper.
UPDATE edges SET cost = CASE WHEN changed.n % 2 = 0 THEN cost * 10 ELSE floor(cost / 2) END
FROM (SELECT min(n) AS n, edges[1] AS id FROM bench.trips GROUP BY 2 ORDER BY 1 LIMIT 100) AS changed
WHERE edges.id = changed.id;

-- The first route of each connection pays for taking the changes in.
SELECT source, target FROM bench.pairs WHERE n = 1 \gset
SELECT clock_timestamp() AS started \gset
SELECT max(agg_cost) FROM byway.route('roads', :source, :target);
SELECT bench.record('100 pending, the first route', bench.seconds_since(:'started'),
                    peer => 'pgr_dijkstra');

CALL bench.renew_answers();
SELECT bench.record('100 pending, many routes a statement', pg_temp.in_one_statement(),
                    peer => 'fresh, many routes a statement', at_most => 3);
SELECT bench.record('100 pending, one route a statement', pg_temp.a_statement_each(),
                    peer => 'fresh, one route a statement', at_most => 3);

SELECT byway.alter_graph('roads', auto_refresh => true);
CALL bench.restore_costs();
