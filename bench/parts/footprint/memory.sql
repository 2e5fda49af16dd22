-- What 10,000 routes add to a backend. Mapped images are shared, and not in RssAnon.

CREATE FUNCTION pg_temp.private_bytes() RETURNS float8 LANGUAGE sql AS $$
    SELECT 1024 * substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+) kB')::float8
$$;

SELECT count(*), pg_temp.private_bytes() AS before FROM bench.pairs \gset
SELECT count(*) FROM bench.pairs, byway.route('roads', source, target, :'method') WHERE n <= 10000;
SELECT pg_temp.private_bytes() AS after \gset
SELECT bench.record('memory for 10,000 routes by ' || :'method', :after - :before, 'bytes',
                    at_most => :megabytes * 2 ^ 20);
