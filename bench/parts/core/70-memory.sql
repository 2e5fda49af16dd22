-- The private memory that a backend gains by routing. Mapped images are shared, and not in RssAnon.

CREATE FUNCTION pg_temp.private_bytes() RETURNS float8 LANGUAGE sql AS $$
    SELECT 1024 * substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+) kB')::float8
$$;

SELECT pg_temp.private_bytes() AS before \gset

-- Enough routes for each method to touch all of its scratch space.
SELECT count(*)
FROM (VALUES ('dijkstra', 100), ('bidirectional', 100)
      UNION ALL
      SELECT method, 20000 FROM byway.indexes WHERE graph = 'roads') AS methods (method, routes),
     LATERAL (SELECT source, target FROM bench.pairs WHERE n <= routes OFFSET 0) AS pair,
     byway.route('roads', source, target, method);

SELECT pg_temp.private_bytes() AS after \gset
SELECT bench.record('private memory of a backend', :after - :before, 'bytes', at_most => 16 * 2 ^ 20);
