-- Ten paths beside pgr_KSP. That takes seconds for a random pair, so most cases are short ones.

-- It misses paths that differ in a parallel edge, so of those only the cheapest is kept.
CREATE TABLE arcs AS
SELECT DISTINCT ON (source, target) row_number() OVER () AS id, source, target, cost
FROM edges ORDER BY source, target, cost;
SELECT byway.create_graph('car', 'arcs');
SELECT byway.create_index('car', background => false);

CREATE TABLE cases AS
SELECT row_number() OVER (ORDER BY n) AS n, source, target FROM bench.pairs
WHERE n <= 1000 AND byway.cost('car', source, target) IS NOT NULL;
UPDATE cases SET target = (SELECT node FROM byway.route('car', source, target) WHERE seq <= 10 + n % 20 ORDER BY seq DESC LIMIT 1)
WHERE n BETWEEN 11 AND 200;

CREATE TABLE answers (n integer, by_peer boolean, costs float8[], seconds float8);
DO $$
DECLARE
    it record;
    started timestamptz;
BEGIN
    FOR it IN SELECT * FROM cases WHERE n <= 200 ORDER BY n LOOP
        started := clock_timestamp();
        INSERT INTO answers
        SELECT it.n, true, array_agg(agg_cost ORDER BY agg_cost), bench.seconds_since(started)
        FROM pgr_KSP('TABLE arcs', it.source, it.target, 10) WHERE edge = -1;
        started := clock_timestamp();
        INSERT INTO answers
        SELECT it.n, false, array_agg(agg_cost ORDER BY seq), bench.seconds_since(started)
        FROM byway.k_shortest('car', it.source, it.target, 10) WHERE edge = -1;
    END LOOP;
END
$$;

SELECT bench.record('pgr_KSP', avg(seconds) FILTER (WHERE by_peer)),
       bench.record('k_shortest', avg(seconds) FILTER (WHERE NOT by_peer), peer => 'pgr_KSP', at_most => 1.0 / 500)
FROM answers WHERE n <= 10;

CREATE VIEW differences AS
SELECT n, ours, theirs
FROM answers AS a JOIN answers AS b USING (n), unnest(a.costs, b.costs) AS costs (ours, theirs)
WHERE b.by_peer AND NOT a.by_peer AND (abs(ours - theirs) <= 1e-9 * ours) IS NOT TRUE;
DO $$ BEGIN ASSERT NOT EXISTS (SELECT FROM differences WHERE ours IS NULL OR ours > theirs), 'a path is missing'; END $$;
SELECT bench.record('cases in which pgr_KSP has other costs', count(DISTINCT n) / 200.0, 'share', at_most => 0) FROM differences;
