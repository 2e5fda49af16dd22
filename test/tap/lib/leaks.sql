-- Queries on the 36 vertices of the graph 'roads', and what they may make a backend grow by.
-- Load calls.sql first.

CREATE FUNCTION footprint(OUT contexts bigint, OUT private bigint, OUT mappings bigint,
                          OUT descriptors bigint)
LANGUAGE plpgsql AS $$
BEGIN
    contexts := (SELECT sum(used_bytes) FROM pg_backend_memory_contexts);
    private := 1024 * substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+)')::bigint;
    mappings := regexp_count(pg_read_file('/proc/self/maps'), 'pgsql_tmp_byway');
    descriptors := (SELECT count(*) FROM pg_ls_dir('/proc/self/fd'));
END
$$;

-- Calls every query function that works with the method so many times. Returns the number of calls.
CREATE FUNCTION ask_all(method text, times integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    query text;
    total integer := 0;
BEGIN
    FOR query IN
        SELECT calls.query FROM calls('roads', 36, method)
        UNION ALL
        SELECT format('SELECT byway.cost(%L, 0, 35, %L, avoid => ARRAY[n, 2 * n])', 'roads', method)
        UNION ALL
        SELECT format('SELECT count(*) FROM byway.regions(%L || left(%L, n), %L)', 'roads', '', method)
    LOOP
        BEGIN
            EXECUTE format('SELECT sum((%s)) FROM generate_series(1, %s) AS n', query, times);
            total := total + times;
        EXCEPTION WHEN feature_not_supported OR invalid_parameter_value
                       OR object_not_in_prerequisite_state THEN
            IF method = 'auto' AND query !~ 'regions' THEN
                RAISE;
            END IF;
            total := total + 1;
        END;
    END LOOP;
    RETURN total;
END
$$;

-- Makes each of several mistakes so many times, while changes are pending. Returns their number.
CREATE FUNCTION ask_wrongly(times integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    kinds CONSTANT integer := 9;
BEGIN
    FOR n IN 1 .. kinds * times LOOP
        BEGIN
            CASE n % kinds
                WHEN 0 THEN PERFORM byway.cost('no such graph', 0, 1);
                WHEN 1 THEN PERFORM byway.route('roads', 0, -n);
                WHEN 2 THEN PERFORM byway.route('roads', 0, -n, avoid => '{0, 1}');
                WHEN 3 THEN PERFORM byway.explain('roads', 0, 1, 'ch');
                WHEN 4 THEN PERFORM byway.cost_matrix('roads', ARRAY[0, -n]);
                WHEN 5 THEN PERFORM byway.reachable('roads', '{0}', -1);
                WHEN 6 THEN PERFORM byway.route_on_edges('roads', 1, 0.5, -n, 0.5);
                WHEN 7 THEN PERFORM 1 / (seq - 3) FROM byway.route_via('roads', '{0, 35, 5}');
                WHEN 8 THEN SET LOCAL byway.build_memory = 1;
                            PERFORM byway.verify('roads');
            END CASE;
        EXCEPTION WHEN OTHERS THEN
            CONTINUE;
        END;
        RAISE 'mistake % is no error', n % kinds;
    END LOOP;
    RETURN kinds * times;
END
$$;
