CALL bench.begin_trials(100);
SELECT byway.create_index('roads', 'ch');
SELECT byway.wait('roads');
SELECT bench.verify($$SELECT byway.cost('roads', source, target)$$);
SELECT bench.verify($$SELECT max(agg_cost) FROM byway.route('roads', source, target)$$);
TRUNCATE bench.trials;

-- Memory is summed over the clients' backends, in bytes.  PSS divides each page among the processes
-- that have it, so it adds up to what they take together.
CREATE TABLE bench.crowds (
    query text,
    clients integer,
    per_second float8,
    index_rss float8,
    index_pss float8,
    private float8,
    pss float8
);

-- A figure from each entry in the smaps of pgbench's backends
CREATE FUNCTION bench.mapped(figure text) RETURNS TABLE (is_index boolean, bytes float8)
LANGUAGE sql AS $$
    SELECT entry LIKE '%/pgsql_tmp_byway/%',
           1024 * nullif(split_part(split_part(entry, E'\n' || figure || ':', 2), 'kB', 1), '')::float8
    FROM pg_stat_activity,
         string_to_table(pg_read_file(format('/proc/%s/smaps', pid)), 'VmFlags:') AS entry
    WHERE application_name = 'pgbench'
$$;

CREATE PROCEDURE bench.measure_crowd(query text, clients integer, rates float8[])
LANGUAGE plpgsql AS $$
BEGIN
    ASSERT clients = (SELECT count(*) FROM pg_stat_activity WHERE application_name = 'pgbench'),
        'not all clients are connected';
    INSERT INTO bench.crowds (query, clients, per_second, index_rss, index_pss, private, pss)
    SELECT query, clients, (SELECT avg(rate) FROM unnest(rates) AS rate),
           (SELECT sum(bytes) FROM bench.mapped('Rss') WHERE is_index),
           sum(bytes) FILTER (WHERE is_index),
           (SELECT 1024 * sum(substring(pg_read_file(format('/proc/%s/smaps_rollup', pid))
                                        FROM 'Pss_Anon:\s*(\d+)')::float8)
            FROM pg_stat_activity WHERE application_name = 'pgbench'),
           sum(bytes)
    FROM bench.mapped('Pss');
END
$$;
CHECKPOINT;
