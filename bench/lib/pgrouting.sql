-- pgRouting: its mean time over so many "calls", and the answers that byway's must agree with.

PREPARE find_answers AS
INSERT INTO bench.answers
SELECT source, target,
       (SELECT max(agg_cost)
        FROM pgr_dijkstra('SELECT id, source, target, cost FROM edges', source, target))
FROM bench.pairs
WHERE n <= $1;

-- The first call loads the library and warms the caches.
EXECUTE find_answers(1);
TRUNCATE bench.answers;

SELECT clock_timestamp() AS started \gset
EXECUTE find_answers(:calls);
SELECT bench.seconds_since(:'started') AS seconds \gset
SELECT bench.record('pgr_dijkstra', :seconds / count(*)) FROM bench.answers;
