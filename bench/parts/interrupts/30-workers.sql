-- byway.cancel(), until the worker has gone. That is the slower way to stop one: a worker looks at
-- its job only now and then, and at a signal whenever it could.

CREATE PROCEDURE bench.cancel_builds(method text) LANGUAGE plpgsql AS $$
DECLARE
    moment float8;
    job bigint;
    cancelled_at timestamptz;
    worst_delay float8 := 0;
BEGIN
    FOR moment IN
        SELECT bench.moments(seconds, 12) FROM bench.work WHERE name = 'build in place, ' || method
    LOOP
        job := byway.reindex('roads', method);
        COMMIT;
        PERFORM pg_sleep(moment);
        cancelled_at := clock_timestamp();
        PERFORM byway.cancel(job);
        COMMIT;
        WHILE EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'byway worker') LOOP
            PERFORM pg_sleep(0.002), pg_stat_clear_snapshot();
        END LOOP;
        worst_delay := greatest(worst_delay, bench.seconds_since(cancelled_at));
    END LOOP;
    PERFORM bench.record('build in a worker, ' || method, worst_delay, at_most => 1);
END
$$;

SELECT format('CALL bench.cancel_builds(%L)', method) FROM bench.methods \gexec
