-- byway.cancel(), until the worker has gone. That is the slower way to stop one: a worker looks at
-- its job only now and then, and at a signal whenever it could.

CREATE TABLE bench.cancels AS SELECT *, NULL::float8 AS delay FROM bench.moments;

CREATE PROCEDURE bench.cancel_builds() LANGUAGE plpgsql AS $$
DECLARE
    cancel bench.cancels;
    job bigint;
    cancelled_at timestamptz;
BEGIN
    FOREACH cancel IN ARRAY ARRAY(SELECT c FROM bench.cancels AS c) LOOP
        PERFORM byway.drop_index('roads', cancel.method, missing_ok => true);
        job := byway.create_index('roads', cancel.method, cancel.options::jsonb);
        COMMIT;
        PERFORM pg_sleep(cancel.moment / 1000);
        cancelled_at := clock_timestamp();
        PERFORM byway.cancel(job);
        COMMIT;
        WHILE EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'byway worker') LOOP
            PERFORM pg_sleep(0.002), pg_stat_clear_snapshot();
        END LOOP;
        UPDATE bench.cancels SET delay = bench.seconds_since(cancelled_at)
        WHERE (method, moment) = (cancel.method, cancel.moment);
    END LOOP;
END
$$;

CALL bench.cancel_builds();
SELECT bench.record('build in a worker, ' || method, delay, at_most => 1)
FROM (SELECT method, max(delay) AS delay FROM bench.cancels GROUP BY position, method ORDER BY position) AS worst;
